import enum
import gc
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from collections import OrderedDict
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pytest
import schemaglot
from schemaglot import SchemaError, SchemaWarning, ValidationError

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "docs/examples"
ANY = schemaglot.compile("true", dialect="json-schema")
INTEGERS = schemaglot.compile({"Array": "Integer"})


def json_schema(value, **options):
    return schemaglot.compile(value, dialect="json-schema", **options)


def test_values_and_text_get_the_same_verdicts():
    assert INTEGERS.is_valid([1, 10**5000]) and INTEGERS.is_valid((1,))
    assert not INTEGERS.is_valid([True]) and not INTEGERS.is_valid([1.5])
    for text in ("[1]", b"[1]", bytearray(b"[1]"), memoryview(b"[1]")):
        assert INTEGERS.is_valid_json(text)
    assert not INTEGERS.is_valid_json("[1") and not ANY.is_valid_json('"\ud800"')
    with pytest.raises(TypeError):
        INTEGERS.is_valid_json([1])


def test_a_subclass_is_read_as_its_base():
    level = enum.IntEnum("Level", "LOW")
    assert json_schema({"properties": {"a": {"const": 1}}, "required": ["a"]}).is_valid(OrderedDict(a=level.LOW))
    bases = {str: "a", float: 0.5, list: [1], tuple: (1,)}
    values = [type("Own", (base,), {})(value) for base, value in bases.items()]
    assert json_schema({"const": ["a", 0.5, [1], [1]]}).is_valid(values)


def test_an_error_says_where():
    with pytest.raises(ValidationError) as caught:
        INTEGERS.validate_json('[1,\n "a", null]')
    error = caught.value
    assert (error.code, error.pointer, error.path, error.line, error.column) == ("wrong-type", "/1", (1,), 2, 2)
    assert len(error.errors) == 2 and "^^^ at /1" in str(error)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
    assert [(it.path, it.line) for it in INTEGERS.iter_errors(["a", 1, None])] == [((0,), None), ((2,), None)]


def cycle():
    value = []
    value.append(value)
    return value


@pytest.mark.parametrize(
    ("value", "words"),
    [(float("nan"), "NaN"), (float("inf"), "inf"), ({1: 2}, "key"), (cycle(), "itself"), ("\ud800", "surrogate"), ({1}, "`set`")],
    ids=range(6),
)
def test_what_json_cannot_hold_gets_a_clear_error(value, words):
    assert not ANY.is_valid({"a": [value]})
    for call in (ANY.validate, ANY.dumps):
        with pytest.raises(ValidationError, match=words) as caught:
            call({"a": [value]})
        assert caught.value.code == "not-json" and caught.value.path[:2] == ("a", 0)
    assert [error.code for error in ANY.iter_errors(value)] == ["not-json"]
    assert gc.isenabled()


@pytest.mark.parametrize("value", [datetime(2024, 2, 29, tzinfo=timezone.utc), b"data"])
def test_a_native_form_is_pointed_to_dumps(value):
    with pytest.raises(ValidationError, match="`dumps` converts one"):
        ANY.validate([value])


def test_a_bad_schema_or_option_is_refused():
    with pytest.raises(SchemaError, match="Integer"):
        schemaglot.compile('{"Array": "Intger"}')
    with pytest.raises(TypeError, match="formatz"):
        json_schema({}, formatz=True)
    with pytest.raises(ValueError, match="max_depth"):
        json_schema({}, max_depth=-1)
    with pytest.raises(TypeError, match="load"):
        schemaglot.compile(EXAMPLES / "order.medea")
    with pytest.warns(SchemaWarning, match="minLength"):
        json_schema({"type": "string", "minLenght": 1})


def test_native_forms_go_there_and_back():
    fields = {"at": "DateTime", "price": "Decimal", "count": "Integer"}
    schema = schemaglot.compile({"Struct": {"required": fields, "optional": {}}})
    at = datetime(2026, 1, 2, 3, 4, 5, 6, timezone(timedelta(hours=2)))
    value = {"at": at, "price": Decimal("0.10"), "count": 10**40}
    assert repr(schema.loads(schema.dumps(value))) == repr(value)
    binary = schemaglot.compile({"type": "binary"})
    assert binary.loads(binary.dumps(b"\0\xff")) == b"\0\xff"
    assert ANY.loads("[0.5, 1e999]") == [0.5, Decimal("1e999")]


def test_bytes_are_not_written_where_they_would_come_back_as_text():
    for schema in (json_schema({"properties": {"a": {"items": {"type": "string"}}}}), ANY):
        with pytest.raises(ValidationError, match="Base64") as caught:
            schema.dumps({"a": ["x", b"y"]})
        assert caught.value.path == ("a", 1)


def test_files_are_iterated_with_their_lines():
    schema, path = schemaglot.load(EXAMPLES / "order.medea"), EXAMPLES / "orders.jsonl"
    assert [(error.line, error.pointer) for error in schema.iter_file_errors(path)] == [(2, "/items")]
    lines = schema.iter_lines(path)
    assert next(lines)[0] == 1
    with pytest.raises(ValidationError, match="orders.jsonl:2:"):
        next(lines)
    with pytest.raises(OSError, match="gone"):
        list(schema.iter_file_errors("gone.json"))


def test_a_pickle_carries_all_that_the_schema_refers_to(tmp_path):
    (tmp_path / "a.schema.json").write_text('{"items": {"$ref": "b.json"}}')
    (tmp_path / "b.json").write_text('{"format": "ipv4"}')
    saved = pickle.dumps(schemaglot.load(tmp_path / "a.schema.json", formats=True))
    (tmp_path / "b.json").unlink()
    schema = pickle.loads(pickle.dumps(pickle.loads(saved)))
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(schema.is_valid, [["10.0.0.1"], ["10"]]) == [True, False]
    named = pickle.loads(pickle.dumps(schemaglot.compile({"Array": "Id"}, define={"Id": '"Integer"'})))
    assert named.is_valid([1]) and not named.is_valid(["1"])


def test_the_tools_work():
    floats = schemaglot.compile({"Array": "Float"})
    assert schemaglot.compare(INTEGERS, floats) and schemaglot.compare(floats, INTEGERS).changes[0].witness == "[0.5]"
    assert schemaglot.compile(schemaglot.convert(floats, "jtd")).is_valid([0.5])
    assert all(map(INTEGERS.is_valid, schemaglot.sample(INTEGERS)))
    assert not any(map(INTEGERS.is_valid, schemaglot.sample(INTEGERS, invalid=True)))
    inferred = schemaglot.compile(schemaglot.infer([{"id": 1}, b'{"id": 2}'], to="telepact-2026"))
    assert inferred.is_valid({"id": 3}) and not inferred.is_valid({"id": "3"})
    assert "quantity" in schemaglot.infer(EXAMPLES / "orders.jsonl", to="medea")


def test_ctrl_c_stops_an_endless_walk():
    value = []
    for _ in range(100):
        value = [value, value]
    # A process that is started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # A timer thread would wait for the GIL, so another process sends the signal.
    with subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -{signal.SIGINT.value} {os.getpid()}"]), pytest.raises(KeyboardInterrupt):
        ANY.is_valid(value)


def test_a_signal_that_is_handled_changes_no_verdict():
    value, heard = [[[[]] * 300] * 300] * 20, []
    earlier = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    with subprocess.Popen(["sh", "-c", f"sleep 0.1; kill -{signal.SIGINT.value} {os.getpid()}"]):
        while not heard:
            assert ANY.is_valid(value)
    signal.signal(signal.SIGINT, earlier)


def test_threads_share_a_schema():
    text, verdicts = "[" + "1," * 100_000 + "1]", []
    threads = [threading.Thread(target=lambda: verdicts.append(INTEGERS.is_valid_json(text))) for _ in range(4)]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    assert verdicts == [True] * 4


def test_many_calls_do_not_grow_the_process():
    # In a process of its own, since the peak that other tests have left here would hide any growth.
    rounds = int(os.environ.get("SCHEMAGLOT_EFFORT", "1")) * 10_000
    output = subprocess.check_output([sys.executable, Path(__file__).with_name("many_calls.py"), str(rounds)], text=True)
    before, after = map(int, output.split())
    assert after <= before * 1.02


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("schemaglot"), "validate", EXAMPLES / "order.medea", EXAMPLES / "bad-order.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "did you mean `shipped`?" in done.stdout


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_manual_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
