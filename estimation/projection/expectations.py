"""What is expected of a run before its fish are seen, and what earlier years say of errors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

# What stands in for the years that a short record lacks, and how many years it counts for.
USUAL_YEARS = 3
USUAL_SIGMA = 0.35  # of the log of a run, about its forecast or its recent mean
USUAL_MEMORY, MEMORY_YEARS = 0.4, 10  # the correlation of one year's run with the next
RECENT_YEARS = 20


@dataclass(frozen=True)
class Expectation:
    """A run's median, and the standard deviation of its log."""

    median: float
    sigma: float
    source: str


def from_forecast(forecast: float, cv: float | None, errors: Sequence[float] = ()) -> Expectation:
    """One with a CV is taken as it is. Otherwise its bias and spread are those of past `errors`."""
    if cv:
        return Expectation(forecast, math.sqrt(math.log1p(cv**2)), "the forecast")
    bias, sigma = learned_error(errors)
    moved = f", moved by {math.expm1(bias):+.0%} for its errors in earlier years" * bool(errors)
    return Expectation(forecast * math.exp(bias), sigma, f"the forecast{moved}")


def from_recent_runs(runs: Mapping[int, float], year: int) -> Expectation | None:
    """Their mean, drawn toward the latest run as far as this river's runs follow one another."""
    known = sorted(y for y, run in runs.items() if year - RECENT_YEARS <= y < year and run > 0)
    if not known:
        return None
    logs = np.log([runs[y] for y in known])
    apart = logs - logs.mean()
    follows = np.diff(known) == 1
    seen = apart[1:][follows] @ apart[:-1][follows] / (apart @ apart or 1)
    pairs = int(follows.sum())
    memory = max(0.0, (pairs * seen + MEMORY_YEARS * USUAL_MEMORY) / (pairs + MEMORY_YEARS))
    memory **= year - known[-1]
    median = math.exp(logs.mean() + memory * apart[-1])
    return Expectation(median, _sigma(apart) * math.sqrt(1 - memory**2), "recent runs")


def learned_error(errors: Sequence[float], usual: float = USUAL_SIGMA) -> tuple[float, float]:
    """The bias and the spread to expect, from the logs of other years' truth over their guess."""
    if not errors:
        return 0.0, usual
    bias = sum(errors) / (len(errors) + 1)  # as if one more year had had none
    return bias, _sigma(np.array(errors) - bias, usual)


def _sigma(apart: np.ndarray, usual: float = USUAL_SIGMA) -> float:
    years = len(apart)
    variance = (apart @ apart + USUAL_YEARS * usual**2) / (years - 1 + USUAL_YEARS)
    return math.sqrt(variance * (1 + 1 / years))
