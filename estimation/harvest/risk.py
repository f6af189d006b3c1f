"""The effect of further harvest on the probability of meeting the escapement goal."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimation.core.quantities import NoEstimate
from estimation.harvest.allowance import Goal
from estimation.projection.distribution import chance_below, percentile


@dataclass(frozen=True)
class Chances:
    """The probabilities that escapement falls below, within and above the goal's range."""

    below: float
    within: float
    above: float


def chances(percentiles: Sequence[float], *, harvest: float, goal: Goal) -> Chances:
    """The probabilities of missing, meeting and exceeding the goal, at this season's harvest.

    `percentiles` are the run's 1st to 99th. Escapement is the run less `harvest`, which is the
    whole season's and is taken as known.
    """
    below = chance_below(percentiles, _least(goal) + harvest)
    above = 0.0 if goal.upper is None else 1 - chance_below(percentiles, goal.upper + harvest)
    return Chances(below, 1 - below - above, above)


def largest_harvest(
    percentiles: Sequence[float], *, harvest: float, goal: Goal, chance: float
) -> float:
    """The most that can be taken beyond `harvest`, leaving probability `chance` of the goal."""
    if not 0.01 <= chance <= 0.99:
        raise ValueError("the chance is from 0.01 to 0.99")
    return max(0.0, percentile(percentiles, 1 - chance) - _least(goal) - harvest)


def _least(goal: Goal) -> float:
    if goal.least is None:
        raise NoEstimate("the season has no escapement goal")
    return goal.least
