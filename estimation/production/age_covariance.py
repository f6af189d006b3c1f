"""The covariance among one year's numbers at age, which are all shares of one estimate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

Figure = tuple[float, float]  # fish, and their standard error
SAME_TOTAL = 0.05  # how far a total can be from the ages' sum, and still be of the same fish
LEAST_CONTRAST = 1.5  # largest age ÷ smallest, to separate the total's error from sampling error


@dataclass(frozen=True)
class AgeCovariance:
    """The covariance of two ages is `relative` times the product of their numbers."""

    relative: float = 0.0
    inferred: bool = False  # from the ages' own SEs, as the total's SE was not available


def age_covariance(ages: Sequence[Figure], totals: Iterable[Figure] = ()) -> AgeCovariance:
    """Estimate the covariance among ages that gives their sum the CV of the year's total.

    The total is the nearest of `totals` within 5% of the sum. With none, its CV is inferred from
    the ages' SEs, and the covariance is then never negative. Assumes one relative covariance for
    every pair of ages. The method is the project's own (docs/production.md, "Brood tables").
    """
    ages = [(fish, se) for fish, se in ages if fish > 0]
    if len(ages) < 2 or not any(se for _, se in ages):
        return AgeCovariance()
    whole, own = sum(fish for fish, _ in ages), sum(se**2 for _, se in ages)
    pairs = whole**2 - sum(fish**2 for fish, _ in ages)
    same = [(abs(n - whole), se / n) for n, se in totals if abs(n - whole) <= SAME_TOTAL * whole]
    if same:
        return AgeCovariance(((min(same)[1] * whole) ** 2 - own) / pairs)
    se = min(_shared_cv(ages, whole) * whole, sum(se for _, se in ages))
    return AgeCovariance(max(se**2 - own, 0.0) / pairs, inferred=True)


def _shared_cv(ages: Sequence[Figure], whole: float) -> float:
    """Infer the total's CV, by fitting CV² = CV²(total) + (1 − p)/(pn) to the ages' shares p.

    Where the shares are too alike for a fit, the smallest of the ages' CVs is used.
    """
    fish, errors = np.array([one for one in ages if one[1]]).T
    squared = (errors / fish) ** 2
    if fish.max() < LEAST_CONTRAST * fish.min():
        return math.sqrt(squared.min())
    terms = np.transpose([np.ones(len(fish)), whole / fish - 1])
    return math.sqrt(scipy.optimize.nnls(terms / squared[:, None], np.ones(len(fish)))[0][0])
