"""Exact 95% confidence limits, for samples whose variance formula gives an SE of 0."""

from bisect import bisect_left

import numpy as np
import scipy

TAIL = 0.025


def share_limits(found: float, sampled: float) -> tuple[float, float]:
    """Exact 95% limits for a binomial proportion (Clopper and Pearson 1934).

    Assumes a simple random sample. Counts may be fractional, as with an effective sample size.
    """
    missed = sampled - found
    return (
        float(scipy.special.betaincinv(found, missed + 1, TAIL)) if found > 1e-9 else 0.0,
        float(scipy.special.betaincinv(found + 1, missed, 1 - TAIL)) if missed > 1e-9 else 1.0,
    )


def count_limits(count: float) -> tuple[float, float]:
    """Exact 95% limits for the mean of a Poisson count (Garwood 1936)."""
    lower = float(scipy.special.gammaincinv(count, TAIL)) if count else 0.0
    return lower, float(scipy.special.gammaincinv(count + 1, 1 - TAIL))


def most_abundance(marks: float, examined: float, recaptured: float) -> float:
    """The exact upper 95% limit of a two-event mark-recapture abundance.

    It is the largest abundance at which this many recaptures or more have a probability of at least
    2.5%. Assumes that recaptures are hypergeometric: a closed population, sampled at random without
    replacement. The limit is at least one more than the fish seen, since no sample proves that none
    was missed. docs/postseason.md says when it is used.
    """
    seen = marks + examined - recaptured
    found = recaptured + np.arange(int(min(marks, examined) - recaptured) + 1)

    def log_choose(among: float, taken: float | np.ndarray) -> np.ndarray:
        return (
            scipy.special.gammaln(among + 1)
            - scipy.special.gammaln(taken + 1)
            - scipy.special.gammaln(among - taken + 1)
        )

    def too_many(unseen: int) -> bool:
        fish = seen + unseen
        ways = log_choose(marks, found) + log_choose(fish - marks, examined - found)
        return bool(np.exp(ways - log_choose(fish, examined)).sum() < TAIL)

    most = 2
    while not too_many(most):
        most *= 2
    return seen + max(1, bisect_left(range(most), True, key=too_many) - 1)
