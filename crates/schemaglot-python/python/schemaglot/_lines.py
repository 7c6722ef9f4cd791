"""Reading JSON Lines through a schema."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ._errors import ValidationError

if TYPE_CHECKING:
    from ._native import Schema


def iter_lines(schema: Schema, path: str | os.PathLike[str]) -> Iterator[tuple[int, Any]]:
    name = os.fspath(path)
    with gzip.open(name) if name.endswith(".gz") else open(name, "rb") as file:
        for number, line in enumerate(file, 1):
            if not (text := line.removeprefix(b"\xef\xbb\xbf").rstrip(b" \t\r\n")):
                continue
            try:
                value = schema.loads(text)
            except ValidationError as first:
                for error in first.errors:
                    _move(error, name, number)
                raise
            yield number, value


def _move(error: ValidationError, file: str, line: int) -> None:
    """Puts an error that was found in one line at that line of its file."""
    error.file, error.line = file, line
    error._text = f"{file}:{line}:{error.column}: error[{error.code}]: {error.message}" + (error.pointer and f" at {error.pointer}")
