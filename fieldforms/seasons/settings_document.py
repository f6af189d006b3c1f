"""A season's settings as one plain document, which files and pages both write.

{"season": {column: value}, "sites": [{column: value}], "size_classes": [...], ...}
"""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.db.models import Model

from estimation.core.calendar import Calendar
from estimation.core.tags import series_bounds
from fieldforms.core.columns import Column, columns_of
from fieldforms.core.problems import Problem, Refused, shown, unknown_name
from fieldforms.core.values import Context, as_json
from fieldforms.models import Season, Site
from fieldforms.seasons.choices import read_choice
from fieldforms.seasons.models.tables import TABLES, Table
from fieldforms.sheets.validation import Cleaner, Values, fingerprint

Document = dict[str, Any]


SEASON_COLUMNS = {name: one for name, one in columns_of(Season).items() if name != "year"}


def read_settings(season: Season) -> Document:
    """The stored settings, in values that JSON can hold."""
    document: Document = {"season": _written(season, SEASON_COLUMNS)}
    for table in TABLES:
        rows = getattr(season, table.name).all()
        if "site" in table.columns:
            rows = rows.select_related("site")
        document[table.name] = [_written(row, table.columns) for row in rows]
    return document


def _written(instance: Model, columns: Mapping[str, Column]) -> Values:
    values = {name: getattr(instance, name) for name in columns}
    return {
        name: value.code if name == "site" else as_json(value) for name, value in values.items()
    }


def same_settings(one: Document, other: Document) -> bool:
    """Whether two documents say the same, in any order and whatever they leave at its default."""

    def stated(values: Values, columns: Mapping[str, Column]) -> str:
        return fingerprint(
            {name: value for name, value in values.items() if value != columns[name].default}
        )

    def said(document: Document) -> list[object]:
        return [stated(document["season"], SEASON_COLUMNS)] + [
            sorted(stated(row, table.columns) for row in document.get(table.name, []))
            for table in TABLES
        ]

    return said(one) == said(other)


def clean_settings(written: Mapping[str, Any], year: int) -> Document:
    """Checked settings. Raises `Refused`, with each problem placed by its table's name."""
    problems: list[Problem] = []
    cleaner = Cleaner(SEASON_COLUMNS, Context(), problems)
    cleaner.refuse_others(written["season"], "a setting")
    document: Document = {"season": cleaner.clean(written["season"])}
    start = document["season"]["starts_on"]
    if start and not dt.date(year - 1, 1, 1) < start <= dt.date(year, 12, 31):
        message = f"A season that starts on {start} has no day in {year}, the season's year."
        raise Refused([*problems, Problem(message, "starts_on")])
    inherits = document["season"]["field_season"] and not start
    context = Context(None if inherits else Calendar(year, start))
    for table in TABLES:
        document[table.name] = _clean_table(table, written.get(table.name, []), context, problems)
        if table.name == "sites":
            context = replace(context, sites=[site["code"] for site in document["sites"]])
    if not problems:
        _check_season(document, cleaner)
        problems += _check_tables(document)
    if problems:
        raise Refused(problems)
    return document


def _clean_table(
    table: Table, rows: list[Values], context: Context, problems: list[Problem]
) -> list[Values]:
    cleaner = Cleaner(table.columns, context, problems, table.name)
    cleaned = []
    seen: Counter[tuple[object, ...]] = Counter()
    for number, row in enumerate(rows, start=1):
        cleaner.refuse_others(row, "a setting", number)
        cleaned.append(values := cleaner.clean(row, number))
        for key in table.keys:
            value = (key, *(str(values[name]).lower() for name in key))
            seen[value] += all(values[name] not in (None, "") for name in key)
            if seen[value] > 1:
                cleaner.note(f"{shown(as_json(values[key[-1]]))} is given twice.", key[-1], number)
    return cleaned


def _check_season(document: Document, cleaner: Cleaner) -> None:
    season = document["season"]
    try:
        ZoneInfo(season["time_zone"])
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f"{shown(season['time_zone'])} is not a time zone. Write it as in America/Juneau."
        cleaner.note(message, "time_zone")
    classes = [size["name"] for size in document["size_classes"]]
    if len(classes) == 1 and not season["managed_size_class"]:
        season["managed_size_class"] = classes[0]
    if not classes:
        cleaner.note("Give at least one size class, such as all from 0 mm.", "managed_size_class")
    elif season["managed_size_class"] not in classes:
        message = unknown_name(season["managed_size_class"], classes, "one of the size classes")
        cleaner.note(message, "managed_size_class")
    if season["goal_lower"] is None and season["goal_upper"] is not None:
        cleaner.note("A goal with an upper bound needs a lower one.", "goal_lower")
    if season["forecast_run"] is None and season["forecast_cv"] is not None:
        cleaner.note("A CV is given, but no forecast.", "forecast_run")


def _check_tables(document: Document) -> list[Problem]:
    problems = []
    sizes = sorted(document["size_classes"], key=lambda size: size["least_mm"])
    caf = [size["least_caf_mm"] for size in sizes]
    if any(bound is not None for bound in caf) and (None in caf or caf != sorted(set(caf))):
        message = "Give every class a CAF length, rising from the smallest class, or give none."
        problems.append(Problem(message, "least_caf_mm", 1, "size_classes"))
    for number, series in enumerate(document["tag_series"], start=1):
        if series_bounds(series["first_tag"], series["last_tag"]) is None:
            message = "The last tag must begin as the first does, and have a number no lower."
            problems.append(Problem(message, "last_tag", number, "tag_series"))
    return [*problems, *_check_analysis(document), *_check_treaty(document)]


def _check_analysis(document: Document) -> Iterator[Problem]:
    for number, one in enumerate(document["expansion_factors"], start=1):
        if (one["factor"] is None) != (one["se"] is None):
            message = "Give a factor with its standard error, or neither to have it worked out."
            yield Problem(message, "se", number, "expansion_factors")
    if len({one["weight"] is None for one in document["telemetry_periods"]}) > 1:
        yield Problem("Give every period a weight, or none.", "weight", 1, "telemetry_periods")
    classes = [size["name"] for size in document["size_classes"]]
    sites = [site["code"] for site in document["sites"]]
    if field := document["season"]["field_season"]:
        sites = list(Site.objects.filter(season__stock__code=field).values_list("code", flat=True))
    for number, one in enumerate(document["choices"], start=1):
        try:
            if one["size_class"] not in classes:
                raise ValueError(unknown_name(one["size_class"], classes, "a size class"))
            read_choice(one["topic"], one["value"], sites)
        except ValueError as cause:
            yield Problem(str(cause), "value", number, "choices")


def _check_treaty(document: Document) -> Iterator[Problem]:
    names = [party["name"] for party in document["parties"]]
    if len(names) > 2:
        yield Problem("A treaty has at most two parties.", "name", 3, "parties")
    if (len(names) == 2) != bool(document["catch_shares"]):
        message = "Two parties need the first one's share of a catch, and shares need two parties."
        yield Problem(message, "share", 1, "catch_shares")
    for number, one in enumerate(document["catch_shares"], start=1):
        if one["share"] > one["allowable_catch"]:
            yield Problem("A share cannot be more than the catch.", "share", number, "catch_shares")
    for number, site in enumerate(document["sites"], start=1):
        if site["party"] and site["party"] not in names:
            yield Problem(unknown_name(site["party"], names, "a party"), "party", number, "sites")
