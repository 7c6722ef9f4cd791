"""The keywords of `load` and `compile`, and their form for the compiled module."""

from __future__ import annotations

import builtins
import inspect
import json
import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypedDict

from ._types import Compiler, Own, Type


class Options(TypedDict, total=False):
    """The keywords of `load` and `compile`. Most mean what the command's flag of that name does."""

    dialect: str | None
    type: str | None
    formats: bool | Mapping[str, Callable[[str], object]] | None
    """`False` is `--no-formats`. By default `format` is checked in drafts 4, 6 and 7. A mapping checks your own too."""
    keywords: Mapping[str, Callable[[Any, Any], object]]
    """For each keyword of your own, a function of its value in the schema and of the value to check."""
    strict: bool
    resources: Mapping[str, str | os.PathLike[str] | Mapping[str, Any] | bool]
    """For an address, the schema there as a value. For the start of addresses, the folder that has their files."""
    define: Mapping[str, Any]
    """Each named Teleport type: a `Path`, its text, its value, or a subclass of `ConcreteType` or `GenericType`."""
    max_depth: int
    max_errors: int
    max_held_bytes: int
    max_schema_bytes: int


_FUNCTIONS = "a dict of functions"
_KINDS: dict[str, tuple[tuple[builtins.type, ...], str]] = {
    "dialect": ((str, type(None)), "a string"),
    "type": ((str, type(None)), "a string"),
    "formats": ((bool, Mapping, type(None)), f"True, False or {_FUNCTIONS}"),
    "keywords": ((Mapping,), _FUNCTIONS),
    "strict": ((bool,), "True or False"),
    "resources": ((Mapping,), "a dict"),
    "define": ((Mapping,), "a dict"),
}


def _check(name: str, value: object) -> None:
    if name not in Options.__annotations__:
        near = get_close_matches(name, Options.__annotations__, 1)
        hint = f"did you mean {near[0]!r}?" if near else f"the options are {', '.join(Options.__annotations__)}"
        raise TypeError(f"unknown option {name!r}; {hint}")
    if name not in _KINDS:
        if not (isinstance(value, int) and 0 <= value < 2**63):
            raise ValueError(f"{name} must be an integer of at least 0, not {value!r}")
    elif not isinstance(value, _KINDS[name][0]):
        raise TypeError(f"{name} must be {_KINDS[name][1]}, not {type(value).__name__}")
    for key, item in value.items() if isinstance(value, Mapping) else ():
        if not isinstance(key, str):
            raise TypeError(f"each key of {name} must be a string, not {key!r}")
        # What these give is always true, so they would accept everything.
        is_lazy = inspect.isgeneratorfunction(item) or inspect.iscoroutinefunction(item)
        if name in ("formats", "keywords") and (is_lazy or not callable(item)):
            raise TypeError(f"{name}[{key!r}] must be a function that returns True or False")
        if name == "define" and isinstance(item, type) and not issubclass(item, Type):
            raise TypeError(f"define[{key!r}] must be a subclass of schemaglot.ConcreteType or schemaglot.GenericType")


def _text(option: str, key: str, schema: object) -> str:
    if isinstance(schema, os.PathLike):
        return Path(schema).read_text("utf-8-sig")
    try:
        return schema if isinstance(schema, str) else json.dumps(schema)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{option}[{key!r}] is no schema: {error}") from None


def _types(define: Mapping[str, Any]) -> dict[str, Any]:
    classes = {name: it for name, it in define.items() if isinstance(it, type)}
    compiler = Compiler()
    own = {
        "define": {name: _text("define", name, it) for name, it in define.items() if name not in classes},
        "own_types": {name: Own(it, compiler) for name, it in classes.items()},
    }
    compiler.options.update(own)
    return own


def native_options(options: Options) -> dict[str, Any]:
    for name, value in options.items():
        _check(name, value)
    formats, resources = options.get("formats"), options.get("resources", {})
    folders = {start: it for start, it in resources.items() if isinstance(it, (str, os.PathLike))}
    return {
        **options,
        **_types(options.get("define", {})),
        **({"formats": True, "own_formats": dict(formats)} if isinstance(formats, Mapping) else {}),
        "entry": options.get("type"),
        "keywords": dict(options.get("keywords", {})),
        "resources": folders,
        "schemas": {key.removesuffix("#"): _text("resources", key, it) for key, it in resources.items() if key not in folders},
    }
