"""Loading a season folder."""

import uuid
from dataclasses import dataclass
from pathlib import Path

from django.db import transaction

from fieldforms.core.problems import Problem, Refused
from fieldforms.files import season_toml
from fieldforms.files.folders import Folder, StoredIds, as_uuid, read_folder, sheets_of
from fieldforms.files.sheet_list import FolderSheet
from fieldforms.files.tables import Table
from fieldforms.models import Change, Season, Sheet, Stock
from fieldforms.seasons.services.history import store_history
from fieldforms.seasons.services.settings import apply_settings
from fieldforms.seasons.settings_document import same_settings
from fieldforms.seasons.timing import StockTiming
from fieldforms.sheets.services.log import Log, writing
from fieldforms.sheets.services.sheets import store
from fieldforms.sheets.validation import Draft, context_of

REASON = "Loaded from a season folder"


@dataclass(frozen=True)
class Loaded:
    season: Season
    sheets: int
    rows: int
    sheets_already_stored: int
    settings_changed: bool


def load_season(path: Path) -> Loaded:
    """All or nothing. What an earlier load stored stays as it is, corrections included."""
    folder = read_folder(path)
    with transaction.atomic():
        loaded = _load(folder)
        if folder.history:
            store_history(loaded.season.stock, folder.history, None, REASON, only_new=True)
            loaded.season.refresh_from_db(fields=["data_version"])
    return loaded


def _load(folder: Folder) -> Loaded:
    with writing(_season_for(folder), None, REASON) as log:
        _load_settings(log, folder)
        settings_changed = bool(log.changes)
        files = [table.name for form, table in folder.tables if table.rows and not form.is_timing]
        if log.season.field_season and files:
            cause = (
                f"The season reads the sheets of {log.season.field_season}. Put these rows there."
            )
            raise Refused([Problem(cause, place=name) for name in files])
        sheets = sheets_of(folder, context_of(log.season), _stored_ids(log.season, folder))
        new = [sheet.draft for sheet in _not_yet_stored(log.season, sheets)]
        if log.version > 1:
            new = _without_known_timing(log.season, new)
        store(log, new, Sheet.Source.FOLDER)
        if folder.season.locked and log.version == 1:
            log.record(Change.Action.LOCK, before={"locked": False}, after={"locked": True})
            Season.objects.filter(pk=log.season.pk).update(locked=True)
    rows = sum(len(draft.rows) for draft in new)
    return Loaded(log.season, len(new), rows, len(sheets) - len(new), settings_changed)


def _without_known_timing(season: Season, drafts: list[Draft]) -> list[Draft]:
    """An export holds the years that other seasons gave, which loading it again must not copy."""
    timing = StockTiming(season)
    known = set(timing.rows().exclude(sheet__season=season).values_list("date", "passage"))
    known.update(day for year in timing.counted for day in year.days)

    def is_known(draft: Draft) -> bool:
        return all((row["date"], row["passage"]) in known for row in draft.rows.values())

    return [one for one in drafts if not (one.form.is_timing and one.rows and is_known(one))]


def _season_for(folder: Folder) -> Season:
    named = folder.season.stock
    stock, _ = Stock.objects.get_or_create(named, code=named["code"])
    if stock.species != named["species"]:
        message = f"The stock {stock.code} is stored as {stock.species}, not {named['species']}."
        raise Refused([Problem(message, "species", place=season_toml.NAME)])
    return Season.objects.get_or_create(stock=stock, year=folder.season.year)[0]


def _load_settings(log: Log, folder: Folder) -> None:
    """The file's settings hold until a person changes them in the pages; then theirs do."""
    changes = log.season.changes.filter(action=Change.Action.SETTINGS)
    last, last_loaded = changes.last(), changes.filter(author=None).last()
    settings = folder.season.settings
    if last == last_loaded:
        try:
            apply_settings(log, settings)
        except Refused as refusal:
            raise season_toml.in_file(refusal) from None
    elif not any(c and same_settings(settings, c.after) for c in (last, last_loaded)):
        message = (
            "It differs from the stored settings, which were last changed in the pages. "
            "Make the change on the season's settings page, then load the folder again."
        )
        raise Refused([Problem(message, place=season_toml.NAME)])


def _stored_ids(season: Season, folder: Folder) -> StoredIds:
    exported = [(form, table) for form, table in folder.tables if "id" in table.columns]
    own = set(season.sheets.values_list("pk", flat=True))
    own.update(*(form.every_row(season).values_list("uid", flat=True) for form, _ in exported))
    # An export that was given another stock or year cannot keep its ids beside the original.
    sheets = Sheet.objects.exclude(season=season)
    taken = sheets.filter(pk__in=_first_ids(folder.sheets)).exists() or any(
        form.model.objects.filter(uid__in=_first_ids(table)).exclude(sheet__season=season).exists()
        for form, table in exported
    )
    return StoredIds(own, taken)


def _first_ids(table: Table | None) -> list[uuid.UUID]:
    rows = table.rows[:500] if table else []
    return [uid for _, row in rows if (uid := as_uuid(row.get("id")))]


def _not_yet_stored(season: Season, sheets: list[FolderSheet]) -> list[FolderSheet]:
    hashes = dict(season.sheets.values_list("id", "first_hash"))
    if problems := [
        Problem(
            f"The rows for {sheet.draft.heading['site'] or 'the year beginning'} "
            f"{sheet.draft.heading['date']} differ from those loaded before. A load never "
            "changes stored rows: correct that sheet in the pages.",
            row=sheet.line,
            place=sheet.file,
        )
        for sheet in sheets
        if hashes.get(sheet.draft.id, sheet.draft.hash) != sheet.draft.hash
    ]:
        raise Refused(problems)
    return [sheet for sheet in sheets if sheet.draft.id not in hashes]
