"""Python loads and compares as the command does."""

import json
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest
import schemaglot
from schemaglot import SchemaError, SchemaWarning

ROOT = Path(__file__).parents[3]


def test_json_schema_needs_no_marker():
    assert not schemaglot.compile({"type": "object", "properties": {"a": {"type": "string"}}}).is_valid({"a": 1})
    assert not schemaglot.compile("Array: Integer".encode("utf-16")).is_valid(["a"])


def test_formats_follow_the_draft_unless_they_are_set():
    schema = {"$schema": "http://json-schema.org/draft-07/schema#", "format": "ipv4"}
    compiled = [schemaglot.compile(schema), schemaglot.compile(schema, formats=False)]
    assert [pickle.loads(pickle.dumps(it)).is_valid("x") for it in compiled] == [False, True]


def test_no_document_is_checked_against_a_schema_in_doubt():
    with pytest.warns(SchemaWarning):
        mistyped = schemaglot.compile({"type": "object", "requried": ["a"]})
    definitions = schemaglot.compile({"definitions": {"User": {"type": "object"}}})
    api = schemaglot.load(ROOT / "docs/examples/pets.openapi.yaml")
    for schema, words in [(mistyped, "required"), (definitions, "type="), (api, "type=")]:
        for call in (schema.is_valid, schema.is_valid_json, schema.iter_errors, schema.loads, schema.dumps):
            with pytest.raises(SchemaError, match=words):
                call("{}")
        with pytest.raises(SchemaError):
            pickle.dumps(schema)
    assert schemaglot.compare(api, api) and schemaglot.compare(definitions, definitions)


@pytest.mark.filterwarnings("ignore::schemaglot.SchemaWarning")
def test_a_comparison_chooses_the_edition():
    def api(name, extra):
        return schemaglot.compile([{"fn.f": {"name": name}, "->": [{"Ok_": {}}]}, *extra])

    unclear, decided = api(["string"], []), [{"struct.New": {"a": "string"}}]
    verdicts = [schemaglot.compare(unclear, api(name, decided)).verdict for name in (["string"], "string", "boolean")]
    assert verdicts == ["compatible", "undecided", "incompatible"]


def test_the_pickles_of_a_release_open():
    schemas = pickle.loads((ROOT / "tests/stored/pickles/bb304a5.pickle").read_bytes())
    cases = {
        "medea": (json.loads((ROOT / "docs/examples/order.json").read_text()), {}),
        "telepact": ({"title": "Emma"}, {"title": 1}),
        "teleport": ([1], ["a"]),
        "jtd": ({"task": "Rest"}, {"task": 1}),
        "openapi": ({"name": "Rex", "owner": None}, {"name": 1}),
        "formats": ("10.0.0.1", "x"),
        "no formats": ("x", 1),
        "asserted formats": ("10.0.0.1", "x"),
    }
    assert schemas.keys() == cases.keys()
    for name, (valid, invalid) in cases.items():
        assert schemas[name].is_valid(valid) and not schemas[name].is_valid(invalid), name


def allocations(path):
    """How often a process calls `malloc` to load a schema and explain an error. The GNU C library counts that."""
    program = "import schemaglot, sys; assert list(schemaglot.load(sys.argv[1]).iter_errors('a'))"
    environment = {**os.environ, "LD_PRELOAD": "libmemusage.so"}
    done = subprocess.run([sys.executable, "-c", program, path], env=environment, capture_output=True, text=True, check=True)
    return int(re.search(r"malloc\|\S*\s+(\d+)", done.stderr)[1])


def test_a_schema_is_parsed_once(tmp_path):
    # Parsing allocates once for each string.
    path, counts, padding = tmp_path / "s.json", [], 20_000
    for strings in (0, padding):
        path.write_text(json.dumps({"type": "integer", "$defs": {"unused": {"default": [str(n) for n in range(strings)]}}}))
        counts.append(allocations(path))
    assert round((counts[1] - counts[0]) / padding) == 1
