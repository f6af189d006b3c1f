"""A season folder, read and checked whole before anything is stored."""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from estimation.core.calendar import Calendar
from fieldforms.core.problems import Problem, Refused, unknown_name
from fieldforms.core.values import Context
from fieldforms.files import season_toml
from fieldforms.files.history import HISTORY_FILE, read_history
from fieldforms.files.season_toml import SeasonFile, read_season_toml
from fieldforms.files.sheet_list import SHEET_COLUMNS, SHEETS_FILE, FolderSheet, Line, listed_sheets
from fieldforms.files.tables import Table, read_bytes, read_file, read_table
from fieldforms.forms.base import KEPT, Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.importing.cells.columns import kept_texts
from fieldforms.importing.cells.dates import iso_dates
from fieldforms.sheets.validation import (
    READ_ONLY,
    Cleaner,
    Draft,
    Values,
    fingerprint,
    form_context,
    row_id,
)

# Stored sheet ids rest on this, and on the name that `_draft` gives a sheet.
NAMESPACE = uuid.UUID("6f1f3c0e-8a52-4d0b-9a57-2f3c5b7e41d9")
DICTIONARY_FILE = "data_dictionary.csv"
DATA_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")


@dataclass(frozen=True)
class Folder:
    season: SeasonFile
    tables: list[tuple[Form, Table]]
    sheets: Table | None
    history: list[Values]


@dataclass(frozen=True)
class StoredIds:
    own: Collection[uuid.UUID]  # of the season's sheets and rows
    taken: bool  # another season already has the folder's ids


def read_folder(folder: Path) -> Folder:
    """Raises `Refused` if a file cannot be read, or would be passed over."""
    if not folder.is_dir():
        raise Refused(f"{folder} is not a folder.")
    if not (folder / season_toml.NAME).is_file():
        raise Refused(f"{folder} has no {season_toml.NAME}, so it is not a season folder.")
    season = read_season_toml(read_file(folder / season_toml.NAME))
    by_file = {f"{name}.csv": form for name, form in FORMS.items()}
    tables, problems, sheets, history = [], [], None, []
    for path in sorted(folder.iterdir()):
        hidden = path.name.startswith((".", "~$"))
        if hidden or path.suffix.lower() not in DATA_SUFFIXES or path.name == DICTIONARY_FILE:
            continue
        try:
            if path.name.lower() == SHEETS_FILE:
                sheets = read_table(read_file(path), path.name, SHEET_COLUMNS)
                continue
            if path.name.lower() == HISTORY_FILE:
                history = read_history(read_bytes(path), path.name).figures
                continue
            if (form := by_file.get(path.name.lower())) is None:
                message = unknown_name(path.name, by_file, "the file of a form")
                raise Refused([Problem(message, place=path.name)])
            if (text := read_file(path)).strip():
                columns = form.heading | form.columns
                numeric = [n for n, one in columns.items() if one.kind == "number" or n == "age"]
                tables.append((form, read_table(text, path.name, columns, numeric)))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(problems)
    return Folder(season, tables, sheets, history)


def as_uuid(text: str | None) -> uuid.UUID | None:
    try:
        return uuid.UUID(text) if text else None
    except ValueError:
        return None


def sheets_of(folder: Folder, context: Context, stored: StoredIds) -> list[FolderSheet]:
    """The rows, on the sheets that sheets.csv lists, or else one for each site, day and heading.

    A row whose `id` is stored came from this very season, and is passed over.
    """
    problems: list[Problem] = []
    namespace = uuid.uuid5(NAMESPACE, f"{folder.season.stock['code']}/{folder.season.year}")

    def identity(text: str | None) -> uuid.UUID | None:
        given = as_uuid(text)
        return uuid.uuid5(namespace, str(given)) if given and stored.taken else given

    listed: dict[uuid.UUID | None, FolderSheet] = {
        one.draft.id: one
        for one in listed_sheets(folder.sheets, context, identity, problems)
        if one.draft.id not in stored.own
    }
    sheets, calendar = list(listed.values()), context.calendar or Calendar(folder.season.year)
    for form, table in folder.tables:
        groups: dict[tuple[object, ...], list[Line]] = defaultdict(list)
        seen: set[uuid.UUID | None] = set()
        for line, written, values in _clean_rows(form, table, context, problems):
            uid = identity(written.get("id"))
            if uid in stored.own:
                continue
            uid = None if uid in seen else uid  # a row that was copied is another fish
            seen.add(uid)
            sheet = listed.get(identity(written.get("sheet")))
            if sheet and sheet.holds(form, values):
                sheet.add(Line(line, uid, values))
            else:
                day = values["date"] and form.sheet_date(values["date"], calendar)
                stated = (values[name] for name in form.heading_only)
                groups[day, *stated].append(Line(line, uid, values))
        if not problems:
            sheets += [
                FolderSheet(_draft(folder, form, rows, calendar), table.name, rows[0].number)
                for rows in groups.values()
            ]
    if problems:
        raise Refused(problems)
    return sheets


def _clean_rows(
    form: Form, table: Table, context: Context, problems: list[Problem]
) -> Iterator[tuple[int, dict[str, str], Values]]:
    columns = form.heading | form.columns
    cleaner = Cleaner(columns, form_context(form, context), problems, table.name)
    any_year = Cleaner(columns, replace(context, calendar=None), problems, table.name)
    already = len(problems)
    others = [name for name in table.columns if name not in (*READ_ONLY, *KEPT)]
    cleaner.refuse_others(others, f"a column of {form.name}", table.header_line)
    for name, column in columns.items():
        if column.required and name not in table.columns:
            cleaner.note("This column is missing.", name, table.header_line)
    if len(problems) > already:
        return
    dated = [name for name in table.columns if name in columns and columns[name].kind == "date"]
    spellings = iso_dates({row.get(name, "") for _, row in table.rows for name in dated})
    for line, written in table.rows:
        kept = {name: kept_texts(written[name]) for name in KEPT if written.get(name)}
        for name, texts in kept.items():
            if not texts or (name == "as_written" and texts.keys() - columns.keys()):
                message = 'Write a JSON object of columns and texts, as in {"Wheel": "2"}.'
                cleaner.note(message, name, line)
        respelt = {n: spellings[written[n]] for n in dated if written.get(n) in spellings}
        own_cleaner = any_year if "date" in kept.get("as_written", ()) else cleaner
        values = own_cleaner.clean(written | respelt, line) | kept
        values["species"] = values["species"] or context.species
        if not values["fished"] and _says_anything(form, values):
            cleaner.note("A day that was not fished can have no data.", "fished", line)
        yield line, written, values


def _says_anything(form: Form, values: Values) -> bool:
    return bool(_stated(form, values).keys() & form.columns.keys() - {"date", "species"})


def _stated(form: Form, values: Values) -> Values:
    """The values that are not their column's default, so that later columns change no hash."""
    return {
        name: value
        for name, value in values.items()
        if name not in KEPT and value != (form.columns.get(name) or form.heading[name]).default
    }


def _draft(folder: Folder, form: Form, lines: list[Line], calendar: Calendar) -> Draft:
    heading = {name: lines[0].values[name] for name in form.heading}
    heading["date"] = form.sheet_date(heading["date"], calendar)
    stock, year = folder.season.stock["code"], folder.season.year
    named = {"form": form.name, "stock": stock, "year": year, "species": ""}
    identity = uuid.uuid5(NAMESPACE, fingerprint(_stated(form, heading) | named))
    lines = lines if heading["fished"] else []
    # A folder that was only sorted another way holds the same sheets.
    hashes = sorted(
        fingerprint(_stated(form, {n: line.values[n] for n in form.columns})) for line in lines
    )
    rows = {line.uid or row_id(identity, n): line.values for n, line in enumerate(lines, start=1)}
    numbers = [line.number for line in lines]
    return Draft(identity, form, heading, rows, fingerprint({"rows": hashes}), lines=numbers)
