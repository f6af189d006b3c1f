"""Chapman's two-event mark-recapture estimate, with lost marks and a bootstrap interval."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from estimation.core.exact_limits import most_abundance
from estimation.core.quantities import DRAWS, SEED, Z_95, Estimate, NoEstimate, plural
from estimation.season.ledger import LostMarks
from estimation.season.observations import MIN_RECAPTURES

FEW_MISSED = 5  # unmarked fish examined, or marks not recaptured: too few to resample


def chapman(
    *,
    marked: float,
    examined: float,
    recaptured: float,
    lost: Sequence[LostMarks] = (),
    min_recaptures: int = MIN_RECAPTURES,
    seed: int = SEED,
) -> Estimate:
    """Abundance of a closed population from two sampling events (Chapman 1951; Seber 1982).

    Assumes that every fish has the same probability of capture in one of the events, or that marks
    mix fully. Also assumes that marking does not change a fish's behaviour or survival, and that
    every mark examined is recognised.

    `marked` may be fractional once marks lost downstream are taken off. Giving them as `lost`
    instead takes them off here, and carries their sampling error into the result.

    The standard error is the formula's. The interval is a percentile bootstrap of the capture
    histories (Buckland and Garthwaite 1991). Where nearly every fish examined bore a mark, or
    nearly every mark was recaptured, the bootstrap hardly varies, and the upper limit is at least
    the exact hypergeometric one.

    Raises `NoEstimate` when the counts are too few or contradict each other.
    """
    if not all(0 <= count < math.inf for count in (marked, examined, recaptured)):
        raise ValueError("marked, examined and recaptured must be 0 or more")
    lost = sorted(lost)  # the bootstrap draws for each in turn, and their order must not matter
    at_large = marked - sum(loss.expanded for loss in lost)
    _require_enough(marked, at_large, examined, recaptured, max(1, min_recaptures))

    per_mark = (examined + 1) / (recaptured + 1)
    abundance = (at_large + 1) * per_mark - 1
    variance = (at_large + 1) * per_mark * (at_large - recaptured) * (examined - recaptured)
    variance /= (recaptured + 1) * (recaptured + 2)
    of_lost = per_mark**2 * sum(loss.variance for loss in lost)
    variance += of_lost
    lower, upper = _bootstrap(abundance, at_large, examined, recaptured, tuple(lost), seed)
    if min(at_large, examined) - recaptured < FEW_MISSED:
        exact = most_abundance(at_large, examined, recaptured)
        upper = max(upper, abundance + math.hypot(exact - abundance, Z_95 * math.sqrt(of_lost)))
    return Estimate(
        abundance, math.sqrt(variance), min(lower, abundance), max(upper, abundance), "chapman"
    )


def _require_enough(
    marked: float, at_large: float, examined: float, recaptured: float, needed: int
) -> None:
    if recaptured > examined:
        raise NoEstimate(
            f"{plural(recaptured, 'recapture')} among only {examined:,.0f} fish examined"
        )
    if marked == 0:
        raise NoEstimate("no fish have been marked")
    if examined == 0:
        raise NoEstimate("no fish have been examined for marks")
    if recaptured < needed:
        raise NoEstimate(f"{plural(recaptured, 'recapture')}, and an estimate needs {needed}")
    if recaptured > at_large:
        raise NoEstimate(
            f"{plural(recaptured, 'recapture')} but only {max(at_large, 0):,.0f} marks at large; "
            "marking sheets may be missing"
        )


@lru_cache(maxsize=2048)  # most weeks of a season are untouched by one more sheet
def _bootstrap(
    abundance: float,
    at_large: float,
    examined: float,
    recaptured: float,
    lost: tuple[LostMarks, ...],
    seed: int,
) -> tuple[float, float]:
    """The 95% percentile interval, from multinomial draws of the capture histories."""
    never_seen = max(0.0, abundance - at_large - examined + recaptured)
    histories = np.array(
        [recaptured, examined - recaptured, never_seen, at_large - recaptured]
        + [loss.found for loss in lost]
        + [loss.expanded - loss.found for loss in lost],
        dtype=float,
    )
    fish = histories.sum()
    draws = np.random.default_rng(seed).multinomial(round(fish), histories / fish, size=DRAWS)
    both, examined_only = draws[:, 0], draws[:, 1]
    expansion = np.array([1 / loss.sampled_fraction for loss in lost])
    marks = both + draws[:, 3:].sum(axis=1) - draws[:, 4 : 4 + len(lost)] @ expansion
    estimates = (np.maximum(marks, both) + 1) * (both + examined_only + 1) / (both + 1) - 1
    lower, upper = np.percentile(estimates, [2.5, 97.5])
    return float(lower), float(upper)
