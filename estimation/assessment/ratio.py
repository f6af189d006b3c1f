"""A size class's abundance from another's, by their ratio in an unbiased sample."""

import math

from estimation.core.quantities import Estimate, NoEstimate, product_variance, skewed


def by_ratio(known: Estimate, *, of_known: float, of_wanted: float, sampled: float) -> Estimate:
    """Estimate a size class's abundance, as a known class's × their ratio in a sample.

    Follows Weller and Evans (2012, equations 3–9), with a delta-method variance for the ratio and
    Goodman's (1960) for the product. Assumes that the sample is not selective by size, and is
    independent of `known`. `of_known` and `of_wanted` are the two classes' fish among all that were
    `sampled`. The interval is lognormal.
    """
    if not of_wanted:
        raise NoEstimate("no fish of this size class was sampled on the spawning grounds")
    _require(of_known, of_known + of_wanted, sampled)
    relative = _relative_variance(of_wanted, sampled) + _relative_variance(of_known, sampled)
    return _scaled(known, of_wanted / of_known, relative + 2 / sampled)


def total_by_ratio(known: Estimate, *, of_known: float, sampled: float) -> Estimate:
    """Estimate the abundance of all sizes, as a known class's ÷ its proportion of a sample.

    Follows Weller and Evans (2012, equations 10–12), with the assumptions of `by_ratio`.
    """
    _require(of_known, of_known, sampled)
    return _scaled(known, sampled / of_known, _relative_variance(of_known, sampled))


def _require(of_known: float, counted: float, sampled: float) -> None:
    if of_known <= 0 or sampled < 2:
        raise NoEstimate(
            "too few fish of the known size class were sampled on the spawning grounds"
        )
    if counted > sampled * (1 + 1e-9):
        raise ValueError("the size classes hold more fish than were sampled")


def _relative_variance(fish: float, sampled: float) -> float:
    return max(0.0, sampled / fish - 1) / (sampled - 1)


def _scaled(known: Estimate, ratio: float, relative_variance: float) -> Estimate:
    variance = product_variance(known.estimate, known.se**2, ratio, ratio**2 * relative_variance)
    return skewed(known.estimate * ratio, math.sqrt(variance), "ratio")
