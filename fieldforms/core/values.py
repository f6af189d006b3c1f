"""One written value, read as its column declares. static/entry/values.js is the browser's twin."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from estimation.core.calendar import Calendar
from fieldforms.core import species
from fieldforms.core.columns import YES, Column
from fieldforms.core.problems import shown

MISSING_MARKS = ("na", "n/a", "n.a.", "nd", "n/d", "-", "--", "–", "—", "?", ".", "null", "#n/a")
MESSAGES = {
    "required": "This is needed.",
    "plain": "Give one value, as text or a number.",
    "control": "{value} holds a character that cannot be stored.",
    "too_long": "This is {length} characters long, and the most is {most}.",
    "pattern": "{value} cannot be read. {help}",
    "number": "{value} is not a number.",
    "integer": "{value} is not a whole number.",
    "too_low": "{value} is too low. The least is {least}.",
    "too_high": "{value} is too high. The most is {most}.",
    "choice": "{value} is not one of: {choices}.",
    "date": "{value} is not a date that can be read one way only. Write it as in 2013-06-01.",
    "year": "{value} is not in {year}, the season's year.",
    "season": "{value} is not in the season, which runs from {first} to {last}.",
    "time": "{value} is not a time. Write it on the 24-hour clock, as in 14:05.",
}
PATTERNS = {
    "number": r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?$",
    # A comma before one or two digits cannot be a thousands mark.
    "decimal_comma": r"^[+-]?[0-9]+,[0-9]{1,2}$",
    # 1.200 can be twelve hundred or one and a fifth.
    "point_or_thousands": r"^[1-9][0-9]{0,2}\.[0-9]{3}$",
    "thousands": r"^[+-]?[1-9][0-9]{0,2}([, \u00a0\u202f][0-9]{3})+(\.[0-9]+)?$",
    "date": r"^([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})([ T]0?0:00(:00(\.0+)?)?)?$",
    "time": r"^([0-9]{1,2})[:h]?([0-9]{2})(?::([0-9]{2}))? ?(?:([AaPp])\.?[Mm]\.?)?$",
    "control": r"[\u0000-\u0008\u000b\u000c\u000e-\u001f]",
}
_NUMBER, _DATE, _TIME = (re.compile(PATTERNS[kind]) for kind in ("number", "date", "time"))
DECIMAL_COMMA = re.compile(PATTERNS["decimal_comma"])
POINT_OR_THOUSANDS = re.compile(PATTERNS["point_or_thousands"])
_THOUSANDS = re.compile(PATTERNS["thousands"])
_UNSTORABLE = re.compile(PATTERNS["control"] + r"|[\ud800-\udfff]")


class BadValue(ValueError):
    as_read: object  # set by an importer that can say what the value was meant to be

    def __init__(self, message: str, **parts: object) -> None:
        super().__init__(MESSAGES.get(message, message).format(**parts))


@dataclass(frozen=True)
class Context:
    """What a season adds to the declarations."""

    calendar: Calendar | None = None  # a date must be within it
    species: str = ""
    sites: Sequence[str] = ()
    size_classes: Sequence[str] = ()

    @property
    def year(self) -> int | None:
        return self.calendar.year if self.calendar else None

    def choices(self, column: Column) -> Sequence[str]:
        if column.kind == "species":
            return list(dict.fromkeys([self.species or species.NAMES[0], *species.NAMES]))
        return {"site": self.sites, "size_class": self.size_classes}.get(
            column.kind, list(column.choices)
        )


def parse(column: Column, raw: object, context: Context) -> Any:
    """The value to store. Raises `BadValue` with the cause."""
    if isinstance(raw, list | dict):
        raise BadValue("plain")
    text = as_text(raw).strip()
    if not text or (not column.is_free_text and text.lower() in MISSING_MARKS):
        if column.required:
            raise BadValue("required")
        return column.default
    match column.kind:
        case "text":
            return _text(column, text)
        case "integer" | "number":
            return _number(column, text)
        case "date":
            return _date(text, context.calendar)
        case "time":
            return _time(text)
        case "boolean":
            return _choice(column, text, context) == YES
        case _:
            return _choice(column, text, context)


def as_text(value: object) -> str:
    """A value as a sheet or a file writes it."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(as_json(value))


def as_json(value: Any) -> Any:
    """A stored value as the API gives it."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, dt.time):
        return value.isoformat("seconds" if value.second else "minutes")
    return value.isoformat() if isinstance(value, dt.date) else value


def _text(column: Column, text: str) -> str:
    if column.max_length and len(text) > column.max_length and not column.pattern:
        raise BadValue("too_long", length=len(text), most=column.max_length)
    if _UNSTORABLE.search(text):
        raise BadValue("control", value=shown(text))
    if column.pattern and not (
        len(text) <= (column.max_length or 0) and re.search(column.pattern, text)
    ):
        raise BadValue("pattern", value=shown(text), help=column.pattern_help)
    return text


def read_number(text: str) -> float | None:
    """With a decimal point or comma, and any marks between its thousands."""
    if DECIMAL_COMMA.match(text):
        text = text.replace(",", ".")
    elif _THOUSANDS.match(text):
        text = re.sub(r"[,\s]", "", text)
    return float(text) if _NUMBER.match(text) else None


def _number(column: Column, text: str) -> float:
    if (value := read_number(text)) is None:
        raise BadValue("number", value=shown(text))
    if column.minimum is not None and value < column.minimum:
        raise BadValue(column.too_low or "too_low", value=text[:40], least=as_text(column.minimum))
    if column.maximum is not None and value > column.maximum:
        raise BadValue(column.too_high or "too_high", value=text[:40], most=as_text(column.maximum))
    if column.kind == "number":
        return value
    if not value.is_integer() or POINT_OR_THOUSANDS.match(text):
        raise BadValue("integer", value=shown(text))
    return int(value)


def _date(text: str, calendar: Calendar | None) -> dt.date:
    parts = _DATE.match(text)
    try:
        day = dt.date(*map(int, parts.group(1, 2, 3))) if parts else None
    except ValueError:
        day = None
    if day is None or day.year < 1800:
        raise BadValue("date", value=shown(text))
    if calendar and day not in calendar:
        message = "season" if calendar.crosses_new_year else "year"
        raise BadValue(
            message, value=day, year=calendar.year, first=calendar.first, last=calendar.last
        )
    return day


def _time(text: str) -> dt.time:
    if parts := _TIME.match(text):
        hour, minute, second = (int(part or 0) for part in parts.groups()[:3])
        if parts[4] and hour <= 12:
            hour = hour % 12 + 12 * (parts[4] in "Pp")
        if hour < 24 and minute < 60 and second < 60:
            return dt.time(hour, minute, second)
    raise BadValue("time", value=shown(text))


def _choice(column: Column, text: str, context: Context) -> str:
    choices = context.choices(column)
    if text in choices:
        return text
    spelt = _loosely(text)
    for value in choices:
        if spelt in (_loosely(value), _loosely(column.choices.get(value, value))):
            return value
    aliases = species.ALIASES if column.kind == "species" else column.aliases
    if spelt in aliases:
        return aliases[spelt]
    raise BadValue("choice", value=shown(text), choices=", ".join(choices) or "(none is set up)")


def _loosely(text: str) -> str:
    return text.lower().replace("_", " ").replace("-", " ")
