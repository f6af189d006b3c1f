"""A stock's stored history, in the shapes that the estimators take."""

from collections import defaultdict
from collections.abc import Sequence

from estimation.core.ages import read_age
from estimation.season.past import Record
from fieldforms.seasons.models import history as h
from fieldforms.sheets.validation import Values


def yearly(figures: Sequence[Values], quantity: str) -> dict[int, float]:
    """Of the whole river."""
    return {
        one["year"]: one["value"]
        for one in figures
        if one["quantity"] == quantity and not one["part"]
    }


def by_age(figures: Sequence[Values], quantity: str) -> dict[tuple[int, str], Values]:
    return {
        (one["year"], one["part"]): one
        for one in figures
        if one["quantity"] == quantity and read_age(one["part"])
    }


def record_of(figures: Sequence[Values]) -> Record:
    projections: dict[int, dict[int, float]] = defaultdict(dict)
    for one in figures:
        week = one["part"].lower().removeprefix("week").strip()
        if one["quantity"] == h.PROJECTION and week.isdecimal() and one["value"]:
            projections[one["year"]][int(week)] = one["value"]
    return Record(
        runs=yearly(figures, h.TERMINAL_RUN),
        forecasts=yearly(figures, h.FORECAST),
        projections=dict(projections),
    )
