"""Outliers and likely entry errors in a series of daily totals.

Real runs come in pulses, so a day is judged against the day-to-day variation of its own series. The
rules are the project's own, and are screens, not significance tests. Their limits were set on real
weir, tower and sonar counts: see docs/checks.md.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile
from statistics import fmean

import numpy as np

LEAST_DAYS = 5
MOST_HIGH, MOST_LOW = 3, 7  # the longest high and low stretches, in days
LEAST_FISH = 30  # by which a day must differ from its neighbours
LEAST_SHARE = 0.015  # the same, as a share of the total
LEAST_RATIO, LEAST_RATIO_OF_SEVERAL = 3.0, 4.0  # to its neighbours
ROUGH = 0.8  # a series' roughness is this quantile of its other days' misfit, on logs
IN_ROUGHNESS = 4.0  # an outlier's least log ratio to its neighbours, in units of roughness
PULSE, PULSES = 4.0, 2  # a series with this many other days this far out is one that runs in pulses
TIMES_THE_NEXT = 4.0  # a day this many times the next largest stands out in any series
HELD_BACK, TIMES_AFTER_A_HOLD = 5.0, 12.0
REPEATS, REPEATED_FISH, REPEATED_SHARE = 4, 10, 0.05
RISING_DAYS, RISING_ALONE = 8, 14
CUT_OFF_DAYS, CUT_OFF_AT = 7, 0.35  # of the peak


Days = Sequence[tuple[dt.date, float]]  # in order of date


@dataclass(frozen=True)
class Odd:
    """An outlier: one day, or a few in a row."""

    days: Days
    beside: tuple[float, ...]  # the totals before and after them

    @property
    def excess(self) -> float:
        """The fish above what the neighbouring days' mean predicts. Negative for low days."""
        return sum(fish for _, fish in self.days) - len(self.days) * fmean(self.beside)


def odd_days(days: Days) -> Iterator[Odd]:
    """Find each stretch of days that is far above both its neighbours, or far below both.

    Totals are compared on the log scale. Assumes that consecutive rows are neighbouring days.
    """
    if len(days) < LEAST_DAYS:
        return
    series, found = _Series(days), set[int]()
    for start, end in series.stretches():
        if found.isdisjoint(range(start, end)) and series.is_odd(start, end):
            found.update(range(start - 1, end + 1))
            yield Odd(days[start:end], tuple(series.fish[series.beside(start, end)].tolist()))


class _Series:
    """Daily totals, their logs, and each log's distance from the mean of its two neighbours."""

    def __init__(self, days: Days) -> None:
        self.fish = fish = np.maximum([total for _, total in days], 0.0)
        lesser = np.sort(fish)[:-MOST_HIGH]
        # Logs of small counts are noisy, so 5% of the fish-weighted median day is added to each.
        floor = max(3.0, lesser[np.searchsorted(lesser.cumsum(), lesser.sum() / 2)] / 20)
        self.logs = logs = np.log(fish + floor)
        self.misfit = np.abs(logs[1:-1] - (logs[:-2] + logs[2:]) / 2)
        self.running = np.max([fish[:-2], fish[1:-1], fish[2:]], axis=0) >= floor

    def stretches(self) -> Iterator[tuple[int, int]]:
        """Candidates as (start, end): the shortest first, and last any trailing zeros."""
        days = len(self.fish)
        for length in range(1, min(MOST_LOW, days // 3) + 1):
            yield from ((start, start + length) for start in range(days - length + 1))
        if 0 < (last := len(np.trim_zeros(self.fish, "b"))) < days:
            yield last, days

    def beside(self, start: int, end: int) -> list[int]:
        """The indices of the days just before and after a stretch, where there are any."""
        return [place for place in (start - 1, end) if 0 <= place < len(self.fish)]

    def is_odd(self, start: int, end: int) -> bool:
        """Whether the stretch is an outlier, by ratio, number of fish and the series' roughness."""
        places, own = self.beside(start, end), self.fish[start:end]
        logs, beside = self.logs[start:end].tolist(), self.logs[places].tolist()
        above, below = min(logs) - max(beside), min(beside) - max(logs)
        if len(own) > (MOST_HIGH if len(places) == 2 else 1):
            above = 0.0
        if len(places) < 2 and (start == 0 or own.any()):
            below = 0.0
        if max(above, below) < math.log(LEAST_RATIO if len(own) == 1 else LEAST_RATIO_OF_SEVERAL):
            return False
        gap = abs(own.sum() - len(own) * self.fish[places].mean())
        if gap < max(LEAST_FISH, LEAST_SHARE * self.fish.sum()):
            return False
        others = np.delete(self.fish, range(start, end))
        middles = np.arange(1, len(self.fish) - 1)
        misfit = self.misfit[self.running & ((middles < start - 1) | (middles > end))]
        if np.count_nonzero(misfit > math.log(PULSE)) < (PULSES if len(own) == 1 else 1):
            roughness = np.quantile(misfit, ROUGH) if len(misfit) >= 3 else 1.0
            if max(above, below) > IN_ROUGHNESS * roughness:
                return True
        # A real pulse of fish that were held back has a low day beside it. A typing error has none.
        least, most = sorted(self.fish[[places[0], places[-1]]])
        held = len(own) > 1 or least <= most / HELD_BACK
        return bool(own.min() > (TIMES_AFTER_A_HOLD if held else TIMES_THE_NEXT) * others.max())


def repeated_days(days: Days) -> Iterator[Days]:
    """Find each stretch that repeats one total day after day, in a series that otherwise varies."""
    total = sum(fish for _, fish in days)
    for fish, same in groupby(days, lambda day: day[1]):
        stretch = list(same)
        enough = fish >= REPEATED_FISH and fish * (len(stretch) - 1) >= REPEATED_SHARE * total
        if enough and len(stretch) >= REPEATS and len({n for _, n in days}) > len(stretch):
            yield stretch


def copied_days(days: Days) -> tuple[Days, Days] | None:
    """Find two stretches with the same varied totals in the same order, as if one were a copy."""
    fish, first_seen = [total for _, total in days], dict[tuple[float, ...], int]()
    for start in range(len(days) - REPEATS + 1):
        totals = tuple(fish[start : start + REPEATS])
        if len(set(totals)) == REPEATS and min(totals) >= REPEATED_FISH:
            first = first_seen.setdefault(totals, start)
            if first != start:
                same = zip(fish[first:start], fish[start:], strict=False)
                length = len(list(takewhile(lambda pair: pair[0] == pair[1], same)))
                return days[first : first + length], days[start : start + length]
    return None


def running_total(days: Days) -> Days:
    """Find the final days that look like cumulative counts entered as daily ones.

    Such days never fall, and either level off or keep rising for two weeks.
    """
    start = len(days) - 1
    while start > 0 and 0 < days[start - 1][1] <= days[start][1]:
        start -= 1
    steps = np.diff([fish for _, fish in days[start:]])
    if np.count_nonzero(steps) < RISING_DAYS or days[-1][1] < LEAST_FISH:
        return ()
    levels_off = steps[-2:].max() < steps.max() / 2
    return days[start:] if levels_off or len(steps) >= RISING_ALONE else ()


def cut_off(days: Days) -> float:
    """The mean of the first three days if the series starts with the run under way, or else 0.

    Under way means over 10 fish a day and over 35% of the peak three-day mean. Pass the days in
    reverse to test whether the series ends early.
    """
    if len(days) < CUT_OFF_DAYS or len({fish for _, fish in days}) == 1:
        return 0.0
    means = np.convolve([fish for _, fish in days], np.ones(3) / 3, "valid")
    high = min(means[0], days[0][1]) > max(CUT_OFF_AT * means.max(), REPEATED_FISH)
    return float(means[0]) if high else 0.0
