"""How many fish a precision goal needs."""

import math
from collections.abc import Mapping
from statistics import NormalDist

from estimation.core.quantities import NoEstimate

_NORMAL = NormalDist()


def fish_to_examine(
    *, abundance: float, marked: float, within: float, confidence: float = 0.95
) -> int:
    """Robson and Regier's sample, for an estimate within a fraction of the true abundance.

    The two events are alike in the formula, so it also gives the marks for a number examined.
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
    """The readable sample that puts every share of an endless population within this of truth."""
    _require_fractions(within=within, confidence=confidence)
    return max(
        _NORMAL.inv_cdf((1 - confidence) / (2 * m)) ** 2 * (1 / m) * (1 - 1 / m) / within**2
        for m in range(2, 30)
    )


def scales_to_take(
    *, within: float, confidence: float = 0.95, abundance: float = math.inf, unreadable: float = 0
) -> int:
    """Thompson's sample for a population of this size, with room for scales that cannot be read."""
    if not 0 <= unreadable < 1 or abundance < 1:
        raise ValueError("unreadable must be from 0 to under 1, and abundance 1 or more")
    needed = thompson(within=within, confidence=confidence)
    return math.ceil(needed / (1 + (needed - 1) / abundance) / (1 - unreadable))


def share_out(fish: int, mean_counts: Mapping[str, float]) -> dict[str, int]:
    """A sample among streams, by their mean peak counts. The parts add up to it."""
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
