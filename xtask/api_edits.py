"""Make seeded edits to API descriptions, and hold the verdicts of `compare` to `openapi-schema-validator`.

usage: api_edits.py BINARY COUNT FILE...
"""

import copy
import functools
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import yaml
from edits import edits_of, subschemas
from openapi import RULES, Node, nodes, one_sided_properties, resolved
from openapi_schema_validator import OAS30Validator, OAS31Validator

# An operation's name, a status unless it is the request, and a media type or the name of a parameter.
Place = tuple[str, str | None, str]
FORM_OR_JSON = re.compile(r"json$|form")
IN_MESSAGE = re.compile(r"`(\w+ [^`]+)`.*?: (?:for the status (\w+), )?in the [\w ]+ `([^`]+)`")


@functools.cache
def text_of(path: str) -> str:
    # As text, dates and times stay what they are in JSON.
    yaml.CSafeLoader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
    return json.dumps(yaml.load(Path(path).read_text(), yaml.CSafeLoader))


def parts(api: Node) -> Iterator[tuple[Place, Node]]:
    for path, item in api["paths"].items():
        for method in item.keys() & {"delete", "get", "patch", "post", "put"}:
            name, operation = f"{method.upper()} {path}", item[method]
            for parameter in (resolved(it, api) for it in operation.get("parameters", [])):
                yield (name, None, parameter["name"]), parameter.get("schema", {})
            for status, message in [(None, operation.get("requestBody")), *operation.get("responses", {}).items()]:
                for media_type, body in resolved(message, api).get("content", {}).items():
                    if FORM_OR_JSON.search(media_type):
                        yield (name, status, media_type), body.get("schema", {})


def reached(schema: Node, api: Node) -> dict[str, Node]:
    """The named schemas that one refers to, however indirectly."""
    found: dict[str, Node] = {}
    pending = [schema]
    while pending:
        for node in nodes(pending.pop()):
            name = node["$ref"].rsplit("/", 1)[-1] if isinstance(node.get("$ref"), str) else None
            if name and name not in found:
                found[name] = api["components"]["schemas"][name]
                pending.append(found[name])
    return found


def peer(schema: Node, api: Node) -> Callable[[str], bool]:
    """The outside validator, on a copy that spells out our rulings."""
    root: Node = copy.deepcopy({"allOf": [schema], "components": {"schemas": reached(schema, api)}})
    for rule in RULES:
        for node in list(nodes(root)) if rule is not one_sided_properties else []:
            rule(node, root | {"openapi": api["openapi"]})
    for node in nodes(root):
        # The examples have no property of the other side, so it is enough that none is required.
        node.pop("readOnly", None), node.pop("writeOnly", None)
    validator = (OAS30Validator if api["openapi"].startswith("3.0") else OAS31Validator)(root)
    # Before 3.0.4 it was open whether `1.0` is an integer, and the peer says that it is not.
    return lambda text: bool(validator.is_valid(json.loads(text, parse_float=whole_or_float)))


def whole_or_float(text: str) -> float:
    return int(float(text)) if abs(float(text)) < 2**53 and float(text).is_integer() else float(text)


def edit(api: Node, dice: random.Random) -> tuple[Place, str] | None:
    place, schema = dice.choice(sorted(parts(api), key=lambda it: str(it[0])))
    within = [node for top in [schema, *reached(schema, api).values()] for node in subschemas(top)]
    options = [it for node in within for it in edits_of(node, dice)]
    if not options:
        return None
    kind = dice.choice(sorted({kind for kind, _ in options}))
    dice.choice([apply for own, apply in options if own == kind])()
    for node in within:
        if isinstance(node.get("type"), list) and api["openapi"].startswith("3.0"):
            node.update(type=node["type"][0], nullable=True)
    return place, kind


def trial(task: tuple[str, str, int]) -> tuple[str, str]:
    """The outcome of one edit, and what the edit was."""
    binary, path, seed = task
    old, new, dice = json.loads(text_of(path)), json.loads(text_of(path)), random.Random(seed)
    while not (made := edit(new, dice)):
        pass
    edited, label = made[0], f"{Path(path).name}, seed {seed}: {made}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "old.json").write_text(text_of(path))
        Path(folder, "new.json").write_text(json.dumps(new))

        def run(*args: str) -> list[str]:
            done = subprocess.run([binary, *args], cwd=folder, capture_output=True, text=True, check=False)
            return done.stdout.split("\n")[:-1]

        findings: list[Any] = [json.loads(it) for it in run("compare", "old.json", "new.json", "--format", "json")]
        errors = [it for it in findings if it["severity"] == "error"]
        if errors and all(it["code"] == "undecided" for it in errors):
            return "undecided", f"{label}: {errors[0]['message']}"
        name, status, key = edited
        sender, entry = ("new.json", f"response:{name} {status}") if status else ("old.json", f"request:{name}")
        samples = run("sample", sender, "--type", entry, "--count", "10") if "/" in key and not errors else []

    def shows_break(place: Place, texts: list[str]) -> bool:
        sides = [new, old] if place[1] else [old, new]
        if not texts:
            return False
        sends, takes = (peer(dict(parts(api))[place], api) for api in sides)
        return any(sends(text) and not takes(text) for text in texts)

    try:
        for finding in errors:
            found = IN_MESSAGE.search(finding["message"])
            if found and "witness" in finding and not shows_break((found[1], found[2], found[3]), [finding["witness"]]):
                return "unconfirmed", f"{label}: {finding['message']}: {finding['witness'][:300]}"
        # A sender uses only the keys that it declares, and a sample may have others.
        api = new if status else old
        schema = dict(parts(api))[edited]
        declared = {key for node in nodes([schema, reached(schema, api)]) for key in node.get("properties") or []}
        if shows_break(edited, [it for it in samples if all(node.keys() <= declared for node in nodes(json.loads(it)))]):
            return "refuted", label
    # Python lacks a part of ECMA-262's patterns.
    except (re.error, RecursionError) as error:
        return "beyond the peer", f"{label}: {error!r}"
    return ("incompatible" if errors else "compatible"), label


def main() -> None:
    binary, count, files = str(Path(sys.argv[1]).resolve()), int(sys.argv[2]), sys.argv[3:]
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(trial, [(binary, files[seed % len(files)], seed) for seed in range(count)], chunksize=4))
    for outcome, label in outcomes:
        if outcome not in ("compatible", "incompatible"):
            print(f"{outcome}: {label}")
    counts = Counter(outcome for outcome, _ in outcomes)
    print(f"{count - counts['undecided']} of {count} edits are decided: {dict(counts)}")
    if counts["unconfirmed"] or counts["refuted"]:
        sys.exit(1)


if __name__ == "__main__":
    main()
