"""Values of other types that stand for JSON."""

import enum
import random
import uuid
from collections import ChainMap, OrderedDict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

import jsonschema_rs
import numpy as np
import pytest
import schemaglot

ANY = schemaglot.compile('"JSON"')
RULES = [
    {"type": "integer"},
    {"type": ["boolean", "string"]},
    {"minimum": 0.5, "maximum": 2},
    {"multipleOf": 0.5},
    {"enum": [1, 0.25, True, "a", [1], {"a": 1}]},
    {"uniqueItems": True, "items": {"not": {"const": 2}}},
    {"required": ["a"], "additionalProperties": {"oneOf": [{"type": "number"}, {"minimum": 1}]}},
]


def pair(rng, depth=2):
    """A plain value, and one that stands for it."""
    kind = rng.randrange(6 if depth else 4)
    if kind < 4:
        plain = [rng.randrange(-1, 4), rng.randrange(-4, 12) / 4, rng.random() < 0.5, rng.choice("ab")][kind]
        forms = [
            [int, np.int8, np.int64, Decimal],
            [float, np.float16, np.float32, np.float64, Decimal, Fraction],
            [bool, np.bool_],
            [str, np.str_],
        ]
        return plain, rng.choice(forms[kind])(plain)
    parts = [pair(rng, depth - 1) for _ in range(rng.randrange(3))]
    plain, other = [it[0] for it in parts], [it[1] for it in parts]
    if kind == 4:
        return plain, rng.choice([list, tuple])(other)
    return dict(zip("ab", plain)), rng.choice([dict, OrderedDict, MappingProxyType, ChainMap])(dict(zip("ab", other)))


def test_the_verdicts_are_those_of_the_plain_values():
    rng, count = random.Random(1), 0
    pairs = [(schemaglot.compile(it, dialect="json-schema"), jsonschema_rs.validator_for(it)) for it in RULES]
    for _ in range(20_000):
        plain, other = pair(rng)
        for ours, theirs in pairs:
            assert ours.is_valid(other) == theirs.is_valid(plain) == (not list(ours.iter_errors(other))), (other, ours)
            count += ours.is_valid(other)
    assert 40_000 < count < 100_000


@pytest.mark.parametrize("value", [Decimal("NaN"), np.float32("inf"), np.timedelta64(1, "s"), 1j, MappingProxyType({1: 2})])
def test_what_stands_for_no_json_is_invalid(value):
    assert not ANY.is_valid([value]) and [error.code for error in ANY.iter_errors([value])] == ["not-json"]


def test_dumps_writes_the_usual_strings():
    values = [date(2026, 3, 1), uuid.UUID(int=1), enum.Enum("Size", {"SMALL": "s"}).SMALL]
    assert ANY.to_json(values) == ["2026-03-01", "00000000-0000-0000-0000-000000000001", "s"]
    with pytest.raises(schemaglot.ValidationError):
        schemaglot.compile('"Integer"').dumps(values[0])


def test_dumps_reads_a_subclass_as_validate_does():
    lying = {"__iter__": lambda _: iter("x"), "items": lambda _: [], "__index__": lambda _: 0, "__str__": lambda _: "0"}
    values = [type("Own", (type(it),), lying)(it) for it in ([1], (1,), {"a": 1}, 2**70, Decimal("0.5"))]
    assert ANY.dumps(values) == f'[[1],[1],{{"a":1}},{2**70},0.5]'
    moved = OrderedDict(a=1, b=2)
    moved.move_to_end("a")
    assert ANY.dumps(moved) == '{"b":2,"a":1}'
