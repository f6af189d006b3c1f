"""An age for a fish whose scale was read by half, or not at all."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import NormalDist, fmean

from estimation.core.ages import Age

FRESHWATER_YEARS = 1
LEAST_AGED = 20


class AgeKey:
    """Ocean age from length, as the season's aged fish have it: the likeliest, by normal curves."""

    def __init__(self, aged: Iterable[tuple[int, float]]) -> None:
        lengths = defaultdict(list)
        for ocean, length in aged:
            lengths[ocean].append(length)
        self.means = {ocean: (fmean(its), len(its)) for ocean, its in lengths.items()}
        fish = sum(map(len, lengths.values()))
        squares = sum(
            (mm - self.means[ocean][0]) ** 2 for ocean, its in lengths.items() for mm in its
        )
        self.usable = fish >= LEAST_AGED
        self.error = NormalDist(0, max(math.sqrt(squares / max(fish - len(lengths), 1)), 20))

    def age(self, written: str, length_mm: float | None) -> Age | None:
        """`written` is European, as in R.3, or empty."""
        fresh, _, ocean = written.partition(".")
        years = int(ocean) if ocean.isdecimal() else None
        if years is None and length_mm and self.usable:
            years = max(
                self.means,
                key=lambda n: self.means[n][1] * self.error.pdf(length_mm - self.means[n][0]),
            )
        if years is None:
            return None
        return Age(int(fresh) if fresh.isdecimal() and ocean else FRESHWATER_YEARS, years)
