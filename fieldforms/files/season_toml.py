"""season.toml, to and from a settings document."""

import re
import tomllib
from dataclasses import dataclass, replace
from typing import Any

import tomli_w

from fieldforms.core.problems import Problem, Refused, unknown_name
from fieldforms.models import Season
from fieldforms.seasons.models.tables import TABLES
from fieldforms.seasons.services.settings import clean_identity
from fieldforms.seasons.settings_document import Document, clean_settings, read_settings
from fieldforms.seasons.timing import StockTiming
from fieldforms.sheets.validation import Values

NAME = "season.toml"
# Settings that the file groups in tables of their own.
GROUPS = {
    "escapement_goal": {"lower": "goal_lower", "point": "goal_point", "upper": "goal_upper"},
    "forecast": {"terminal_run": "forecast_run", "cv": "forecast_cv"},
}
KEY_OF = {
    column: f"{group}.{key}" for group, keys in GROUPS.items() for key, column in keys.items()
}


@dataclass(frozen=True)
class SeasonFile:
    stock: Values
    year: int
    settings: Document
    locked: bool


def read_season_toml(text: str) -> SeasonFile:
    try:
        toml = tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Refused([Problem(f"It is not valid TOML: {error}.", place=NAME)]) from None
    try:
        code = toml.pop("stock", None)
        identity = {key: toml.pop(key, None) for key in ("name", "species", "year")}
        stock, year = clean_identity(identity | {"code": code, "name": identity["name"] or code})
        if not isinstance(locked := toml.pop("locked", False), bool):
            raise Refused([Problem("Write true or false.", "locked")])
        return SeasonFile(stock, year, clean_settings(_document(toml), year), locked)
    except Refused as refusal:
        raise in_file(refusal) from None


def write_season_toml(season: Season) -> str:
    document = read_settings(season)
    stock = season.stock
    toml: dict[str, Any] = {
        "stock": stock.code,
        "name": stock.name,
        "species": stock.species,
        "year": season.year,
    }
    document["season"]["timing_is_index"] = StockTiming(season).is_index  # of its timing file
    toml |= _given(document["season"]) | ({"locked": True} if season.locked else {})
    for group, keys in GROUPS.items():
        toml[group] = {key: toml.pop(column) for key, column in keys.items() if column in toml}
    for table, bound in (("size_classes", "least_mm"), ("size_classes_caf", "least_caf_mm")):
        toml[table] = _given({size["name"]: size[bound] for size in document["size_classes"]})
    toml |= {t.name: list(map(_given, document[t.name])) for t in TABLES if t.name not in toml}
    return tomli_w.dumps({key: value for key, value in toml.items() if value not in ({}, [])})


def _given(values: Values) -> Values:
    return {name: value for name, value in values.items() if value not in (None, "")}


def in_file(refusal: Refused) -> Refused:
    """The same problems, under the names that the file uses."""

    def renamed(problem: Problem) -> Problem:
        field = problem.field or ""
        if problem.place:
            field = f"{problem.place}{f' #{problem.row}' if problem.row else ''}, {field}"
        field = (KEY_OF | {"code": "stock"}).get(field, field)
        return replace(problem, place=NAME, row=None, field=field)

    return Refused(map(renamed, refusal.problems))


def _document(toml: dict[str, Any]) -> Document:
    sizes = _table(toml, "size_classes") or {"all": 0}
    caf = _table(toml, "size_classes_caf")
    for name in caf.keys() - sizes.keys():
        raise Refused([Problem(unknown_name(name, sizes, "a size class"), "size_classes_caf")])
    document: Document = {
        "size_classes": [
            {"name": name, "least_mm": least, "least_caf_mm": caf.get(name)}
            for name, least in sizes.items()
        ]
    }
    for table in TABLES:
        if table.name not in document:
            rows = document[table.name] = toml.pop(table.name, [])
            if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
                raise Refused([Problem(f"Write each one under [[{table.name}]].", table.name)])
    for group, keys in GROUPS.items():
        for key, value in _table(toml, group).items():
            if key not in keys:
                raise Refused([Problem(unknown_name(key, keys, "a setting"), f"{group}.{key}")])
            toml[keys[key]] = value
    return document | {"season": toml}


def _table(toml: dict[str, Any], name: str) -> dict[str, Any]:
    table = toml.pop(name, {})
    if not isinstance(table, dict):
        raise Refused([Problem(f"Write its values under [{name}].", name)])
    return table
