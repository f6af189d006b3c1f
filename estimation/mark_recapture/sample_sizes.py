"""Sample sizes for a given precision of abundance or of age composition."""

import math
from collections.abc import Mapping
from statistics import NormalDist

from estimation.core.quantities import NoEstimate

_NORMAL = NormalDist()


def fish_to_examine(
    *, abundance: float, marked: float, within: float, confidence: float = 0.95
) -> int:
    """The fish to examine for a Petersen estimate of given precision (Robson and Regier 1964).

    The estimate is to be within the fraction `within` of the true abundance, with probability
    `confidence`. Assumes one pooled estimate, and a normal approximation to the hypergeometric
    recaptures. The formula is symmetric in the two events, so it also gives the marks needed for a
    number examined.
    """
    _require_fractions(within=within, confidence=confidence)
    if not 0 < marked < abundance or abundance < 2:
        raise NoEstimate("the marks must be more than none, and fewer than the abundance")
    low, high = 0.0, 10 / within  # bounds on √D
    for _ in range(60):
        root = (low + high) / 2
        reach = within * root
        covered = _NORMAL.cdf(reach / (1 - within)) - _NORMAL.cdf(-reach / (1 + within))
        low, high = (root, high) if covered < confidence else (low, root)
    return round(abundance / (1 + marked * (abundance - 1) / (root**2 * (abundance - marked))))


def thompson(*, within: float, confidence: float = 0.95) -> float:
    """The sample size to estimate all multinomial proportions at once (Thompson 1987).

    Every proportion is to be within ±`within` of the truth, with joint probability `confidence`,
    for the worst case of true proportions. Assumes a random sample from an infinite population.
    """
    _require_fractions(within=within, confidence=confidence)
    return max(
        _NORMAL.inv_cdf((1 - confidence) / (2 * m)) ** 2 * (1 / m) * (1 - 1 / m) / within**2
        for m in range(2, 30)
    )


def scales_to_take(
    *, within: float, confidence: float = 0.95, abundance: float = math.inf, unreadable: float = 0
) -> int:
    """The fish to sample for age composition (Thompson 1987), as in Johnson and Sanguinetti (2015).

    Applies a finite population correction for `abundance`, and inflates the sample for the fraction
    of scales that are `unreadable`, which is assumed not to depend on age.
    """
    if not 0 <= unreadable < 1 or abundance < 1:
        raise ValueError("unreadable must be from 0 to under 1, and abundance 1 or more")
    needed = thompson(within=within, confidence=confidence)
    return math.ceil(needed / (1 + (needed - 1) / abundance) / (1 - unreadable))


def share_out(fish: int, mean_counts: Mapping[str, float]) -> dict[str, int]:
    """Allocate a sample among streams in proportion to mean peak count, by largest remainder."""
    total = sum(mean_counts.values())
    if not total:
        raise NoEstimate("no stream has a peak count")
    exact = {stream: fish * count / total for stream, count in mean_counts.items()}
    parts = {stream: math.floor(share) for stream, share in exact.items()}
    for stream in sorted(exact, key=lambda one: parts[one] - exact[one])[
        : fish - sum(parts.values())
    ]:
        parts[stream] += 1
    return parts


def _require_fractions(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < 1:
            raise ValueError(f"{name} is a fraction between 0 and 1")
