"""A field is declared once, on its model, with one of the functions here.

Each returns an ordinary Django field that carries a `Column`. Parsing, the database's constraints,
the entry grid, the API's schema and the exports are all derived from those.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal, TypeVar

from django.db import models
from django.db.models import Q

Kind = Literal[
    "text",
    "integer",
    "number",
    "choice",
    "boolean",
    "date",
    "time",
    "species",
    "size_class",
    "site",
]
F = TypeVar("F", bound=models.Field)
M = TypeVar("M", bound=type[models.Model])

YES, NO, UNKNOWN = "yes", "no", "unknown"
YES_NO_ALIASES = {"y": YES, "true": YES, "1": YES, "n": NO, "false": NO, "0": NO}


@dataclass(frozen=True, kw_only=True)
class Column:
    kind: Kind
    label: str
    name: str = ""
    help: str = ""
    unit: str = ""
    required: bool = False
    default: Any = None
    choices: Mapping[str, str] = field(default_factory=dict)  # value: label
    aliases: Mapping[str, str] = field(default_factory=dict)  # other spellings, in lower case
    minimum: float | None = None
    maximum: float | None = None
    too_low: str = ""  # messages, where the general ones would say too little
    too_high: str = ""
    max_length: int | None = None
    pattern: str = ""  # must mean the same in Python and JavaScript
    pattern_help: str = ""
    suggestions: Sequence[str] = ()

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def is_free_text(self) -> bool:
        """A dash in a comment or a name is what was written. In a number or a tag it means none."""
        return self.kind == "site" or (
            self.kind == "text" and (self.required or (self.max_length or 0) > 40)
        )


def declared(model_field: F, column: Column) -> F:
    model_field.declaration = column  # type: ignore[attr-defined]
    return model_field


def text(
    label: str, max_length: int = 100, *, kind: Kind = "text", default: str = "", **more: Any
) -> models.CharField[str, str]:
    column = Column(kind=kind, label=label, max_length=max_length, default=default, **more)
    return declared(models.CharField(max_length=max_length, default=default, blank=True), column)


def choice(
    label: str, choices: Sequence[str] | Mapping[str, str], *, default: str = "", **more: Any
) -> models.CharField[str, str]:
    if not isinstance(choices, Mapping):
        choices = {value: value.replace("_", " ") for value in choices}
    column = Column(kind="choice", label=label, choices=choices, default=default, **more)
    return declared(models.CharField(max_length=30, default=default, blank=True), column)


def flag(label: str, **more: Any) -> models.CharField[str, str]:
    """Yes, no, or not looked at. Unknown is never no."""
    aliases = YES_NO_ALIASES | {"u": UNKNOWN}
    return choice(label, (YES, NO, UNKNOWN), default=UNKNOWN, aliases=aliases, **more)


def boolean(label: str, *, default: bool = False, **more: Any) -> models.BooleanField[bool, bool]:
    choices = {YES: YES, NO: NO}
    column = Column(
        kind="boolean",
        label=label,
        default=default,
        choices=choices,
        aliases=YES_NO_ALIASES,
        **more,
    )
    return declared(models.BooleanField(default=default), column)


def integer(
    label: str, minimum: int = 0, maximum: int = 1_000_000_000, **more: Any
) -> models.IntegerField[Any, Any]:
    column = Column(kind="integer", label=label, minimum=minimum, maximum=maximum, **more)
    return declared(models.IntegerField(**_optional(column)), column)


def number(label: str, minimum: float, maximum: float, **more: Any) -> models.FloatField[Any, Any]:
    column = Column(kind="number", label=label, minimum=minimum, maximum=maximum, **more)
    return declared(models.FloatField(**_optional(column)), column)


def date(label: str, **more: Any) -> models.DateField[Any, Any]:
    column = Column(kind="date", label=label, **more)
    return declared(models.DateField(**_optional(column)), column)


def time(label: str, **more: Any) -> models.TimeField[dt.time | None, dt.time | None]:
    column = Column(kind="time", label=label, **more)
    return declared(models.TimeField(**_optional(column)), column)


def _optional(column: Column) -> dict[str, Any]:
    if column.default is not None:
        return {"default": column.default}
    return {} if column.required else {"null": True, "blank": True}


@cache
def columns_of(model: type[models.Model]) -> dict[str, Column]:
    """A model's declared fields, by name."""
    return {
        one.name: replace(one.declaration, name=one.name)
        for one in model._meta.fields
        if hasattr(one, "declaration")
    }


def constrained(model: M) -> M:
    """Gives a model a check constraint for each declared range and set of choices."""
    model._meta.constraints = [*model._meta.constraints, *_constraints(model)]
    model._meta.original_attrs["constraints"] = model._meta.constraints  # read by makemigrations
    return model


def _constraints(model: type[models.Model]) -> Iterator[models.CheckConstraint]:
    for name, column in columns_of(model).items():
        if column.kind == "choice":
            allowed = {*column.choices, *([] if column.required else [column.default])}
            condition = Q(**{f"{name}__in": sorted(allowed)})
        elif column.minimum is not None:
            condition = Q(**{f"{name}__gte": column.minimum, f"{name}__lte": column.maximum})
        else:
            continue
        yield models.CheckConstraint(condition=condition, name=f"{model._meta.model_name}_{name}")
