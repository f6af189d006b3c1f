"""The register of a season's tables of settings."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Model

from fieldforms.core.columns import Column, M, columns_of, constrained


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    about: str
    model: type[Model]
    keys: tuple[tuple[str, ...], ...]  # no two rows may agree on one of these

    @property
    def columns(self) -> dict[str, Column]:
        return columns_of(self.model)


TABLES: list[Table] = []


def settings_table(title: str, about: str, *keys: str) -> Callable[[M], M]:
    """Registers a model, under its name on a season. A key's columns have spaces between them."""

    def register(model: M) -> M:
        name = model._meta.get_field("season").remote_field.name  # type: ignore[union-attr]
        TABLES.append(Table(name, title, about, model, tuple(tuple(key.split()) for key in keys)))
        return constrained(model)

    return register
