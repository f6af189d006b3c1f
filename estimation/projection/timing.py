"""Run timing: the share of the run that had passed by a date in earlier years."""

import datetime as dt
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from estimation.core.quantities import NoEstimate

# One year cannot show how timing varies, so its run is moved this far each way instead.
ASSUMED_SHIFT = dt.timedelta(days=5)


@dataclass(frozen=True)
class Share:
    mean: float
    variance: float  # among years
    years: int


class RunTiming:
    """Daily passage, or any index of it, in the years before `year`."""

    def __init__(self, days: Iterable[tuple[dt.date, float]], *, year: int) -> None:
        self.year = year
        by_year = defaultdict(list)
        for day, passage in sorted(days):
            if day.year < year:
                by_year[day.year].append((day, passage))
        self.years = {y: rows for y, rows in by_year.items() if any(fish for _, fish in rows)}
        self._running = {
            y: (
                [(d.month, d.day) for d, _ in rows],
                list(accumulate((n for _, n in rows), initial=0.0)),
            )
            for y, rows in self.years.items()
        }

    def passed_by(self, day: dt.date) -> dict[int, float]:
        """Each earlier year's passage through this month and day."""
        inside = min(max(day, dt.date(self.year, 1, 1)), dt.date(self.year, 12, 31))
        last = inside.month, inside.day
        return {year: sums[bisect(days, last)] for year, (days, sums) in self._running.items()}

    def share(self, day: dt.date) -> Share:
        """The share past by this month and day. Raises `NoEstimate` with no earlier year."""
        if not self.years:
            raise NoEstimate("the season has no run timing from earlier years")
        shares = self._shares(day)
        if len(shares) > 1:
            mean = fmean(shares)
            return Share(
                mean, sum((one - mean) ** 2 for one in shares) / (len(shares) - 1), len(shares)
            )
        spread = (self._shares(day + ASSUMED_SHIFT)[0] - self._shares(day - ASSUMED_SHIFT)[0]) / 2
        return Share(shares[0], spread**2, 1)

    def _shares(self, day: dt.date) -> list[float]:
        return [passed / self._running[year][1][-1] for year, passed in self.passed_by(day).items()]
