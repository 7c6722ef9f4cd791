"""What the old `teleport` package's manual shows, and its ways of extension."""

import json
import pickle
import re
from datetime import datetime, timezone
from decimal import Decimal

import pytest
import schemaglot
from schemaglot import SchemaError, Undefined, ValidationError

TODO = {"Struct": {"required": {"task": "String"}, "optional": {"priority": "Integer", "deadline": "DateTime"}}}


def t(definition, **options):
    return schemaglot.compile(json.dumps(definition), **options)


@pytest.mark.parametrize(
    ("definition", "value", "is_valid"),
    [
        ("Integer", 1, True),
        ("Decimal", 0, True),
        ("Decimal", 922337203685477580700000, True),
        ("Decimal", 1.0e2, True),
        ("Decimal", Decimal("0.99"), True),
        ({"Map": "Decimal"}, json.loads('{"price": 0.99}', parse_float=Decimal), True),
        ("String", "hello world", True),
        ("String", b"hello\xe1", False),
        ("Boolean", True, True),
        ("DateTime", "2013-10-18T01:58:24.904349Z", True),
        ("JSON", [None, 1, "xyz"], True),
        ("Schema", "Integer", True),
        ({"Array": "Integer"}, [1, 2, 3], True),
        ({"Array": "Integer"}, [1, 2, 3.0], False),
        ({"Map": "Decimal"}, {"x": 0.12, "y": 0.87}, True),
        ({"Map": "Integer"}, {"a": 1, "b": True}, False),
        (TODO, {"task": "Return videotapes"}, True),
        (TODO, {"task": "Return videotapes", "deadline": "2015-04-05T14:30"}, True),
        (TODO, {}, False),
        (TODO, {"task": 1}, False),
    ],
)
def test_the_verdicts(definition, value, is_valid):
    assert t(definition).is_valid(value) is is_valid


def test_the_conversions():
    text = "2013-10-18T01:58:24.904349Z"
    assert t("DateTime").from_json(text) == datetime(2013, 10, 18, 1, 58, 24, 904349, timezone.utc)
    assert t("DateTime").to_json(t("DateTime").from_json(text)) == text
    native = t(TODO).from_json({"task": "Return videotapes", "deadline": "2015-04-05T14:30"})
    assert native == {"task": "Return videotapes", "deadline": datetime.fromisoformat("2015-04-05T14:30")}
    with pytest.raises(ValidationError) as caught:
        t(TODO).from_json({"task": 1})
    assert (caught.value.path, caught.value.value, caught.value.line) == (("task",), 1, None)


def test_only_a_decimal_loads_as_one():
    fields = {"a": {"Map": "Money"}, "b": "Float", "c": "JSON"}
    schema = t({"Struct": {"required": fields, "optional": {}}}, define={"Money": '"Decimal"'})
    value = pickle.loads(pickle.dumps(schema)).loads('{"a": {"x": 0.10}, "b": 0.10, "c": 0.10}')
    assert repr(value) == "{'a': {'x': Decimal('0.10')}, 'b': 0.1, 'c': 0.1}" and schema.is_valid(value)


class Color(schemaglot.ConcreteType):
    def contains(self, value):
        return self.t("String").contains(value) and re.fullmatch("#[0-9a-f]{6}", value) is not None

    def from_json(self, value):
        return tuple(bytes.fromhex(value[1:]))

    def to_json(self, native):
        return "#" + bytes(native).hex()


class Nullable(schemaglot.GenericType):
    def process_param(self, param):
        self.child = self.t(param)

    def from_json(self, value):
        return None if value is None else self.child.from_json(value)

    def to_json(self, native):
        return None if native is None else self.child.to_json(native)


class Even(schemaglot.ConcreteType):
    def from_json(self, value):
        if value % 2:
            raise Undefined("it is odd")
        return value


TYPES = {"Color": Color, "Nullable": Nullable, "Even": Even, "Chain": {"Nullable": {"Array": "Chain"}}}


def test_own_types_check_and_convert_and_pickle():
    first = t({"Map": {"Nullable": {"Array": "Color"}}}, define=TYPES)
    for schema in (first, pickle.loads(pickle.dumps(first))):
        parsed, native = {"a": ["#ff8000"], "b": None}, {"a": [(255, 128, 0)], "b": None}
        assert schema.from_json(parsed) == schema.loads(json.dumps(parsed)) == native
        assert schema.to_json(native) == parsed and schema.is_valid(parsed)
        assert [error.path for error in schema.iter_errors({"a": ["teal"], "b": [7]})] == [("a",), ("b",)]


def test_own_types_may_recur_and_say_why_they_refuse():
    assert t("Chain", define=TYPES).is_valid([[None, []]]) and not t("Chain", define=TYPES).is_valid([[1]])
    with pytest.raises(ValidationError, match="it is odd"):
        t("Even", define=TYPES).validate(3)
    with pytest.raises(TypeError):
        t({"Nullable": "Even"}, define=TYPES).is_valid([])
    with pytest.raises(SchemaError, match="Colour"):
        t({"Nullable": "Colour"}, define=TYPES)


def test_own_types_keep_digits_places_and_absence():
    fields = {"required": {"price": {"Nullable": "Decimal"}}, "optional": {"tint": "Color"}}
    schema = t({"Struct": fields}, define=TYPES)
    assert schema.dumps({"price": Decimal("19.90"), "tint": None}) == '{"price":19.90}'
    assert str(schema.loads('{"price": 100.00}')["price"]) == "100.00"
    with pytest.raises(ValidationError) as caught:
        schema.dumps({"price": "free"})
    assert caught.value.path == ("price",)
