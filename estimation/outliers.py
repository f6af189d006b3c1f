"""Days that do not fit the rest of a series of daily totals.

Real runs come in pulses, so a day is judged against how rough its own series is. The limits were
set on real weir, tower and sonar counts: see docs/checks.md.
"""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

LEAST_DAYS = 5
LEAST_FISH = 30  # by which a day must differ from its neighbours
LEAST_SHARE = 0.015  # the same, as a share of the total
LEAST_RATIO = 3.0  # to its neighbours
ROUGH = 0.8  # a series' roughness is this quantile of its other days' misfit, on logs
IN_ROUGHNESS = 4.0  # how far out a day must be
PULSE, PULSES = 4.0, 2  # a series with this many other days this far out is one that runs in pulses
TIMES_THE_NEXT = 4.0  # a day this many times the next largest stands out in any series
REPEATS, REPEATED_FISH, REPEATED_SHARE = 4, 10, 0.05
RISING_DAYS, RISING_ALONE = 8, 14
CUT_OFF_DAYS, CUT_OFF_AT = 7, 0.35  # of the peak


@dataclass(frozen=True)
class OddDay:
    date: dt.date
    fish: float
    beside: tuple[float, ...]  # the totals before and after it

    @property
    def usual(self) -> float:
        return sum(self.beside) / len(self.beside)


Days = Sequence[tuple[dt.date, float]]  # in order of date


def odd_days(days: Days) -> Iterator[OddDay]:
    """Each day that is far above both of its neighbours, or far below both."""
    fish = np.maximum([total for _, total in days], 0.0)
    others = np.sort(fish)[:-1]
    if len(fish) < LEAST_DAYS:
        return
    # Logs of small counts jump about, so a twentieth of the typical fish's day is added to each.
    floor = max(3.0, others[np.searchsorted(others.cumsum(), others.sum() / 2)] / 20)
    logs = np.log(fish + floor)
    misfit = np.abs(logs[1:-1] - (logs[:-2] + logs[2:]) / 2)
    running = np.max([fish[:-2], fish[1:-1], fish[2:]], axis=0) >= floor
    for n, (date, total) in enumerate(days):
        places = [place for place in (n - 1, n + 1) if 0 <= place < len(fish)]
        day = OddDay(date, total, tuple(fish[places].tolist()))
        above = logs[n] - logs[places].max()
        below = logs[places].min() - logs[n] if len(places) == 2 else 0.0
        if max(above, below) < math.log(LEAST_RATIO):
            continue
        if abs(total - day.usual) < max(LEAST_FISH, LEAST_SHARE * fish.sum()):
            continue
        elsewhere = misfit[running & (np.abs(np.arange(1, len(fish) - 1) - n) > 1)]
        roughness = np.quantile(elsewhere, ROUGH) if len(elsewhere) >= 3 else 1.0
        pulses = np.count_nonzero(elsewhere > math.log(PULSE))
        stands_out = pulses < PULSES and max(above, below) > IN_ROUGHNESS * roughness
        if stands_out or total > TIMES_THE_NEXT * others[-1]:
            yield day


def repeated_days(days: Days) -> Iterator[Days]:
    """Each stretch with one total day after day, in a series that otherwise varies."""
    total = sum(fish for _, fish in days)
    for fish, same in groupby(days, lambda day: day[1]):
        stretch = list(same)
        enough = fish >= REPEATED_FISH and fish * (len(stretch) - 1) >= REPEATED_SHARE * total
        if enough and len(stretch) >= REPEATS and len({n for _, n in days}) > len(stretch):
            yield stretch


def running_total(days: Days) -> Days:
    """The days that look like a total to date: they never fall, and level off or rise for long."""
    start = len(days) - 1
    while start > 0 and 0 < days[start - 1][1] <= days[start][1]:
        start -= 1
    steps = np.diff([fish for _, fish in days[start:]])
    if np.count_nonzero(steps) < RISING_DAYS or days[-1][1] < LEAST_FISH:
        return ()
    levels_off = steps[-2:].max() < steps.max() / 2
    return days[start:] if levels_off or len(steps) >= RISING_ALONE else ()


def cut_off(days: Days) -> float:
    """The daily passage at which a series begins, if that is a good part of its peak; else 0.

    Give it the days in reverse for the same at its end.
    """
    if len(days) < CUT_OFF_DAYS or len({fish for _, fish in days}) == 1:
        return 0.0
    means = np.convolve([fish for _, fish in days], np.ones(3) / 3, "valid")
    high = min(means[0], days[0][1]) > max(CUT_OFF_AT * means.max(), REPEATED_FISH)
    return float(means[0]) if high else 0.0
