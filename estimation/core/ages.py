"""Scale ages, in European and Gilbert-Rich notation."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Age:
    """A salmon's years in fresh water and in the ocean. It prints in European notation, as 1.3."""

    freshwater: int
    ocean: int

    def __str__(self) -> str:
        return f"{self.freshwater}.{self.ocean}"

    @property
    def total(self) -> int:
        """Years from brood year to return: freshwater + ocean + 1, so age 1.3 is 5."""
        return self.freshwater + self.ocean + 1

    def brood_year(self, return_year: int) -> int:
        """The year in which the fish's parents spawned."""
        return return_year - self.total


def read_age(written: str, notation: str = "") -> Age | None:
    """Parse a scale age, as European unless `notation` is "gilbert_rich".

    Gives None for a partial age such as R.3, for an impossible one, and for two digits with no
    point when `notation` is empty, since those could be in either notation.
    """
    digits = re.fullmatch(r"([0-9])(\.?)([0-9])", written)
    if not digits or not (digits[2] or notation):
        return None
    first, second = int(digits[1]), int(digits[3])
    if notation != "gilbert_rich":
        return Age(first, second)
    return Age(second - 1, first - second) if 1 <= second <= first else None
