"""The allowable catch from a run, and each treaty party's share of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.messages import Message, note
from estimation.core.quantities import NoEstimate

REVIEW_YEARS = 3


@dataclass(frozen=True)
class Goal:
    """An escapement goal: a range, a point goal, or both."""

    lower: float | None = None
    point: float | None = None
    upper: float | None = None

    @property
    def least(self) -> float | None:
        """The escapement that meets the goal: its lower bound, or else the point goal."""
        return self.point if self.lower is None else self.lower

    def target(self, *, inseason: bool) -> float:
        """The escapement to manage for: the point goal inseason, and the midpoint preseason.

        Either stands in for the other where it is missing, and the lower bound for both.
        """
        middle = None if self.lower is None or self.upper is None else (self.lower + self.upper) / 2
        order = (self.point, middle) if inseason else (middle, self.point)
        for fish in (*order, self.lower):
            if fish is not None:
                return fish
        raise NoEstimate("the season has no escapement goal")


@dataclass(frozen=True, kw_only=True)
class Treaty:
    """The harvest-sharing terms of one or two parties, whose names key `base_catches`.

    With no parties, the allowable catch is the surplus above the goal and any test catch.
    """

    base_catches: Mapping[str, float]
    test_catch: float = 0.0
    # Pairs of an allowable catch and the first party's fish from it. The second has the rest.
    shares: Sequence[tuple[float, float]] = ()


# The Pacific Salmon Treaty's terms for large Taku Chinook, 2009–2018.
TAKU_GOAL = Goal(19_000, 25_500, 36_000)
TAKU = Treaty(
    base_catches={"U.S.": 3500, "Canada": 1500},
    test_catch=1400,
    shares=((5000, 0), (20_000, 11_000), (30_000, 17_500), (50_000, 30_500), (100_000, 63_000)),
)


@dataclass(frozen=True)
class Portion:
    """One party's part of the allowable catch, and its base catch, both in fish."""

    name: str
    share: float  # of the allowable catch
    base_catch: float


@dataclass(frozen=True)
class Allowance:
    """The allowable catch from a run, with the terms that went into it."""

    run: float
    target: float
    test_catch: float
    allowable_catch: float
    parties: tuple[Portion, ...]
    notes: tuple[Message, ...]


def allowable_catch(run: float, *, goal: Goal, treaty: Treaty, inseason: bool) -> Allowance:
    """Allowable catch = terminal run − escapement target − base catches − test fishery catch.

    Follows the Taku's treaty terms (Williams et al. 2013; docs/managers.md). The run is taken as
    known. The first party's share is interpolated in `treaty.shares`, or is equal if there are
    none. Base catches shrink in proportion where the run cannot cover both them and the goal's
    lower bound.
    """
    target, bases = goal.target(inseason=inseason), sum(treaty.base_catches.values())
    allowed = max(0.0, run - target - bases - treaty.test_catch)
    notes = []
    kept = min(1.0, max(0.0, run - (goal.least or 0)) / bases) if bases else 1.0
    if kept < 1:
        notes.append(
            note(
                "base_catches_shrink",
                "The run cannot cover the goal's lower end and the base catches, so these shrink "
                f"to {kept:.0%}.",
            )
        )
    first = allowed / max(len(treaty.base_catches), 1)
    if treaty.shares and len(treaty.base_catches) > 1:
        catches, shares = np.array(sorted({0: 0, **dict(treaty.shares)}.items()), float).T
        first = float(np.interp(allowed, catches, shares))
        if allowed > catches[-1]:
            first += float((allowed - catches[-1]) * np.diff(shares)[-1] / np.diff(catches)[-1])
            notes.append(
                note(
                    "shares_extrapolated",
                    f"The terms end at an allowable catch of {catches[-1]:,.0f}. Beyond it, the "
                    "shares go on at their last slope.",
                )
            )
    first = min(max(first, 0.0), allowed)
    parties = zip(treaty.base_catches.items(), (first, allowed - first), strict=False)
    portions = tuple(Portion(name, share, base * kept) for (name, base), share in parties)
    return Allowance(run, target, treaty.test_catch, allowed, portions, tuple(notes))


def years_under(
    escapements: Mapping[int, float], least: Mapping[int, float], last: int
) -> list[int]:
    """The consecutive years, ending with `last`, whose escapement was under the goal's lower bound.

    `REVIEW_YEARS` of them call for a review.
    """
    years: list[int] = []
    while last in escapements and last in least and escapements[last] < least[last]:
        years.insert(0, last)
        last -= 1
    return years
