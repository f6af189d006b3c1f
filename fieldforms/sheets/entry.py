"""What the browser needs to check a sheet with no network: the forms, and a season's kit."""

from dataclasses import asdict
from typing import Any

from django.db.models import F, Max

from estimation.core import tags
from fieldforms.accounting.reader import rows_of
from fieldforms.accounting.rows import mef_of, size_classes_of
from fieldforms.checks.base import LENGTH_TOLERANCE_MM
from fieldforms.core import species, values
from fieldforms.core.columns import Column
from fieldforms.core.values import as_json
from fieldforms.forms.base import FISH_A_CARD, ROWS_A_SIDE, Form
from fieldforms.forms.catalogue import ENTRY_FORMS, FISH_FORMS, FORMS, rules_for
from fieldforms.models import Season, Sheet
from fieldforms.seasons.settings_document import read_settings

Json = dict[str, Any]
COUNTING_ON = ("fish_number", "tag_applied", "scale_card", "scale_position", "head_number")


def declarations() -> Json:
    """The forms, their rules and their messages, exactly as the server applies them."""
    return {
        "forms": {form.name: _form(form) for form in ENTRY_FORMS},
        "messages": values.MESSAGES,
        "patterns": values.PATTERNS,
        "missing_marks": values.MISSING_MARKS,
        "species": {"names": species.NAMES, "aliases": species.ALIASES},
        "alphabet": tags.ALPHABET,
        "lookalikes": {chr(letter): chr(digit) for letter, digit in tags.LOOKALIKES.items()},
        "fish_a_card": FISH_A_CARD,
        "rows_a_side": ROWS_A_SIDE,
        "length_tolerance_mm": LENGTH_TOLERANCE_MM,
    }


def _form(form: Form) -> Json:
    return {
        "name": form.name,
        "title": form.title,
        "row_is": form.row_is,
        "usual_at": form.usual_at,
        "heading": [_column(column) for column in form.heading.values()],
        "columns": [_column(column) for column in form.columns.values()],
        "heading_rules": [asdict(rule) for rule in rules_for(form.heading)],
        "rules": [asdict(rule) for rule in rules_for(form.columns)],
        "on_paper": form.on_paper,
        "rare": form.rare,
        "typed": form.typed.split(),
        "carried": [
            *form.carried.split(),
            *(name for name in ("date", "species") if name in form.rare),
        ],
        "none_caught": form.none_caught,
    }


def _column(column: Column) -> Json:
    stated = {
        k: v for k, v in asdict(column).items() if v or k == "default" or type(v) in (int, float)
    }
    return stated | {
        "title": column.title,
        "choices": list(column.choices.items()),
        "free_text": column.is_free_text,
    }


def kit(season: Season) -> Json:
    """A season's settings, its tags and head numbers, and where each site's series stand."""
    sizes = size_classes_of(season)
    applied = rows_of(
        season, FORMS["asl"], "tag_applied", "sex", "length_mm", "length_type", "mef_mm"
    )
    sheets = season.standing_sheets()
    return {
        "stock": season.stock.code,
        "year": season.year,
        "first_day": season.calendar.first,
        "last_day": season.calendar.last,
        "name": str(season),
        "species": season.stock.species,
        "version": season.data_version,
        "locked": season.locked,
        "last_date": sheets.aggregate(last=Max("date"))["last"],
        **read_settings(season),
        # Tag, sex, MEF and month-day: short, for a satellite link.
        "tags": [
            [row["tag_applied"], row["sex"], round(mef) if mef else 0, f"{row['date']:%m-%d}"]
            for row in applied
            if row["tag_applied"]
            for mef in [mef_of(row, sizes)]
        ],
        "heads": [
            [number, f"{day:%m-%d}"]
            for form in FISH_FORMS
            for number, day in form.rows(season)
            .exclude(head_number="")
            .values_list("head_number", "date")
        ],
        "at_office": _changed_at_office(season),
        "recent": {form.name: _recent(season, form) for form in FISH_FORMS},
    }


def _changed_at_office(season: Season) -> dict[str, str]:
    """By the start of their ids, the sent sheets that a device can no longer correct."""
    sent = season.sheets.filter(source=Sheet.Source.UPLOAD, version__gt=F("added_in"))
    return {
        str(sheet.pk)[:8]: "voided"
        if sheet.voided
        else "reviewed"
        if sheet.reviewed
        else "corrected"
        for sheet in sent.only("voided", "reviewed", "version", "amended_in")
        if sheet.version != sheet.amended_in
    }


def _recent(season: Season, form: Form) -> dict[str, list[Json]]:
    """By site, the few rows that last used each series, oldest first."""
    names = [name for name in (*COUNTING_ON, "fate") if name in form.columns]
    rows = form.counted(season).order_by("date", "pk").values(*names, site=F("sheet__site__code"))
    last: dict[tuple[object, ...], tuple[int, Json]] = {}
    for order, row in enumerate(rows):
        for name in COUNTING_ON:
            if row.get(name) not in (None, ""):
                last[row["site"], name, row.get("fate") == "sacrificed"] = order, row
    recent: dict[str, list[Json]] = {}
    for _, row in sorted(dict(last.values()).items()):
        stated = {name: str(as_json(row[name])) for name in names if row[name] not in (None, "")}
        recent.setdefault(row["site"], []).append(stated)
    return recent
