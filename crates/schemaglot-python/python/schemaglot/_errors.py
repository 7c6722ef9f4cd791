"""What Schemaglot finds: errors, warnings and changes."""

from __future__ import annotations

import json
import operator
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typing_extensions import Self


class Finding:
    """One finding. It prints as the command prints it.

    `code` never changes, and `message` may. `pointer` is the JSON Pointer to the value at fault, and
    `path` has its keys and indexes. `line` and `column` count from 1, and a Python value has none.
    `schema_pointer` and `schema_file` say where the broken rule is, if the schema is JSON or YAML.
    """

    _others: Sequence[Any] = ()

    def __init__(
        self,
        text: str,
        code: str,
        message: str,
        pointer: str,
        path: tuple[str | int, ...],
        file: str | None,
        line: int | None,
        column: int | None,
        schema_pointer: str | None = None,
        schema_file: str | None = None,
    ) -> None:
        self._text, self.code, self.message = text, code, message
        self.pointer, self.path = pointer, path
        self.file, self.line, self.column = file, line, column
        self.schema_pointer, self.schema_file = schema_pointer, schema_file

    @property
    def errors(self) -> list[Self]:
        """This one, and those that were found with it."""
        return [self, *self._others]

    def __str__(self) -> str:
        return "\n\n".join(finding._text for finding in self.errors)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.code} at {self.pointer!r}: {self.message}>"


class ValidationError(Finding, ValueError):
    """A document does not fit its schema, or is not JSON."""

    _json = b""

    @cached_property
    def value(self) -> Any:
        """The value at `path`. It is `None` for a file, and for a text that is malformed or came in pieces."""
        try:
            return reduce(operator.getitem, self.path, json.loads(self._json))
        except (LookupError, RecursionError, TypeError, ValueError):
            return None


class SchemaError(Finding, ValueError):
    """A schema cannot be loaded, or a tool cannot do its job on it."""


class SchemaWarning(Finding, UserWarning):
    """Something is likely to be a mistake, or a conversion has lost something."""


class Change(Finding):
    """A difference between two schemas. `witness` is the text of a document that shows it."""

    witness: str | None = None
    is_break: bool = False


for public in (Finding, ValidationError, SchemaError, SchemaWarning, Change):
    public.__module__ = "schemaglot"
