"""What a further harvest would do to the chance of meeting the goal."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimation.core.quantities import NoEstimate
from estimation.harvest.allowance import Goal
from estimation.projection.distribution import chance_below, percentile


@dataclass(frozen=True)
class Chances:
    below: float
    within: float
    above: float


def chances(percentiles: Sequence[float], *, harvest: float, goal: Goal) -> Chances:
    """Of the escapement, from the run's percentiles and the whole season's harvest."""
    below = chance_below(percentiles, _least(goal) + harvest)
    above = 0.0 if goal.upper is None else 1 - chance_below(percentiles, goal.upper + harvest)
    return Chances(below, 1 - below - above, above)


def largest_harvest(
    percentiles: Sequence[float], *, harvest: float, goal: Goal, chance: float
) -> float:
    """The most that can be taken beyond `harvest`, with this chance of reaching the goal."""
    if not 0.01 <= chance <= 0.99:
        raise ValueError("the chance is from 0.01 to 0.99")
    return max(0.0, percentile(percentiles, 1 - chance) - _least(goal) - harvest)


def _least(goal: Goal) -> float:
    if goal.least is None:
        raise NoEstimate("the season has no escapement goal")
    return goal.least
