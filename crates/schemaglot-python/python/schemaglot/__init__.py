"""Validate JSON against Teleport, Telepact, Medea, JSON Schema, OpenAPI and JSON Type Definition.

>>> schema = compile({"Array": "Integer"})
>>> schema.is_valid([1, 2]), schema.is_valid_json('[1, "2"]')
(True, False)
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import Change, Finding, SchemaError, SchemaWarning, ValidationError
from ._native import Incremental, Schema, __version__
from ._options import Options, native_options
from ._types import ConcreteType, GenericType, Type, Undefined

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Change",
    "Comparison",
    "ConcreteType",
    "Finding",
    "GenericType",
    "Incremental",
    "Options",
    "Schema",
    "SchemaError",
    "SchemaText",
    "SchemaWarning",
    "Type",
    "Undefined",
    "ValidationError",
    "__version__",
    "compare",
    "compile",
    "convert",
    "infer",
    "load",
    "sample",
    "validate",
]


def load(path: str | os.PathLike[str], **options: Unpack[Options]) -> Schema:
    """Compile the schema in a file or a Telepact directory, or raise `SchemaError`."""
    return _native.load(path, native_options(options))


def compile(schema: object, **options: Unpack[Options]) -> Schema:
    """Compile a schema, or raise `SchemaError`. A `str` or `bytes` is its text, and anything else its value."""
    if isinstance(schema, os.PathLike):
        raise TypeError("expected the text or the value of a schema; use `load` for a path")
    if isinstance(schema, SchemaText):
        options = {"dialect": schema.dialect, "type": schema.type, **options}
    return _native.compile(schema, native_options(options))


def validate(value: object, schema: object, **options: Unpack[Options]) -> None:
    """Raise `ValidationError` unless a value is valid. To check several, compile the schema once."""
    if isinstance(schema, Schema) and options:
        raise TypeError(f"{min(options)} cannot be set for a schema that is compiled already")
    (schema if isinstance(schema, Schema) else compile(schema, **options)).validate(value)


class SchemaText(str):
    """The text of a schema, which knows the `dialect` and the `type` to compile it with."""

    dialect: str
    type: str | None


def _schema_text(dialect: str, made: tuple[str, str | None]) -> SchemaText:
    text = SchemaText(made[0])
    text.dialect, text.type = dialect, made[1]
    return text


@dataclass(frozen=True)
class Comparison:
    """What `compare` has found. It is true only if the change is proved safe."""

    verdict: Literal["compatible", "incompatible", "undecided"]
    changes: list[Change]

    def __bool__(self) -> bool:
        return self.verdict == "compatible"


def compare(
    old: Schema,
    new: Schema,
    *,
    mode: Literal["backward", "forward", "full"] = "backward",
    assume_closed: bool = False,
    max_work: int | None = None,
) -> Comparison:
    """Tell whether a change to a schema is safe. By default, every old document must stay valid."""
    return Comparison(*_native.compare(old, new, mode, assume_closed, max_work))


def convert(schema: Schema, to: str) -> SchemaText:
    """Write a schema in another dialect. What that cannot say gives a `SchemaWarning`."""
    return _schema_text(to, _native.convert(schema, to))


def sample(schema: Schema, count: int = 10, *, seed: int = 0, invalid: bool = False, max_work: int | None = None) -> list[Any]:
    """Make valid documents as Python values, or near misses. A number that no float can hold is a `Decimal`."""

    def number(text: str) -> float | Decimal:
        return float(text) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)

    return [json.loads(text, parse_float=number) for text in _native.sample(schema, count, seed, invalid, max_work)]


def infer(documents: str | os.PathLike[str] | Iterable[object], to: str = "json-schema") -> SchemaText:
    """Write a first schema for a file, a folder or a glob, or for Python values. `bytes` among those are JSON text."""
    if isinstance(documents, (str, os.PathLike)):
        return _schema_text(to, _native.infer([documents], (), to))
    if isinstance(documents, (Mapping, bytes)):
        raise TypeError("expected several documents; put this one in a list")
    return _schema_text(to, _native.infer([], documents, to))
