"""The inriver experiment by statistical week, as the time-stratified estimate takes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.calendar import Calendar
from estimation.core.quantities import Array, NoEstimate
from estimation.mark_recapture.events import Events, Seen, number_of


@dataclass(frozen=True)
class WeeklyMatrix:
    """Marks, recaptures and fish examined by week, from the first sample to the last.

    `recaptured` has a row for each week of marking and a column for each week of recovery. Marks
    applied before the first sample are counted in the first week.
    """

    weeks: list[int]  # their serial numbers
    marked: list[float]  # less those lost
    recaptured: list[list[float]]
    examined: list[float]
    later_marks: float = 0.0  # put on after the last sample

    def through(self, week: int) -> "WeeklyMatrix":
        """The matrix cut at the last sampled week that is no later than this serial week."""
        kept = max(
            (n + 1 for n, w in enumerate(self.weeks) if w <= week and self.examined[n]), default=0
        )
        if kept == len(self.weeks):
            return self
        rows = [row[:kept] for row in self.recaptured[:kept]]
        return WeeklyMatrix(self.weeks[:kept], self.marked[:kept], rows, self.examined[:kept])


def weekly_matrix(events: Events, calendar: Calendar | None = None) -> WeeklyMatrix:
    """Build the weekly recapture matrix for the time-stratified estimate.

    Recaptures with no marking date are allocated to weeks of marking by the marks released and the
    dated recaptures' travel times. Raises `NoEstimate` with no marks or no sample, or if most
    recaptures have no marking date.
    """
    if not events.marked or not events.examined:
        raise NoEstimate("it needs marks, and a test or inriver fishery that looks for them")
    week_of = (calendar or Calendar(min(one.date for one in events.marked).year)).serial_week
    sampled = {week_of(one.date) for one in events.examined}
    first, size = min(sampled), max(sampled) - min(sampled) + 1

    def by_week(seen: Sequence[Seen], *, marking: bool = False) -> Array:
        dates = [(one.marked_on if marking else None) or one.date for one in seen]
        places = np.array([week_of(date) - first for date in dates], int).clip(0, size)
        return np.bincount(places, [one.number for one in seen], size + 1).astype(float)

    marked = by_week(events.marked) - by_week(events.removed, marking=True)
    recaptured = np.zeros((size, size))
    for one in events.recaptured:
        if one.marked_on and one.marked_on <= one.date:
            row = max(0, week_of(one.marked_on) - first)
            recaptured[row, week_of(one.date) - first] += one.number
    if 2 * recaptured.sum() < number_of(events.recaptured):
        raise NoEstimate("most recaptures have no marking date")
    undated = by_week(events.recaptured)[:size] - recaptured.sum(axis=0)
    likely = sum(np.trace(recaptured, lag) * np.eye(size, k=lag) for lag in range(size))
    likely = likely * (np.maximum(marked[:size], 0)[:, None] + 1e-9) + 1e-12 * np.eye(size)
    recaptured += likely / likely.sum(axis=0) * undated
    recaptured = np.floor(recaptured * 1000 + 1e-6) / 1000
    return WeeklyMatrix(
        list(range(first, first + size)),
        np.maximum(marked[:size].round(3), recaptured.sum(axis=1)).tolist(),
        recaptured.tolist(),
        by_week(events.examined)[:size].tolist(),
        max(0.0, float(marked[size])),
    )
