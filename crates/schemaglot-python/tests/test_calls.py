"""Functions of the program's own, and the everyday calls."""

import pickle
import signal

import pandas as pd
import pytest
import schemaglot
from schemaglot import ValidationError

INTEGERS = schemaglot.compile({"Array": "Integer"})


def is_sku(text):
    return text[0] == "S"


def has_words(limit, value):
    return not isinstance(value, str) or len(value.split()) <= limit


def test_own_formats_keywords_and_resources_pickle():
    first = schemaglot.compile(
        {"items": {"$ref": "https://example.invalid/sku"}},
        formats={"sku": is_sku},
        keywords={"x-max-words": has_words},
        resources={"https://example.invalid/sku": {"format": "sku", "x-max-words": 1}},
    )
    for schema in (first, pickle.loads(pickle.dumps(first))):
        assert [error.path for error in schema.iter_errors(["S1", "T1", "S 1", 7])] == [(1,), (2,)]


def test_an_exception_reaches_every_caller(tmp_path):
    schema = schemaglot.compile({"type": "string", "not": {"format": "sku"}}, formats={"sku": is_sku})
    (tmp_path / "a.json").write_text('""')
    for call in [
        lambda: schema.is_valid(""),
        lambda: list(schema.iter_errors("")),
        lambda: schema.is_valid_json('""'),
        lambda: schema.are_valid_json(['"a"'] * 50_000 + ['""']),
        lambda: schema.loads('""'),
        lambda: schema.dumps(""),
        lambda: schema.incremental().feed('"" '),
        lambda: list(schema.iter_file_errors(tmp_path)),
    ]:
        with pytest.raises(IndexError):
            call()
        assert schema.is_valid("a")


def test_an_error_has_its_rule_and_its_value():
    definition = {"type": "array", "items": {"maximum": 9}}
    for check in (lambda: schemaglot.validate([1, 10], definition), lambda: schemaglot.compile(definition).loads("[1, 10]")):
        with pytest.raises(ValidationError) as caught:
            check()
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.value, error.schema_pointer, error.schema_file) == (10, "/items/maximum", "<schema>")


@pytest.mark.parametrize(
    "options",
    [{"format": True}, {"strict": "yes"}, {"dialect": 7}, {"keywords": {"a": 1}}, {"formats": [is_sku]}, {"define": {"A": {1}}}]
    + [{"keywords": {"a": lambda *_: (yield)}}, {"define": {"A": int}}],
)
def test_a_wrong_keyword_is_named(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        schemaglot.validate([], {"Array": "Integer"}, **options)


def test_text_arrives_in_pieces():
    check = INTEGERS.incremental()
    check.feed("[1, 2")
    check.feed(b"3]")
    assert check.finish() == b"[1, 23]"
    with pytest.raises(ValueError, match="ended"):
        check.feed("")
    with pytest.raises(ValidationError, match="/1"):
        INTEGERS.incremental().feed("[1, null, ")


def test_many_texts_are_checked_at_once():
    texts = ["[1]", None, "[true]"] * 20_000
    for column in (texts, iter(texts), pd.Series(texts), pd.Series(texts, dtype="string")):
        assert INTEGERS.are_valid_json(column) == [True, None, False] * 20_000
    assert INTEGERS.are_valid_json([float("nan"), b"[]"], missing=False) == [False, True]
    with pytest.raises(TypeError, match="column"):
        INTEGERS.are_valid_json(pd.DataFrame({"json": ["[]"]}))
    with pytest.raises(TypeError, match="item 1"):
        INTEGERS.are_valid_json(["[]", [1]])


def test_any_signal_stops_an_endless_walk():
    value = []
    for _ in range(100):
        value = [value, value]
    earlier = signal.signal(signal.SIGALRM, lambda *_: 1 / 0)
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    with pytest.raises(ZeroDivisionError):
        schemaglot.compile('"JSON"').is_valid(value)
    signal.signal(signal.SIGALRM, earlier)
