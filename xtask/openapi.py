"""Hold our verdicts on sampled and changed documents to those of `openapi-schema-validator`.

usage: openapi.py BINARY NAMES_PER_FILE FILE...

Where the verdicts differ, the peer is asked again about a copy of the file that spells out one of our
rules after another. The first rule that makes it agree explains the difference.
"""

import copy
import json
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import yaml
from openapi_schema_validator import OAS30Validator, OAS31Validator

Node = dict[str, Any]


def nodes(value: object) -> Iterator[Node]:
    for part in list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []:
        yield from nodes(part)
    if isinstance(value, dict):
        yield value


def resolved(node: object, api: Node) -> Node:
    while isinstance(node, dict) and isinstance(node.get("$ref"), str) and node["$ref"].startswith("#/"):
        steps, node = node["$ref"].split("/")[1:], api
        for step in steps:
            node = node.get(step) if isinstance(node, dict) else None
    return node if isinstance(node, dict) else {}


def integer_formats(node: Node, _: Node) -> None:
    if isinstance(node.get("format"), str) and (bits := {"int32": 31, "int64": 63}.get(node["format"])):
        node.update(minimum=max(node.get("minimum", -(2**bits)), -(2**bits)), maximum=min(node.get("maximum", 2**bits), 2**bits - 1))


def nullable(node: Node, api: Node) -> None:
    is_nullable = node.get("nullable") is True or node.get("x-nullable") is True
    if not is_nullable or not str(api.get("openapi", "3.0")).startswith("3.0"):
        return
    node["nullable"] = True
    if "type" not in node and node.keys() & {"allOf", "anyOf", "oneOf", "$ref"}:
        inner = dict(node)
        node.clear()
        node["anyOf"] = [inner, {"enum": [None]}]


def one_sided_properties(node: Node, api: Node) -> None:
    if isinstance(node.get("required"), list) and isinstance(fields := node.get("properties"), dict):
        sides = {key: resolved(fields.get(key), api) for key in node["required"]}
        node["required"] = [key for key, field in sides.items() if not (field.get("readOnly") or field.get("writeOnly"))]


def listed_tags(node: object, key: str, api: Node) -> list[str]:
    node = resolved(node, api)
    field = resolved(node.get("properties", {}).get(key), api)
    own = [field["const"]] if "const" in field else field.get("enum", [])
    parts = node.get("allOf") or node.get("anyOf") or node.get("oneOf") or []
    return own or [tag for part in parts if "discriminator" not in resolved(part, api) or "allOf" not in node for tag in listed_tags(part, key, api)]


def discriminator(node: Node, api: Node) -> None:
    choice = "oneOf" if "oneOf" in node else "anyOf"
    if not isinstance(found := node.get("discriminator"), dict) or "propertyName" not in found:
        return
    del node["discriminator"]
    key, picked = found["propertyName"], []
    for part in node.pop(choice, []):
        reference = part.get("$ref", "")
        name = reference.rsplit("/", 1)[-1]
        tags = [tag for tag, target in found.get("mapping", {}).items() if target in (reference, name)]
        tags += listed_tags(part, key, api) or ([name] if name else [])
        test = {"type": "object", "required": [key], "properties": {key: {"enum": tags}}}
        picked.append({"allOf": [test, part]} if tags and resolved(part, api).get("type", "object") == "object" else part)
    if picked:
        node["anyOf"] = picked


def siblings_of_references(node: Node, api: Node) -> None:
    if isinstance(reference := node.get("$ref"), str) and str(api.get("openapi", "3.0")).startswith("3.0"):
        node.clear()
        node["$ref"] = reference


def boolean_bounds(node: Node, api: Node) -> None:
    for flag, bound in [("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")]:
        if isinstance(node.get(flag), bool) and not str(api.get("openapi", "3.0")).startswith("3.0") and node.pop(flag):
            node[flag] = node[bound]


RULES = [boolean_bounds, integer_formats, one_sided_properties, nullable, discriminator, siblings_of_references]


def peers(api: Node) -> Iterator[tuple[str, Callable[[str, str], bool]]]:
    """The peer on the file as it is, and then with one more rule spelt out each time."""
    is_new = not str(api.get("openapi", "3.0")).startswith("3.0")
    folder = "definitions" if "swagger" in api else "components/schemas"
    for rule in [None, *RULES]:
        api = copy.deepcopy(api)
        if rule:
            for node in list(nodes(api)):
                rule(node, api)

        def accepts(name: str, text: str, api: Node = api) -> bool:
            root = {key: api[key] for key in ("components", "definitions", "paths") if key in api}
            validator = (OAS31Validator if is_new else OAS30Validator)(root | {"$ref": f"#/{folder}/{name}"})
            return bool(validator.is_valid(json.loads(text)))

        yield (rule.__name__ if rule else "same"), accepts


def check(task: tuple[str, int, str]) -> Counter[str]:
    binary, most, path = task

    def run(*args: str, text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run([binary, *args], input=text, capture_output=True, text=True, check=False)

    if (loaded := run("check", path)).returncode != 0:
        print(loaded.stdout[-1000:], loaded.stderr[-1000:])
        return Counter(["unloaded"])
    # As text, dates and times stay what they are in JSON.
    yaml.CSafeLoader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
    text = Path(path).read_text()
    api = json.loads(text) if path.endswith(".json") else yaml.load(text, yaml.CSafeLoader)
    names = sorted(api.get("definitions") or api.get("components", {}).get("schemas", {}))
    counts, judges = Counter({"named schemas": len(names)}), list(peers(api))
    for name in random.Random(0).sample(names, min(most, len(names))):
        samples = [run("sample", path, "--type", name, "--count", "15", *flags).stdout for flags in ([], ["--invalid"])]
        for is_valid, lines in zip([True, False], samples):
            for line in lines.split("\n")[:-1]:
                verdicts = []
                for rule, accepts in judges:
                    try:
                        verdicts.append(accepts(name, line))
                    except Exception:  # noqa: BLE001, S112
                        continue
                    if verdicts[-1] == is_valid:
                        counts[rule] += 1
                        break
                else:
                    counts["unexplained" if verdicts else "beyond the peer"] += 1
                    if verdicts:
                        print(f"{path} {name}: {is_valid} here for {line[:300]}")
    return counts


def main() -> None:
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(check, [(sys.argv[1], int(sys.argv[2]), path) for path in sys.argv[3:]]), Counter[str]())
    print(dict(counts))
    if counts["unloaded"] or counts["unexplained"]:
        sys.exit(1)


if __name__ == "__main__":
    main()
