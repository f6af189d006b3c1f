"""Exact 95% limits, for the samples whose formula gives a standard error of 0."""

import math
from bisect import bisect_left

from scipy.special import betaincinv, gammaincinv

TAIL = 0.025


def share_limits(found: float, sampled: float) -> tuple[float, float]:
    """Clopper and Pearson's limits for a share."""
    missed = sampled - found
    return (
        float(betaincinv(found, missed + 1, TAIL)) if found > 1e-9 else 0.0,
        float(betaincinv(found + 1, missed, 1 - TAIL)) if missed > 1e-9 else 1.0,
    )


def count_limits(count: float) -> tuple[float, float]:
    """Garwood's limits for the mean of a Poisson count."""
    lower = float(gammaincinv(count, TAIL)) if count else 0.0
    return lower, float(gammaincinv(count + 1, 1 - TAIL))


def most_with_full_overlap(marked: float, examined: float) -> float:
    """The largest population in which the smaller sample could lie wholly within the larger.

    It is at least one fish more than the larger sample.
    """
    few, many = sorted((marked, examined))

    def log_ways(fish: float) -> float:
        return math.lgamma(fish + 1) - math.lgamma(fish - few + 1)

    def too_unlikely(unseen: int) -> bool:
        return log_ways(many) - log_ways(many + unseen) < math.log(TAIL)

    return many + max(1, bisect_left(range(math.ceil(many / TAIL) + 2), True, key=too_unlikely) - 1)
