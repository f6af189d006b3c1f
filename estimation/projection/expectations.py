"""The prior for a run's size, from the preseason forecast or from recent runs.

The methods are the project's own: see docs/projection.md.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.quantities import log_sd

# Defaults that a short record is shrunk toward, and their weights in years.
USUAL_YEARS = 3
USUAL_SIGMA = 0.35  # of the log of a run, about its forecast or its recent mean
USUAL_MEMORY, MEMORY_YEARS = 0.4, 10  # the lag-1 autocorrelation of log runs
RECENT_YEARS = 20


@dataclass(frozen=True)
class Expectation:
    """A prior for the run: its median, the SD of its log, and its source in words."""

    median: float
    sigma: float
    source: str


def from_forecast(forecast: float, cv: float | None, errors: Sequence[float] = ()) -> Expectation:
    """The prior from a preseason forecast, which is taken as a median with lognormal error.

    A forecast with a CV is used as given. Otherwise its bias and SD are estimated from `errors`,
    the ln(actual ÷ forecast) of earlier years, assuming that this year's error is like theirs.
    """
    if cv:
        return Expectation(forecast, log_sd(cv), "the forecast")
    bias, sigma = learned_error(errors)
    moved = f", moved by {math.expm1(bias):+.0%} for its errors in earlier years" * bool(errors)
    return Expectation(forecast * math.exp(bias), sigma, f"the forecast{moved}")


def from_recent_runs(runs: Mapping[int, float], year: int) -> Expectation | None:
    """The prior from an AR(1) model of the last 20 years' log runs, or None if there are none.

    Assumes that the log runs are stationary. Their autocorrelation is shrunk toward 0.4 and is
    never negative, so the median lies between their geometric mean and the latest run.
    """
    known = sorted(y for y, run in runs.items() if year - RECENT_YEARS <= y < year and run > 0)
    if not known:
        return None
    logs = np.log([runs[y] for y in known])
    deviations = logs - logs.mean()
    adjacent = np.diff(known) == 1
    seen = deviations[1:][adjacent] @ deviations[:-1][adjacent] / (deviations @ deviations or 1)
    pairs = int(adjacent.sum())
    phi = max(0.0, (pairs * seen + MEMORY_YEARS * USUAL_MEMORY) / (pairs + MEMORY_YEARS))
    phi **= year - known[-1]
    median = math.exp(logs.mean() + phi * deviations[-1])
    return Expectation(median, _sigma(deviations) * math.sqrt(1 - phi**2), "recent runs")


def learned_error(errors: Sequence[float], usual: float = USUAL_SIGMA) -> tuple[float, float]:
    """The bias and the SD of prediction, from other years' ln(actual ÷ predicted).

    The bias is shrunk toward 0 with the weight of one year, and the SD toward `usual` with three.
    """
    if not errors:
        return 0.0, usual
    bias = sum(errors) / (len(errors) + 1)  # as if one more year had had none
    return bias, _sigma(np.array(errors) - bias, usual)


def _sigma(deviations: np.ndarray, usual: float = USUAL_SIGMA) -> float:
    years = len(deviations)
    variance = (deviations @ deviations + USUAL_YEARS * usual**2) / (years - 1 + USUAL_YEARS)
    return math.sqrt(variance * (1 + 1 / years))
