"""How many fish of an estimate a doubt about the data could affect."""

from collections.abc import Iterable
from dataclasses import dataclass

NUMBERS = ("fish", "marked", "examined", "recaptured", "surveyed")


@dataclass(frozen=True, kw_only=True)
class Stake:
    """The numbers of the managed size class that are in doubt."""

    fish: float = 0.0  # counted, harvested or killed
    marked: float = 0.0
    examined: float = 0.0
    recaptured: float = 0.0
    surveyed: float = 0.0
    # The numbers then tell only which estimates it bears on, and not how far.
    unknown: bool = False

    @classmethod
    def of_all(cls, stakes: Iterable["Stake"]) -> "Stake":
        """The sum of several stakes, which is unknown if any of them is."""
        every = list(stakes)
        sums = {name: sum(getattr(one, name) for one in every) for name in NUMBERS}
        return cls(**sums, unknown=any(one.unknown for one in every))


NOTHING = Stake()


@dataclass(frozen=True, kw_only=True)
class Worth:
    """How many fish of an estimate each kind of record represents: 0 if it is not used."""

    marked: float = 0.0
    examined: float = 0.0
    recaptured: float = 0.0
    surveyed: float = 0.0
    fish: float = 1.0

    def of(self, stake: Stake) -> float:
        """The approximate number of fish by which a stake could change the estimate.

        Errors in marks, fish examined and recaptures partly offset one another, so only the largest
        of the three counts.
        """
        fish, *marks, surveyed = (getattr(self, n) * abs(getattr(stake, n)) for n in NUMBERS)
        return fish + max(marks) + surveyed
