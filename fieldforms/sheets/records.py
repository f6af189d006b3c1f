"""Stored rows as flat records, under the season folder's column names."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from estimation.core.calendar import stat_week
from fieldforms.accounting.rows import size_class_of, size_classes_of
from fieldforms.core.values import as_json
from fieldforms.forms.base import KEPT, Form
from fieldforms.models import Season

Record = dict[str, Any]
ADDED = {
    "extra": "An imported file's other columns, as a JSON object.",
    "as_written": "Imported values that could not be used, as a JSON object.",
    "stat_week": "The statistical week of the date.",
    "id": "The row's permanent id.",
    "sheet": "Its sheet's id.",
    "version": "The season's data version when the row last changed.",
}


def record_columns(form: Form) -> list[str]:
    """The paper's columns, then the heading's, then those that the product adds."""
    names = ["site", "date", *form.columns, *form.heading_only]
    return [*dict.fromkeys(names), *ADDED]


def stored_values(form: Form, rows: QuerySet, *more: str) -> QuerySet:
    """What `as_records` needs of each row."""
    heading = (_path(name) for name in form.heading_only)
    return rows.values("id", "uid", "sheet_id", "version", *KEPT, *form.columns, *heading, *more)


def as_records(
    season: Season, form: Form, rows: Iterable[Record], *, derive: bool = True
) -> Iterator[Record]:
    """With `derive`, size class and hours fished follow from the row's other values."""
    sizes = size_classes_of(season)
    names = record_columns(form)
    for row in rows:
        record = row | {name: row[_path(name)] for name in form.heading_only}
        if derive and "size_class" in record:
            record["size_class"] = size_class_of(record, sizes) or ""
        if derive and record.get("hours_fished", 0) is None and (hours := effort_hours(record)):
            record["hours_fished"] = round(hours, 4)
        record |= {
            "stat_week": stat_week(row["date"]),
            "id": str(row["uid"]),
            "sheet": str(row["sheet_id"]),
        }
        yield {name: as_json(record[name]) for name in names}


def records_table(season: Season, form: Form, rows: QuerySet) -> tuple[list[str], Iterator[Any]]:
    """A header, and rows that are read as they are needed."""
    records = as_records(season, form, stored_values(form, rows).iterator())
    return record_columns(form), (record.values() for record in records)


def _path(heading_column: str) -> str:
    return "sheet__site__code" if heading_column == "site" else f"sheet__{heading_column}"


def effort_hours(row: Record) -> float | None:
    """Hours that a wheel turned or a net fished: as stated, else time on site less processing."""
    stated = row.get("hours_turning", row.get("hours_fished"))
    if stated is not None or row.get("start_time") is None or row["end_time"] is None:
        return stated
    start, end = (dt.datetime.combine(dt.date.min, row[t]) for t in ("start_time", "end_time"))
    on_site = (end - start) % dt.timedelta(days=1)  # a spell can run past midnight
    hours = on_site.total_seconds() / 3600 - (row["processing_minutes"] or 0) / 60
    return hours if hours > 0 else None
