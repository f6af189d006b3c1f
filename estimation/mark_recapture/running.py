"""The inriver experiment as it stood on a day: the pause of its marks, and its tests."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.calendar import stat_week
from estimation.core.chi_square import LEAST_EXPECTED, ChiSquare, tested
from estimation.core.quantities import Array
from estimation.mark_recapture.diagnostics import Diagnostics
from estimation.mark_recapture.events import Events, Handled, Seen
from estimation.mark_recapture.handling_delay import HandlingDelay, delay_correction
from estimation.mark_recapture.strata.matrix import thickened
from estimation.season.choices import Choices


@dataclass(frozen=True)
class WeekSample:
    stat_week: int
    examined: float
    recaptured: float
    expected: float  # recaptures, were the marked fraction steady but for the pause


@dataclass(frozen=True)
class Standing:
    pause: HandlingDelay | None
    samples: tuple[WeekSample, ...]
    drift: ChiSquare
    size_case: str | None
    sex_case: str | None


class Running:
    def __init__(self, handled: Handled) -> None:
        self.season, self.events = handled.season, handled.inriver
        self._stood: dict[int, Standing] = {}

    def events_through(self, last: dt.date) -> Events:
        parts = self.events.marked, self.events.unmarked, self.events.recaptured
        marked, unmarked, recaptured = ([s for s in seen if s.date <= last] for seen in parts)
        return Events(marked, unmarked, recaptured, (), ())

    def through(self, last: dt.date) -> Standing:
        events = self.events_through(last)
        size = len(events.marked) + len(events.unmarked) + len(events.recaptured)
        if size not in self._stood:
            self._stood[size] = self._standing(events)
        return self._stood[size]

    def _standing(self, events: Events) -> Standing:
        if not events.marked or not events.examined:
            return Standing(None, (), tested(0.0, 0), None, None)
        dates = [one.date for one in (*events.marked, *events.examined)]
        first, days = min(dates), (max(dates) - min(dates)).days + 1

        def daily(seen: Sequence[Seen]) -> Array:
            places = np.array([(one.date - first).days for one in seen], int)
            return np.bincount(places, [one.number for one in seen], days).astype(float)

        timed: Counter[tuple[int, int]] = Counter()
        for one in events.recaptured:
            if one.marked_on and first <= one.marked_on <= one.date:
                timed[(one.marked_on - first).days, (one.date - first).days] += round(one.number)
        examined = daily(events.examined)
        pause = delay_correction(
            marked=daily(events.marked),
            examined=examined,
            recaptures=np.array([(*pair, number) for pair, number in sorted(timed.items())]),
        )
        weeks = [stat_week(first + dt.timedelta(days=n)) for n in range(days)]
        by_week = [
            np.bincount(weeks, values)
            for values in (examined, daily(events.recaptured), examined * pause.availability)
        ]
        by_week[2] *= by_week[1].sum() / by_week[2].sum()
        samples = tuple(
            WeekSample(week, *values)
            for week, values in enumerate(np.transpose(by_week).tolist())
            if values[0]
        )
        tests = Diagnostics(events, self.season, Choices())
        return Standing(pause, samples, _drift(samples), tests.size.case, tests.sex.case)


def _drift(samples: Sequence[WeekSample]) -> ChiSquare:
    """Whether the marked fraction differs among weeks. Thin weeks join their neighbours."""
    counts = np.array([(one.examined, one.recaptured, one.expected) for one in samples])
    groups = thickened(counts[:, 2], LEAST_EXPECTED)
    if max(groups) < 2:
        return tested(0.0, 0)
    examined, found, expected = (np.bincount(groups, column)[1:] for column in counts.T)
    variance = expected * np.maximum(1 - expected / examined, 0.05)
    return tested(float(((found - expected) ** 2 / variance).sum()), max(groups) - 1)
