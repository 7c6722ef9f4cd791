"""Teleport types that are written in Python."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cached_property
from typing import Any

from . import _native
from ._errors import SchemaError, ValidationError


class Undefined(ValueError):
    """Raise this in a type of your own, for a value that is not of that type or a parameter that is wrong."""


class Type:
    """A set of JSON values, and their native forms. Override `contains` or `from_json`, or both."""

    def __init__(self, t: Callable[[object], Type]) -> None:
        self.t = t
        """Gives the type of a definition, which may use your other types."""

    def contains(self, value: Any, /) -> bool:
        """Whether parsed JSON is of this type."""
        try:
            self.from_json(value)
        except (Undefined, ValidationError):
            return False
        return True

    def from_json(self, value: Any, /) -> Any:
        """The native form of parsed JSON. Raise `Undefined` if it is not of this type."""
        return value

    def to_json(self, native: Any, /) -> Any:
        """The parsed JSON for a native form."""
        return native


class ConcreteType(Type):
    """Subclass this for a type that is written as its name alone."""


class GenericType(Type):
    """Subclass this for a type that is written with a parameter, as `{"Array": "String"}` is."""

    def __init__(self, t: Callable[[object], Type], param: Any) -> None:
        super().__init__(t)
        self.process_param(param)

    def process_param(self, param: Any, /) -> None:
        """Takes the parameter, or raises `Undefined`. By default it is kept as `param`."""
        self.param = param


class Defined(Type):
    """What `t` gives."""

    def __init__(self, text: str, options: dict[str, Any]) -> None:
        self._text, self._options = text, options

    @cached_property
    def schema(self) -> _native.Schema:
        return _native.compile(self._text, self._options)

    def contains(self, value: Any, /) -> bool:
        return self.schema.is_valid(value)

    def from_json(self, value: Any, /) -> Any:
        return self.schema.from_json(value)

    def to_json(self, native: Any, /) -> Any:
        return self.schema.to_json(native)


class Compiler:
    """The function `t` for the types of one schema."""

    def __init__(self) -> None:
        self.options: dict[str, Any] = {"dialect": "teleport", "entry": None}
        self._known: dict[str, Defined] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {"options": self.options, "_known": {}}

    def __call__(self, definition: object) -> Type:
        text = json.dumps(definition)
        if text not in self._known:
            # It is known before it is compiled, since a recursive definition comes back here.
            self._known[text] = Defined(text, self.options)
            try:
                _ = self._known[text].schema
            except BaseException:
                del self._known[text]
                raise
        return self._known[text]


def _answer(function: Callable[[], object]) -> tuple[object] | str:
    """The result in a tuple, or else the reason for a refusal."""
    try:
        return (function(),)
    except (ValidationError, SchemaError) as error:
        return error.message + (error.pointer and f" at {error.pointer}")
    except Undefined as error:
        return str(error) or _REFUSAL


_REFUSAL = "it is not of that type"


class Own:
    """A class of the program's own, with a parameter if it has one, as the compiled module calls it."""

    def __init__(self, kind: type[Type], t: Compiler, *parameter: object) -> None:
        self._kind, self._t, self._parameter = kind, t, parameter
        self.is_generic = issubclass(kind, GenericType)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_type"}

    @cached_property
    def _type(self) -> Type:
        return self._kind(self._t, *self._parameter)

    def instance(self, parameter: object) -> tuple[object] | str:
        own = Own(self._kind, self._t, parameter)
        return _answer(lambda: (own._type, own)[1])

    def check(self, value: object) -> tuple[object] | str:
        """Both methods decide, so that a value is valid just if it can be loaded."""
        if self._kind.contains is not Type.contains and not self._type.contains(value):
            return _REFUSAL
        return _answer(lambda: self._type.from_json(value))

    def to_json(self, native: object) -> tuple[object] | str:
        return _answer(lambda: self._type.to_json(native))


for public in (Undefined, Type, ConcreteType, GenericType):
    public.__module__ = "schemaglot"
