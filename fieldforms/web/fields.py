"""Declared columns as the inputs of a page's form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem
from fieldforms.core.values import Context, as_text

INPUT_MODES = {"integer": "numeric", "number": "decimal"}


@dataclass(frozen=True)
class Field:
    column: Column
    name: str
    value: str
    options: list[tuple[str, str]]
    error: str

    @property
    def label(self) -> str:
        return self.column.title

    @property
    def type(self) -> str:
        return "date" if self.column.kind == "date" else "text"

    @property
    def input_mode(self) -> str:
        """A phone's number pad has no minus sign."""
        return "" if (self.column.minimum or 0) < 0 else INPUT_MODES.get(self.column.kind, "")


def fields_for(
    columns: Mapping[str, Column],
    values: Mapping[str, Any],
    context: Context,
    problems: Iterable[Problem] = (),
    prefix: str = "",
) -> list[Field]:
    errors = {problem.field: problem.message for problem in problems}
    fields = []
    for name, column in columns.items():
        value = as_text(values.get(name, column.default))
        options = _options(column, value, context)
        fields.append(Field(column, prefix + name, value, options, errors.get(name, "")))
    return fields


def _options(column: Column, value: str, context: Context) -> list[tuple[str, str]]:
    """A select's options, always with the present value. A typed input has none."""
    choices = context.choices(column)
    if not choices:
        return []
    blank = [""] if column.default in ("", None) and not (column.required and value) else []
    offered = dict.fromkeys([*blank, *choices, value])
    return [(choice, column.choices.get(choice, choice)) for choice in offered]
