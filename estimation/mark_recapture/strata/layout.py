"""An experiment's marking periods and recovery strata, as a matrix with names."""

import datetime as dt
import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.calendar import Calendar, saturday_of
from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.events import Events, Seen, number_of, shared_out
from estimation.mark_recapture.strata.matrix import Groups, Matrix, numbered
from estimation.season.choices import Choices
from estimation.season.observations import Role, Site

LEAST_DATED = 0.5  # of the recaptures


@dataclass(frozen=True)
class Column:
    """A recovery stratum: one week at a site, or with no week, the site's whole season."""

    site: str
    site_name: str
    week: int | None  # its serial number
    stat_week: int | None = None

    @property
    def key(self) -> str:
        """The identifier by which a biologist's choice of recovery strata names this one."""
        return self.site if self.week is None else f"{self.site}@{self.week}"

    @property
    def name(self) -> str:
        """The stratum's name in a report: its site, and its week if it has one."""
        return f"{self.site_name}, week {self.stat_week}" if self.week else self.site_name


@dataclass(frozen=True)
class Layout:
    """A stratified recapture matrix, with the dates of its rows and the names of its columns."""

    matrix: Matrix
    periods: tuple[tuple[dt.date, dt.date], ...]  # each row's first and last day of marking
    columns: tuple[Column, ...]
    undated: float  # recaptures with no marking date, shared out among the rows

    @property
    def places(self) -> int:
        """How many columns are whole sites. They come after the weeks."""
        return sum(one.week is None for one in self.columns)

    def chosen_rows(self, choices: Choices) -> Groups | None:
        """The pooling of marking periods that a biologist chose, or None with no choice."""
        if choices.marking_periods is None:
            return None
        return numbered([bisect_left(choices.marking_periods, last) for _, last in self.periods])

    def chosen_columns(self, choices: Choices) -> Groups | None:
        """The pooling of recovery strata that a biologist chose, or None with no choice.

        A stratum that the choice does not name is not pooled.
        """
        if choices.recovery_strata is None:
            return None
        group_of = {key: group for group in choices.recovery_strata for key in group}
        return numbered(
            [group_of.get(one.key) or group_of.get(one.site, one.key) for one in self.columns]
        )


def lay_out(
    events: Events,
    sites: Mapping[str, Site],
    breaks: Sequence[dt.date] = (),
    calendar: Calendar | None = None,
) -> Layout:
    """Build the matrix of marking periods by recovery strata, for Darroch and its tests.

    Rows are statistical weeks, split also at `breaks`, with lost marks subtracted. Each
    spawning-ground site is one column if there are several. A single one, and every other site, has
    a column for each week. Recaptures with no marking date are assumed to be distributed as the
    dated ones are. Raises `NoEstimate` with no recaptures, or if most have no marking date.

    Columns of one week, and whole sites, are ordered by their counts, so the order and names of the
    sites cannot change the matrix or any later tie.
    """
    if not events.marked or not events.recaptured:
        raise NoEstimate("there are no recaptures")
    calendar = calendar or Calendar(min(one.date for one in events.marked).year)
    ends = {saturday_of(one.date) for one in events.marked}
    last_days = sorted({*ends, *breaks})
    marked = shared_out(events.marked, lambda one: bisect_left(last_days, one.date), {})
    released = {period: number_of(marked[period]) for period in sorted(marked)}  # type: ignore[type-var]

    def period_of(one: Seen) -> int | None:
        period = bisect_left(last_days, one.marked_on) if one.marked_on else None
        return period if period in released else None

    dated = shared_out(
        [one for one in events.recaptured if period_of(one) is not None], period_of, {}
    )
    usual = {period: number_of(seen) for period, seen in dated.items()}
    undated = number_of(events.recaptured) - math.fsum(usual.values())
    if math.fsum(usual.values()) < LEAST_DATED * number_of(events.recaptured):
        raise NoEstimate("most recaptures have no marking date")

    examined = events.examined
    grounds = {one.site for one in examined if sites[one.site].role is Role.SPAWNING_GROUNDS}
    whole = grounds if len(grounds) > 1 else set()

    def site_and_week(one: Seen) -> tuple[str, int | None]:
        return one.site, None if one.site in whole else calendar.serial_week(one.date)

    by_column = shared_out(examined, site_and_week, {})
    found = shared_out(events.recaptured, site_and_week, {})
    counts: dict[Column, list[float]] = {}  # fish examined, then recaptures from each period
    for site, week in {site_and_week(seen[0]) for seen in by_column.values()}:
        cell = shared_out(found[site, week], period_of, usual)
        counts[Column(site, str(sites[site]), week, week and calendar.stat_week(week))] = [
            number_of(by_column[site, week]),
            *(number_of(cell[period]) for period in released),
        ]
    # The code parts only columns whose counts are all the same, which give the same matrix.
    columns = sorted(
        counts, key=lambda one: (one.week or math.inf, [-n for n in counts[one]], one.site)
    )
    table = np.array([counts[column] for column in columns]).T
    recaptured = table[1:]
    removed = shared_out(events.removed, period_of, released)
    at_large = [marks - number_of(removed[period]) for period, marks in released.items()]
    return Layout(
        Matrix(np.maximum(at_large, recaptured.sum(axis=1)), recaptured, table[0]),
        tuple(
            (min(one.date for one in marked[period]), max(one.date for one in marked[period]))
            for period in released
        ),
        tuple(columns),
        undated,
    )
