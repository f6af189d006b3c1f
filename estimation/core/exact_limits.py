"""Exact 95% limits, for the samples whose formula gives a standard error of 0."""

from bisect import bisect_left

import numpy as np
from scipy.special import betaincinv, gammaincinv, gammaln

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


def most_abundance(marks: float, examined: float, recaptured: float) -> float:
    """The largest abundance at which so many recaptures, or more, have a chance of 2.5%.

    It is at least one fish more than were seen, since no sample proves that none was missed.
    """
    seen = marks + examined - recaptured
    found = recaptured + np.arange(int(min(marks, examined) - recaptured) + 1)

    def log_ways(among: float, taken: float | np.ndarray) -> np.ndarray:
        return gammaln(among + 1) - gammaln(taken + 1) - gammaln(among - taken + 1)

    def too_many(unseen: int) -> bool:
        fish = seen + unseen
        ways = log_ways(marks, found) + log_ways(fish - marks, examined - found)
        return bool(np.exp(ways - log_ways(fish, examined)).sum() < TAIL)

    most = 2
    while not too_many(most):
        most *= 2
    return seen + max(1, bisect_left(range(most), True, key=too_many) - 1)
