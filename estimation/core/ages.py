"""Scale ages, in European and Gilbert-Rich notation."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Age:
    freshwater: int
    ocean: int

    def __str__(self) -> str:
        return f"{self.freshwater}.{self.ocean}"

    @property
    def total(self) -> int:
        return self.freshwater + self.ocean + 1

    def brood_year(self, return_year: int) -> int:
        return return_year - self.total


def read_age(written: str, notation: str = "") -> Age | None:
    """The age, or None if half is unreadable or two bare digits have no `notation`."""
    digits = re.fullmatch(r"([0-9])(\.?)([0-9])", written)
    if not digits or not (digits[2] or notation):
        return None
    first, second = int(digits[1]), int(digits[3])
    if notation != "gilbert_rich":
        return Age(first, second)
    return Age(second - 1, first - second) if 1 <= second <= first else None
