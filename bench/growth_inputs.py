"""Inputs of any size for `growth.py`. Each is a function from a size to some files."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Json = Any
Files = dict[str, Json]
WHOLE: Json = {"type": "integer"}
DEEP = " --max-depth 100000"


@dataclass
class Case:
    table: str
    name: str
    # It is measured at this size and at ten times that.
    size: int
    files: Callable[[int], Files]
    command: str


def draft(schema: Json) -> Json:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def ref(number: int) -> Json:
    return {"$ref": f"#/$defs/T{number}"}


def record(fields: Json, **more: Json) -> Json:
    return {"type": "object", "properties": fields, **more}


def each(size: int, text: str, between: str = "") -> str:
    """The text `size` times, with a number for its `#`."""
    return between.join(text.replace("#", str(number)) for number in range(size))


def reading() -> Iterator[Case]:
    texts: dict[str, tuple[int, Callable[[int], str]]] = {
        "yaml: one flow list of digits": (500_000, lambda n: "[" + "1," * n + "1]"),
        "yaml: the same with a merge": (500_000, lambda n: "[{<<: {}}," + "1," * n + "1]"),
        "yaml: flow pairs with a merge": (200_000, lambda n: "[{<<: {}}," + "a: 1," * n + "1]"),
        "yaml: JSON": (30_000, lambda n: json.dumps([{"id": i, "a": ["x"]} for i in range(n)], indent=1)),
        "yaml: one mapping": (50_000, lambda n: "<<: {}\n" + each(n, "k#: 1\n")),
        "yaml: anchors and merges": (20_000, lambda n: each(n, "- &a# {k: #}\n- {<<: *a#, j: 1}\n")),
        "yaml: documents": (50_000, lambda n: "---\na: 1\n" * n),
        "yaml: brackets at the margin": (30_000, lambda n: each(n, "k#: [\n 1\n]\n")),
        "yaml: far too deep": (1_000_000, lambda n: "- " * n),
        "toml: tables": (30_000, lambda n: each(n, "[t#]\na = 1\nb = 'x'\n")),
        "toml: an array of tables": (50_000, lambda n: "[[t]]\na=1\nb=1\n" * n),
        "toml: one array of digits": (500_000, lambda n: "a = [" + "1," * n + "1]"),
        "toml: one table": (50_000, lambda n: each(n, "k#=1\n")),
        "toml: far too deep": (1_000_000, lambda n: "a = " + "[" * n),
        "json5: one list of digits": (500_000, lambda n: "[" + "1," * n + "1]"),
        "jsonc: one list of digits": (500_000, lambda n: "[" + "1," * n + "1]"),
        "json: one list of digits": (5_000_000, lambda n: "[" + "1," * n + "1]"),
        "jsonl: lines": (1_000_000, lambda n: "[1]\n" * n),
    }
    for name, (size, text) in texts.items():
        file = "d." + name.split(":")[0]

        def files(n: int, file: str = file, text: Callable[[int], str] = text) -> Files:
            return {"s.json": draft({"type": ["object", "array"]}), file: text(n)}

        yield Case("reading", name, size, files, f"validate -j 1 s.json {file}")


def validating() -> Iterator[Case]:
    def case(name: str, size: int, schema: Json, text: Callable[[int], str], more: str = DEEP) -> Case:
        file = "d.yaml" if "YAML" in name else "d.json"

        def files(n: int) -> Files:
            return {"s.json": draft(schema), file: text(n)}

        return Case("validate", name, size, files, f"validate s.json {file}{more}")

    def nested(opener: str, middle: str, closer: str) -> Callable[[int], str]:
        return lambda n: opener * n + middle + closer * n

    again = {"$ref": "#"}
    either = [{"properties": {"c": again, key: WHOLE}} for key in "ab"]
    leftovers = {"anyOf": either, "unevaluatedProperties": False}
    lists = {"anyOf": [{"prefixItems": [again]}, {"prefixItems": [again, WHOLE]}], "unevaluatedItems": False}
    pairs = [{"type": "array", "prefixItems": [again, {"type": kind}]} for kind in ("string", "number")]
    alike = {"anyOf": [{"type": "null"}, *pairs]}
    records = {"oneOf": [record({"c": again, key: WHOLE}, required=[key]) for key in "ab"]}
    unique = {"items": again, "uniqueItems": True}
    condition = {"if": {"properties": {"c": again}}, "then": {"required": ["a"]}, "else": False}
    yield case("deep leftovers under a choice", 500, leftovers, nested('{"a":1,"c":', "1", "}"))
    yield case("the same, invalid", 500, leftovers, nested('{"a":1,"c":', '{"z":1}', "}"))
    yield case("deep leftovers of lists", 500, lists, nested("[", "1", ",1]"))
    yield case("deep alike lists", 500, alike, nested("[", "null", ",1]"))
    yield case("the same, invalid", 30, alike, nested("[", "true", ",1]"))
    yield case("the same, invalid and deeper", 500, alike, nested("[", "true", ",1]"))
    yield case("deep alike records, invalid", 500, records, nested('{"c":', "1", ',"a":1}'))
    yield case("deep unique lists", 500, unique, nested("[", "1", ",2]"))
    yield case("deep conditions, invalid", 500, condition, nested('{"a":1,"c":', "{}", "}"))
    yield case("a wide unique list", 50_000, unique, lambda n: "[" + each(n, '{"k":#}', ",") + "]")
    everything = " --max-errors 0 --format json"
    yield case("many errors on one line", 5000, {"items": WHOLE}, lambda n: json.dumps([None] * n), everything)
    yield case("many errors in YAML", 5000, {"items": WHOLE}, lambda n: "- x\n" * n, everything)


def chain(size: int, link: Callable[[int], Json], last: Json) -> Json:
    return {**ref(0), "$defs": {f"T{size}": last} | {f"T{n}": link(n) for n in range(size)}}


# For a size and the type of the leaves, which differs between the two sides of a comparison.
SCHEMAS: dict[str, Callable[[int, Json], Json]] = {
    "fields": lambda n, leaf: record({f"k{i}": leaf for i in range(n)}),
    "required fields": lambda n, leaf: record(
        {f"k{i}": leaf for i in range(n)}, required=[f"k{i}" for i in range(n)], additionalProperties=False
    ),
    "constants": lambda n, leaf: record({"a": {"enum": [f"v{i}" for i in range(n)]}, "b": leaf}),
    "a tuple": lambda n, leaf: {"type": "array", "prefixItems": [leaf] * n, "items": False},
    "definitions": lambda n, leaf: record(
        {f"k{i}": ref(i) for i in range(n)}, **{"$defs": {f"T{i}": record({f"a{i}": leaf}) for i in range(n)}}
    ),
    "alternatives": lambda n, leaf: {"anyOf": [record({f"k{i}": leaf}, required=[f"k{i}"]) for i in range(n)]},
    "tagged alternatives": lambda n, leaf: {
        "oneOf": [record({"t": {"const": f"v{i}"}, "a": leaf}, required=["t"]) for i in range(n)]
    },
    "conditions": lambda n, leaf: {
        "allOf": [{"if": {"required": [f"k{i}"]}, "then": record({f"j{i}": leaf})} for i in range(n)]
    },
    "a wide conjunction": lambda n, leaf: {"allOf": [record({f"k{i}": leaf}) for i in range(n)]},
    "an inheritance": lambda n, leaf: chain(n, lambda i: {"allOf": [ref(i + 1), record({f"k{i}": leaf})]}, {}),
    "nested records": lambda n, leaf: chain(n, lambda i: record({"next": ref(i + 1), "a": leaf}), leaf),
    "a chain of references": lambda n, leaf: chain(n, lambda i: ref(i + 1), leaf),
    "a chain of choices": lambda n, leaf: chain(n, lambda i: {"anyOf": [{"const": f"v{i}"}, ref(i + 1)]}, leaf),
}
TOOLS = {
    "check": "check s.json",
    "validate, large schemas": "validate s.json d.json",
    "compare": "compare old.json s.json",
    "sample": "sample s.json --count 10",
    "sample --invalid": "sample s.json --invalid --count 10",
    "convert to JSON Schema": "convert s.json --to json-schema",
    "convert to Medea": "convert s.json --to medea",
    "convert to JTD": "convert s.json --to jtd",
    "convert to Telepact": "convert s.json --to telepact",
    "convert to Teleport": "convert s.json --to teleport",
    "generate": "generate s.json",
}


def tools() -> Iterator[Case]:
    for table, command in TOOLS.items():
        for name, schema in SCHEMAS.items():

            def files(n: int, schema: Callable[[int, Json], Json] = schema) -> Files:
                old, new = (draft(schema(n, {"type": kind})) for kind in ("number", "integer"))
                return {"old.json": old, "s.json": new, "d.json": {"k0": "x", "t": "v"}}

            yield Case(table, name, 1000, files, command)


def dialects() -> Iterator[Case]:
    medea = '$schema s#\n    $properties\n        $property-name "a"\n        $property-schema NEXT\n\n'

    def medea_chain(n: int) -> str:
        links = "".join(medea.replace("#", str(i)).replace("NEXT", f"s{i + 1}") for i in range(n))
        return f"$schema $start\n    $type\n        s0\n\n{links}$schema s{n}\n"

    def functions(n: int) -> Json:
        return [{f"fn.f{i}": {"a": "integer"}, "->": [{"Ok_": {"b": "string"}}]} for i in range(n)]

    def struct(n: int) -> Json:
        return {"Struct": {"required": {f"k{i}": "Integer" for i in range(n)}, "optional": {}}}

    def variants(n: int) -> Json:
        return {"discriminator": "t", "mapping": {f"v{i}": {"properties": {}} for i in range(n)}}

    schemas: dict[str, Callable[[int], Json]] = {
        "s.medea": medea_chain,
        "s.telepact.json": functions,
        "s.teleport.json": struct,
        "s.jtd.json": variants,
    }
    for file, schema in schemas.items():
        for command in (f"check {file}", f"compare {file} {file}", f"generate {file}"):

            def files(n: int, file: str = file, schema: Callable[[int], Json] = schema) -> Files:
                return {file: schema(n)}

            yield Case("other dialects", command, 1000, files, command)


def repositories() -> Iterator[Case]:
    def parts(n: int) -> Json:
        return draft({"$defs": {f"T{i}": record({"a": WHOLE}) for i in range(n)}})

    def documents(n: int, schema: str) -> Files:
        return {f"d/{i}.json": {"$schema": schema.replace("NUMBER", str(i))} for i in range(n)}

    def sharing(n: int) -> Files:
        return {f"s/{i}.json": draft({"$ref": f"../all.json#/$defs/T{i}"}) for i in range(n)}

    def ruled(n: int) -> Files:
        rules = each(n // 10, "[[files]]\nmatch = 'd/p#/**/*.json'\nschema = 's.json'\n")
        return {"schemaglot.toml": rules} | {f"d/p{i // 10}/{i}.json": {} for i in range(n)}

    def by_id(n: int) -> Files:
        schemas = {f"s/{i}.json": draft({"$id": f"urn:s:{i}", "type": "object"}) for i in range(n)}
        return schemas | documents(n, "urn:s:NUMBER")

    inputs: dict[str, tuple[int, Callable[[int], Files]]] = {
        "files of one schema": (1000, lambda n: documents(n, "../s.json")),
        "files that point into one file": (
            500,
            lambda n: {"all.json": parts(n)} | documents(n, "../all.json#/$defs/TNUMBER"),
        ),
        "schemas that share one": (
            500,
            lambda n: {"all.json": parts(n)} | sharing(n) | documents(n, "../s/NUMBER.json"),
        ),
        "schemas by their ids": (500, by_id),
        "a rule for every ten files": (1000, ruled),
        "malformed YAML documents": (15_000, lambda n: {"d/a.yaml": "a: $schema\n" + "---\na: 1\na: 2\n" * n}),
        "YAML documents with a comment": (15_000, lambda n: {"d/a.yaml": "# $schema: ../s.json\n---\na: 1\n" * n}),
    }
    for name, (size, make) in inputs.items():

        def files(n: int, make: Callable[[int], Files] = make) -> Files:
            return {"s.json": draft({"type": "object"}), "s/none.txt": ""} | make(n)

        yield Case("validate --auto", name, size, files, "validate --auto d --resources s")


def data_sets() -> Iterator[Case]:
    def path(number: int, depth: int) -> Json:
        return {"abcdefgh"[number % 8]: path(number // 8, depth - 1)} if depth else 1

    lines: dict[str, Callable[[int], Json]] = {
        "alike lines": lambda i: {"id": i, "tags": ["a", "b"]},
        "keys that are data": lambda i: {f"k{i}": i},
        "keys that are data at each level": lambda i: path(i * 2654435761, 12),
        "tags that are data": lambda i: {"type": f"t{i % 5000}", f"k{i % 5000}": 1},
    }
    for name, line in lines.items():

        def files(n: int, line: Callable[[int], Json] = line) -> Files:
            text = "".join(json.dumps(line(i)) + "\n" for i in range(n))
            return {"d.jsonl": text, "s.json": draft(record({"id": WHOLE}, additionalProperties=False))}

        yield Case("infer", name, 10_000, files, "infer d.jsonl --to json-schema")
        yield Case("validate --summary", name, 10_000, files, "validate --summary s.json d.jsonl")
        yield Case("filter", name, 10_000, files, "filter s.json d.jsonl --quiet")


def cases() -> list[Case]:
    return [*reading(), *validating(), *tools(), *dialects(), *repositories(), *data_sets()]
