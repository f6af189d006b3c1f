"""The inseason projection as a posterior distribution of the run, on a grid of its log."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from estimation.core.quantities import Z_80, Array, NoEstimate, Projection
from estimation.projection.expectations import Expectation
from estimation.projection.run_shape import ShareBelief

STEP = 0.002
MOST_LOG_RATIO = 12.0  # of the run to the fish so far
PRIOR_DF = 5
METHOD = "blend"  # the released name of this model in stored results
PERCENTS = np.arange(1, 100)
_LEVELS = np.array([0.025, 0.975, *PERCENTS / 100])


@dataclass(frozen=True)
class Run:
    """A projection of the run, with its 1st to 99th percentiles. Its estimate is the median."""

    projection: Projection
    percentiles: tuple[float, ...]


def project_run(
    *,
    so_far: float,
    sigma: float = 0.0,
    share: ShareBelief | None = None,
    expected: Expectation | None = None,
    at_least: float = 0.0,
) -> Run:
    """Project the run from the fish to date, the cumulative proportion of the run, and a prior.

    The model is the project's own (docs/projection.md). Assumes that the three are independent.
    `so_far` has lognormal error, with SD `sigma` on the log scale. `share` is the distribution of
    the cumulative proportion; with none, `so_far` estimates the whole run.

    `expected` gives a Student's t prior on the log of the run, whose heavy tails let the data
    override a poor forecast. With none, the prior is flat on the log. The posterior is truncated
    below at `at_least`, the fish already seen.
    """
    reach = math.ceil(5 * sigma / STEP)
    likelihood = np.ones(1)
    if share:
        most = max(
            MOST_LOG_RATIO, math.log(expected.median / max(so_far, 0.5)) + 4 if expected else 0
        )
        reached = share.chance_of_at_least(np.exp(-np.arange(STEP / 2, most, STEP)))
        likelihood = np.diff(reached, prepend=0)
    if reach:
        error = np.exp(-((np.arange(-reach, reach + 1) * STEP / sigma) ** 2) / 2)
        likelihood = np.convolve(likelihood, error)
    logs = math.log(max(so_far, 0.5)) + STEP * (np.arange(len(likelihood)) - reach)
    weights = likelihood * _prior(logs, expected) if expected else likelihood
    return _summary(logs, weights, max(at_least, 0 if reach else so_far))


def expected_alone(expected: Expectation, *, at_least: float = 0.0) -> Run:
    """The projection before any inseason data: the prior alone, truncated below at `at_least`."""
    logs = math.log(expected.median) + expected.sigma * np.linspace(-12, 12, 4001)
    return _summary(logs, _prior(logs, expected), at_least)


def chance_below(percentiles: Sequence[float], fish: float) -> float:
    """The probability that the run is under `fish`, interpolated in its 99 percentiles.

    Beyond the first and last percentiles, it is given as 0.5% and 99.5%.
    """
    if fish <= percentiles[0]:
        return 0.005 if fish > 0 else 0.0
    return float(np.interp(fish, percentiles, PERCENTS / 100, right=0.995))


def percentile(percentiles: Sequence[float], chance: float) -> float:
    """The run's quantile at probability `chance`, interpolated in its 99 percentiles."""
    return float(np.interp(chance, PERCENTS / 100, percentiles))


def _prior(logs: Array, expected: Expectation) -> Array:
    """The prior density: Student's t on the log, scaled to the lognormal's 80% interval."""
    scale = expected.sigma * Z_80 / scipy.special.stdtrit(PRIOR_DF, 0.9)
    distance = (logs - math.log(expected.median)) / scale
    return (1 + distance**2 / PRIOR_DF) ** (-(PRIOR_DF + 1) / 2)


def _summary(logs: Array, weights: Array, at_least: float) -> Run:
    step = logs[1] - logs[0] if len(logs) > 1 else 0.0
    weights = np.where(np.exp(logs + step / 2 + 1e-9) >= at_least, weights, 0)
    if not weights.sum() > 0:
        raise NoEstimate(f"the {at_least:,.0f} fish already seen are more than the data allow")
    edges = np.append(logs[0] - step / 2, logs + step / 2)
    passed = np.append(0, weights.cumsum()) / weights.sum()
    lower, upper, *points = np.maximum(np.exp(np.interp(_LEVELS, passed, edges)), at_least).tolist()
    median, lower_80, upper_80 = points[49], points[9], points[89]
    # The SE is taken from the 80% interval, since the heavy tails would dominate the posterior SD.
    se = median * math.log(upper_80 / lower_80) / (2 * Z_80)
    return Run(Projection(median, se, lower, upper, METHOD, lower_80, upper_80), tuple(points))
