"""The inriver experiment as it stood on a day: its marks' handling delay, and its tests."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.chi_square import LEAST_EXPECTED, ChiSquare, tested
from estimation.core.messages import Message, warning
from estimation.core.quantities import Z_95, Array, Estimate, p_value
from estimation.mark_recapture.diagnostics import Diagnostics
from estimation.mark_recapture.events import Events, Handled, Seen
from estimation.mark_recapture.handling_delay import HandlingDelay, delay_correction
from estimation.mark_recapture.strata.matrix import thickened
from estimation.season.choices import Choices
from estimation.season.passage import Abundance


@dataclass(frozen=True)
class WeekSample:
    """One week's inriver sample, with its observed and expected recaptures."""

    stat_week: int  # its serial number
    examined: float
    recaptured: float
    expected: float  # recaptures, were the marked fraction steady but for the handling delay


@dataclass(frozen=True)
class Standing:
    """The inriver experiment's diagnostics on the data through one date.

    `pause` is the released name of `handling_delay`. `drift` tests for a marked fraction that
    changes among weeks. `size_case` and `sex_case` are the selectivity cases, I to IV, or None if
    not tested.
    """

    pause: HandlingDelay | None
    samples: tuple[WeekSample, ...]
    drift: ChiSquare
    size_case: str | None
    sex_case: str | None

    @property
    def handling_delay(self) -> HandlingDelay | None:
        """The estimated handling delay, or None until there are both marks and samples."""
        return self.pause

    def warnings(self, alpha: float) -> Iterator[Message]:
        """Warn if the tests so far suggest that a pooled estimate is biased."""
        if self.drift.differs(alpha):
            yield warning(
                "marked_fraction_drifts",
                "The marked fraction has drifted among weeks by more than the handling delay "
                f"explains ({p_value(self.drift.p or 0)}), so pooled passage may be off. The "
                "time-stratified estimate allows for that.",
            )
        if self.size_case == "IV":
            yield warning(
                "both_gears_selective",
                "The marking and the inriver gear may both be selective by size, so passage "
                "may be off.",
            )


class Running:
    """The inriver mark-recapture experiment, which can be diagnosed as of any date."""

    def __init__(self, handled: Handled) -> None:
        self.season, self.events = handled.season, handled.inriver
        self._stood: dict[int, Standing] = {}

    def events_through(self, last: dt.date) -> Events:
        """The fish marked and examined on or before `last`, with no lost marks subtracted."""
        parts = self.events.marked, self.events.unmarked, self.events.recaptured
        marked, unmarked, recaptured = ([s for s in seen if s.date <= last] for seen in parts)
        return Events(marked, unmarked, recaptured, (), ())

    def through(self, last: dt.date) -> Standing:
        """Estimate the handling delay, and test for drift and selectivity, as of `last`.

        See `delay_correction` for the delay's model. Drift is a χ² test of each week's recaptures
        against those expected if only that delay changed the marked fraction. It assumes binomial
        recaptures, and is the project's own (docs/projection.md).
        """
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
        delay = delay_correction(
            marked=daily(events.marked),
            examined=examined,
            recaptures=np.array([(*pair, number) for pair, number in sorted(timed.items())]),
        )
        weeks = [
            self.season.calendar.serial_week(first + dt.timedelta(days=n)) for n in range(days)
        ]
        by_week = [
            np.bincount(weeks, values)
            for values in (examined, daily(events.recaptured), examined * delay.availability)
        ]
        by_week[2] *= by_week[1].sum() / by_week[2].sum()
        samples = tuple(
            WeekSample(week, *values)
            for week, values in enumerate(np.transpose(by_week).tolist())
            if values[0]
        )
        tests = Diagnostics(events, self.season, Choices())
        return Standing(delay, samples, _drift(samples), tests.size.case, tests.sex.case)


def _drift(samples: Sequence[WeekSample]) -> ChiSquare:
    """Whether the marked fraction differs among weeks. Thin weeks are pooled."""
    counts = np.array([(one.examined, one.recaptured, one.expected) for one in samples])
    groups = thickened(counts[:, 2], LEAST_EXPECTED)
    if max(groups) < 2:
        return tested(0.0, 0)
    examined, found, expected = (np.bincount(groups, column)[1:] for column in counts.T)
    variance = expected * np.maximum(1 - expected / examined, 0.05)
    return tested(float(((found - expected) ** 2 / variance).sum()), max(groups) - 1)


def fish_handled(passed: Abundance) -> float:
    """The distinct fish marked or examined, less lost marks: a lower bound on passage."""
    return passed.marked - passed.marks_lost + passed.examined - passed.recaptured


def with_delay(passed: Abundance, pause: HandlingDelay | None) -> Estimate | None:
    """Correct a pooled Chapman estimate of passage for handling delay.

    `pause` is the estimated handling delay. The estimate is multiplied by its factor, but is never
    less than the fish handled. The two errors are assumed independent, and the interval combines
    them on the log scale. The correction is the project's own (docs/projection.md).
    """
    if (passage := passed.estimate) is None or pause is None or not pause.sigma:
        return passage
    fish, margin = max(passage.estimate * pause.factor, fish_handled(passed)), Z_95 * pause.sigma
    return Estimate(
        fish,
        math.hypot(passage.se * pause.factor, fish * pause.sigma),
        fish / math.exp(math.hypot(math.log(passage.estimate / max(passage.lower, 0.5)), margin)),
        fish * math.exp(math.hypot(math.log(passage.upper / passage.estimate), margin)),
        "chapman_with_pause",
    )
