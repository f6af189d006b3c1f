"""An assumed age for a fish with a partial age, or with no age."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import NormalDist, fmean

from estimation.core.ages import Age

FRESHWATER_YEARS = 1
LEAST_AGED = 20


class AgeKey:
    """An age-length key for ocean age, from the (ocean age, length) of the season's aged fish.

    Assumes that length at age is normal with one pooled SD, of at least 20 mm, and that unaged fish
    have the aged fish's age composition. It needs 20 aged fish. Weller and Evans (2012) also assign
    ocean age by length; this key is the project's own (docs/production.md).
    """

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
        """Complete a partial age, such as R.3 in European notation, or an empty one.

        An unread freshwater age is taken as 1, and an unread ocean age as the most probable for the
        length. Gives None if the ocean age can be neither read nor assigned.
        """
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
