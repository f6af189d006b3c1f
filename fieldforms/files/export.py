"""A season as a folder that loads again, with its data dictionary."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from fieldforms.core.columns import Column, columns_of
from fieldforms.core.problems import Refused
from fieldforms.core.snapshot import snapshot
from fieldforms.core.values import Context, as_text
from fieldforms.files import history, season_toml
from fieldforms.files.folders import DICTIONARY_FILE
from fieldforms.files.history import HISTORY_FILE
from fieldforms.files.sheet_list import SHEET_COLUMNS, SHEETS_FILE, STATE, sheet_rows
from fieldforms.files.tables import csv_chunks
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import ENTRY_FORMS, FORMS
from fieldforms.models import Season, Sheet
from fieldforms.seasons.models.tables import TABLES
from fieldforms.seasons.settings_document import SEASON_COLUMNS
from fieldforms.seasons.timing import StockTiming
from fieldforms.sheets.records import ADDED, Record, as_records, record_columns, stored_values
from fieldforms.sheets.validation import context_of

DICTIONARY_HEADER = "file column label type unit allowed when_empty description".split()
FILES = {season_toml.NAME, SHEETS_FILE, HISTORY_FILE, DICTIONARY_FILE}
FILES |= {f"{name}.csv" for name in FORMS}


def season_files(season: Season) -> Iterator[tuple[str, Iterable[str]]]:
    """Each file's name, and its text a piece at a time. Call it inside `snapshot`."""
    season.refresh_from_db()
    yield season_toml.NAME, [season_toml.write_season_toml(season)]
    yield SHEETS_FILE, csv_chunks(SHEET_COLUMNS, sheet_rows(season))
    for form in ENTRY_FORMS:
        if (rows := form.rows(season).order_by("pk")).exists():
            records = as_records(season, form, stored_values(form, rows).iterator(), derive=False)
            lines = (one.values() for one in records)
            yield f"{form.name}.csv", csv_chunks(record_columns(form), lines)
    if days := _timing(season):
        names = record_columns(FORMS["timing"])
        yield "timing.csv", csv_chunks(names, (map(day.get, names) for day in days))
    if (past := season.stock.past_figures.filter(replaced=False)).exists():
        yield HISTORY_FILE, csv_chunks(list(history.COLUMNS), past.values_list(*history.COLUMNS))
    yield DICTIONARY_FILE, csv_chunks(DICTIONARY_HEADER, _dictionary(context_of(season)))


def _timing(season: Season) -> list[Record]:
    """All that the season reads. Days that other seasons gave have no ids, which are theirs."""
    form, timing = FORMS["timing"], StockTiming(season)
    own = timing.rows().filter(sheet__season=season).order_by("pk")
    days = list(as_records(season, form, stored_values(form, own), derive=False))
    days += timing.rows().exclude(sheet__season=season).order_by("date").values(*form.columns)
    for year in timing.counted:
        source = f"From the season {year.year}"
        days += [{"date": day, "passage": fish, "comments": source} for day, fish in year.days]
    return days


def export_season(season: Season, folder: Path) -> list[str]:
    """Into a new or empty folder, or over an earlier export. Nothing else is written over."""
    try:
        there = {path.name for path in folder.iterdir()} if folder.exists() else set()
        if there & FILES and DICTIONARY_FILE not in there:
            raise Refused(f"{folder} holds a season that is not an export. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as drafts, snapshot():
            for name, pieces in season_files(season):
                with Path(drafts, name).open("w", encoding="utf-8", newline="") as file:
                    file.writelines(pieces)
            written = sorted(os.listdir(drafts))  # noqa: PTH208
            for name in written:
                Path(drafts, name).replace(folder / name)
        for name in there & FILES - set(written):
            (folder / name).unlink()
    except OSError as error:
        raise Refused(f"{folder} cannot be written: {error.strerror}.") from None
    return written


def form_dictionary(form: Form, context: Context) -> Iterator[list[Any]]:
    known = form.heading | form.columns
    for name in record_columns(form):
        yield (
            _entry(name, known[name], context) if name in known else [name, *[""] * 5, ADDED[name]]
        )


def _dictionary(context: Context) -> Iterator[list[Any]]:
    for name, column in SEASON_COLUMNS.items():
        yield [season_toml.NAME, *_entry(season_toml.KEY_OF.get(name, name), column, context)]
    for table in TABLES:
        for name, column in table.columns.items():
            yield [season_toml.NAME, *_entry(f"{table.name}.{name}", column, context)]
    for name, column in history.COLUMNS.items():
        yield [HISTORY_FILE, *_entry(name, column, context)]
    for name, column in columns_of(Sheet).items():
        yield [SHEETS_FILE, *_entry(name, column, context)]
    for name, text in ({"id": "The sheet's permanent id.", "form": "Its form."} | STATE).items():
        yield [SHEETS_FILE, name, *[""] * 5, text]
    for form in FORMS.values():
        yield from ([f"{form.name}.csv", *entry] for entry in form_dictionary(form, context))


def _entry(name: str, column: Column, context: Context) -> list[Any]:
    allowed = ", ".join(context.choices(column))
    if column.minimum is not None:
        allowed = f"from {as_text(column.minimum)} to {as_text(column.maximum)}"
    empty = "required" if column.required else as_text(column.default)
    return [name, column.label, column.kind, column.unit, allowed, empty, column.help]
