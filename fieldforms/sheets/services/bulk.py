"""Inserting many rows. `bulk_create` spends most of its time on model objects that nobody reads."""

import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from typing import Any

from django.db import connections, models

BATCH = 2000
_PLAIN = (models.CharField, models.IntegerField, models.FloatField, models.BooleanField)
_COPY_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})


def insert(
    model: type[models.Model], rows: Iterable[Mapping[str, Any]], *, with_keys: bool = False
) -> Iterator[int]:
    """Inserts a batch at each step, and gives the number so far. Defaults fill what is left out."""
    connection = connections["default"]
    quote, copies = connection.ops.quote_name, connection.vendor == "postgresql"
    fields: list[Any] = [f for f in model._meta.concrete_fields if with_keys or not f.primary_key]
    defaults = [(field.attname, field.get_default()) for field in fields]
    adapters = (_for_copy(one) if copies else _for_sqlite(one, connection) for one in fields)
    adapted = [(place, adapt) for place, adapt in enumerate(adapters) if adapt]
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(one.column) for one in fields)})"

    def prepared(row: Mapping[str, Any]) -> list[Any]:
        values = [row.get(name, default) for name, default in defaults]
        for place, adapt in adapted:
            if values[place] is not None:
                values[place] = adapt(values[place])
        return values

    done, remaining = 0, map(prepared, rows)
    has_documents = with_keys and any(isinstance(field, models.JSONField) for field in fields)
    while batch := list(islice(remaining, BATCH // 20 if has_documents else BATCH)):
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if copies:  # PostgreSQL need not parse or plan the rows of a COPY
                lines = ("\t".join([r"\N" if v is None else str(v) for v in row]) for row in batch)
                text = io.StringIO("\n".join(lines) + "\n")
                cursor.copy_expert(f"COPY {target} FROM STDIN", text)
            else:
                marks = ", ".join(["%s"] * len(fields))
                cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", batch)
        yield (done := done + len(batch))


def _for_copy(field: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value: json.dumps(value, cls=field.encoder).translate(_COPY_ESCAPES)
    if isinstance(field, models.IntegerField):
        return int
    if isinstance(field, models.CharField | models.TextField) or field.is_relation:
        return lambda value: str(value).translate(_COPY_ESCAPES)
    return None


def _for_sqlite(field: Any, connection: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, _PLAIN):
        return None
    adapt = partial(field.get_db_prep_save, connection=connection)
    repeats = not (field.unique or isinstance(field, models.JSONField))  # dates, times and sheets
    return cache(adapt) if repeats else adapt
