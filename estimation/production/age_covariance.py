"""How the errors of one year's ages go together, since each is a share of one total."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

Figure = tuple[float, float]  # fish, and their standard error
SAME_TOTAL = 0.05  # how far a total can be from the ages' sum, and still be of the same fish
LEAST_CONTRAST = 1.5  # between the largest age and the smallest, to tell the two errors apart


@dataclass(frozen=True)
class AgeCovariance:
    """The covariance of two ages is `relative` times the product of their numbers."""

    relative: float = 0.0
    inferred: bool = False  # from the ages' own errors, for want of the total's


def age_covariance(ages: Sequence[Figure], totals: Iterable[Figure] = ()) -> AgeCovariance:
    """The covariance that gives the ages' sum the CV of their total.

    That is the nearest of `totals` that is of the same fish. With none, the CV is inferred, and an
    inference never makes the error smaller than that of independent ages.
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
    """An age's CV² is the total's CV², plus (1 − p)/(pn) for its share p of a sample of n.

    The total's CV is fitted to that. Where it cannot be, the least of the ages' CVs bounds it.
    """
    fish, errors = np.array([one for one in ages if one[1]]).T
    squared = (errors / fish) ** 2
    if fish.max() < LEAST_CONTRAST * fish.min():
        return math.sqrt(squared.min())
    terms = np.transpose([np.ones(len(fish)), whole / fish - 1])
    return math.sqrt(nnls(terms / squared[:, None], np.ones(len(fish)))[0][0])
