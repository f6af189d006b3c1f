"""A biologist's choices, from the text that the settings keep."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from estimation.assessment.register import ESTIMATORS
from estimation.season.choices import CASES, SOURCES, Choices
from fieldforms.core.problems import shown, unknown_name

NONE = "none"
AMONG: dict[str, Collection[str]] = {
    "estimator": ESTIMATORS,
    "size_case": CASES,
    "sex_case": CASES,
    "composition_from": SOURCES,
}


def read_choice(topic: str, text: str, sites: Collection[str]) -> Any:
    """Lists have commas between their items. Raises `ValueError`, with words fit for a person."""
    if topic in AMONG:
        if text not in AMONG[topic]:
            raise ValueError(unknown_name(text, AMONG[topic], "one of the choices"))
        return text
    if topic == "selective_gear":
        return text.lower()
    items = [] if text == NONE else [item.strip() for item in text.split(",") if item.strip()]
    if topic == "size_breaks":
        return tuple(sorted({_length(item) for item in items}))
    if topic == "marking_periods":
        return tuple(sorted({_date(item) for item in items}))
    groups = tuple(tuple(key.strip() for key in item.split("+")) for item in items)
    named = (
        [key.split("@")[0] for one in groups for key in one]
        if topic == "recovery_strata"
        else items
    )
    for code in named:
        if code not in sites:
            raise ValueError(unknown_name(code, sites, "a site"))
    return groups if topic == "recovery_strata" else tuple(items)


def choices_by_class(
    rows: Iterable[Mapping[str, Any]], sites: Collection[str]
) -> dict[str, Choices]:
    values: dict[str, dict[str, Any]] = {}
    for row in rows:
        chosen = values.setdefault(row["size_class"], {"reasons": {}})
        chosen[row["topic"]] = read_choice(row["topic"], row["value"], sites)
        chosen["reasons"][row["topic"]] = row["reason"]
    return {name: Choices(**chosen) for name, chosen in values.items()}


def _length(text: str) -> float:
    if not (text.isascii() and text.isdigit() and 150 <= int(text[:5]) <= 1600):
        raise ValueError(f"{shown(text)} is not a length. Write millimetres, as in 750, 850.")
    return float(text)


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{shown(text)} is not a date. Write it as in 2013-06-01.") from None
