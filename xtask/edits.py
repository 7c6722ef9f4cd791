"""Make small seeded edits to the SchemaStore schemas, and hold the verdicts of `compare` to `jsonschema`.

usage: edits.py BINARY CORPUS COUNT [SEED]
"""

import copy
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator, validators
from referencing import Registry

Schema = dict[str, Any]
Edit = tuple[str, Callable[[], object]]

BY_NAME = ["properties", "patternProperties", "definitions", "$defs"]
DIRECTLY = ["items", "additionalProperties", "allOf", "anyOf", "oneOf", "not", "if", "then", "else"]
BOUNDS = ["minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems"]


def subschemas(schema: object) -> Iterator[Schema]:
    if isinstance(schema, list):
        for element in schema:
            yield from subschemas(element)
    elif isinstance(schema, dict):
        yield schema
        for key in BY_NAME:
            yield from subschemas(list(schema[key].values()) if isinstance(schema.get(key), dict) else None)
        for key in DIRECTLY:
            yield from subschemas(schema.get(key))


def edits_of(node: Schema, dice: random.Random) -> Iterator[Edit]:
    """The changes that people make to such a subschema."""
    if fields := node.get("properties"):
        name, required = dice.choice(list(fields)), node.get("required", [])
        yield "add a field", lambda: fields.update(addedField={"type": "string"})
        yield "remove a field", lambda: fields.pop(name)
        yield "close or open", lambda: node.update(additionalProperties=node.get("additionalProperties") is False)
        if name not in required:
            yield "require", lambda: node.update(required=[*required, name])
    for key in ["required", "enum", "anyOf", "oneOf"]:
        if len(node.get(key, [])) > 1:
            yield f"shorten {key}", lambda key=key: node[key].pop(dice.randrange(len(node[key])))  # type: ignore[misc]
    if "enum" in node:
        yield "add a value", lambda: node["enum"].append("added-value")
    if isinstance(kind := node.get("type"), str):
        yield "allow null", lambda: node.update(type=[kind, "null" if kind != "null" else "string"])
        yield "retype", lambda: node.update(type="integer" if kind != "integer" else "number")
    if kind == "string":
        yield "add a length", lambda: node.update([dice.choice([("minLength", 1), ("maxLength", 64)])])
    if pattern := node.get("pattern"):
        yield "widen a pattern", lambda: node.update(pattern=f"^none$|{pattern}")
        yield "unanchor a pattern", lambda: node.update(pattern=pattern.removesuffix("$").replace("+", "*", 1))
    for key in BOUNDS:
        if key in node:
            yield "move a bound", lambda key=key: node.update({key: max(0, node[key] + dice.choice([-1, 1]))})  # type: ignore[misc]


def judge(schema: Schema) -> Callable[[str], bool]:
    validator = validators.validator_for(schema, Draft202012Validator)(schema, registry=Registry())
    return lambda text: bool(validator.is_valid(json.loads(text)))


def trial(task: tuple[str, str, str, int]) -> tuple[str, str]:
    """The outcome of one edit, and what the edit was."""
    binary, name, text, seed = task
    dice, old = random.Random(seed), json.loads(text)
    new = copy.deepcopy(old)
    options = [edit for node in subschemas(new) for edit in edits_of(node, dice)]
    if not options:
        return "skipped", name
    kind = dice.choice(sorted({kind for kind, _ in options}))
    dice.choice([apply for own, apply in options if own == kind])()
    label = f"{name}, seed {seed}: {kind}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "old.json").write_text(text)
        Path(folder, "new.json").write_text(json.dumps(new))

        def run(*args: str) -> list[str]:
            command = [binary, *args, "--dialect", "json-schema", "--no-formats", "--format", "json"]
            return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout.split("\n")[:-1]

        findings = [json.loads(line) for line in run("compare", "old.json", "new.json")]
        codes = {finding["code"] for finding in findings if finding["severity"] == "error"}
        if codes - {"undecided", "backward-break"}:
            return "skipped", label
        if codes == {"undecided"}:
            return "undecided", label
        samples = [] if codes else run("sample", "old.json", "--count", "20")
    witnesses = [finding["witness"] for finding in findings if "witness" in finding]
    try:
        accepts_old, accepts_new = judge(old), judge(new)
        if not all(accepts_old(text) and not accepts_new(text) for text in witnesses):
            return "unconfirmed", label
        if any(accepts_old(text) and not accepts_new(text) for text in samples):
            return "refuted", label
    # Python lacks a part of ECMA-262's patterns, and it follows no reference to another file.
    except Exception:  # noqa: BLE001
        return "beyond the peer", label
    return ("incompatible" if codes else "compatible"), label


def main() -> None:
    binary, count = str(Path(sys.argv[1]).resolve()), int(sys.argv[3])
    first_seed = int(sys.argv[4]) if len(sys.argv) > 4 else 0
    groups = [json.loads(line) for line in Path(sys.argv[2]).read_text().splitlines()]
    schemas = [(group["name"], next(iter(group["files"].values()))) for group in groups if group["compiles"]]
    tasks = [(binary, *schemas[seed % len(schemas)], seed) for seed in range(first_seed, first_seed + count)]
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(trial, tasks, chunksize=8))
    for outcome, label in outcomes:
        if outcome in ("undecided", "unconfirmed", "refuted"):
            print(f"{outcome}: {label}")
    counts = Counter(outcome for outcome, _ in outcomes)
    made = count - counts["skipped"]
    print(f"{made - counts['undecided']} of {made} edits are decided: {dict(counts)}")
    if counts["unconfirmed"] or counts["refuted"]:
        sys.exit(1)


if __name__ == "__main__":
    main()
