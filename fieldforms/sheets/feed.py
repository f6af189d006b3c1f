"""The changes feed: each row and sheet as it is now, in the order in which they last changed.

A season's versions rise in commit order, so nothing can appear behind a cursor. What changes again
moves ahead of it, and is given again.
"""

import heapq
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db.models import Q

from fieldforms.core.snapshot import snapshot
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS, REGISTERED
from fieldforms.models import Season
from fieldforms.sheets.records import as_records, stored_values
from fieldforms.sheets.selectors import stored_sheet

SOURCES = ["sheets", *(form.name for form in REGISTERED)]
Cursor = tuple[int, int, int]  # a version, a source, and a row's key or a sheet's change
Entry = tuple[Cursor, dict[str, Any]]


def changes_after(season: Season, cursor: Cursor, limit: int) -> list[Entry]:
    with snapshot():
        streams = [_sheets(season, cursor, limit)]
        streams += [_rows(season, FORMS[name], cursor, limit) for name in SOURCES[1:]]
        return list(islice(heapq.merge(*streams, key=lambda entry: entry[0]), limit))


def _after(cursor: Cursor, source: int, version: str) -> Q:
    at, in_source, key = cursor
    later = Q(**{f"{version}__gt": at})
    if source < in_source:
        return later
    return Q(**{f"{version}__gte": at}) & (later | Q(pk__gt=key if source == in_source else 0))


def _rows(season: Season, form: Form, cursor: Cursor, limit: int) -> Iterator[Entry]:
    source = SOURCES.index(form.name)
    rows = (
        form.every_row(season)
        .filter(_after(cursor, source, "changed_in"))
        .order_by("changed_in", "pk")
    )
    found = list(stored_values(form, rows, "changed_in", "voided", "sheet__voided")[:limit])
    for row, record in zip(found, as_records(season, form, found) if found else (), strict=True):
        entry = {"form": form.name, "id": record["id"], "version": row["changed_in"]}
        entry |= {"voided": row["voided"] or row["sheet__voided"], "record": record}
        yield (row["changed_in"], source, row["id"]), entry


def _sheets(season: Season, cursor: Cursor, limit: int) -> Iterator[Entry]:
    """By the log, since a sheet has no rising key. One that changed twice is given twice."""
    changes = season.changes.filter(_after(cursor, 0, "version"), row=None, sheet__isnull=False)
    for change in changes.select_related("sheet__site").defer("before", "after")[:limit]:
        assert change.sheet is not None
        values = stored_sheet(change.sheet)
        entry = {"form": change.sheet.form, "id": str(change.sheet_id), "version": change.version}
        yield (
            (change.version, 0, change.pk),
            entry | {"voided": values.pop("voided"), "heading": values},
        )
