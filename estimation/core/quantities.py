"""Estimates with their errors and intervals, and helpers to combine and describe them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Z_95 = NormalDist().inv_cdf(0.975)
Z_80 = NormalDist().inv_cdf(0.90)
Array = NDArray[np.float64]
DRAWS = 10_000
SEED = 1951


class NoEstimate(ValueError):
    """The data cannot give this quantity. The message says what is lacking."""


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and 95% interval."""

    estimate: float
    se: float
    lower: float
    upper: float
    method: str

    def plus(self, fish: float, *, variance: float = 0.0, method: str) -> "Estimate":
        """This estimate plus an independent number of fish, such as a harvest.

        The variances add. The interval keeps its skew: each side is combined in quadrature with the
        added term's normal margin.
        """
        centre = self.estimate + fish
        margin = Z_95 * math.sqrt(variance)
        return replace(
            self,
            estimate=centre,
            se=math.sqrt(self.se**2 + variance),
            lower=max(0.0, centre - math.hypot(self.estimate - self.lower, margin)),
            upper=centre + math.hypot(self.upper - self.estimate, margin),
            method=method,
        )


@dataclass(frozen=True)
class Projection(Estimate):
    """A projection or forecast of a whole season's value, with an 80% interval as well."""

    lower_80: float
    upper_80: float


def log_sd(cv: float) -> float:
    """The SD of the log of a lognormal quantity with this CV."""
    return math.sqrt(math.log1p(cv**2))


def skewed(estimate: float, se: float, method: str) -> Estimate:
    """An estimate with a lognormal 95% interval, as suits a product or a ratio."""
    spread = math.exp(Z_95 * log_sd(se / estimate)) if estimate > 0 else 1.0
    return Estimate(estimate, se, estimate / spread, estimate * spread, method)


def symmetric(estimate: float, se: float, method: str, *, most: float = math.inf) -> Estimate:
    """An estimate with a normal 95% interval, truncated at 0 and at `most`."""
    margin = Z_95 * se
    return Estimate(estimate, se, max(0.0, estimate - margin), min(most, estimate + margin), method)


def total_of(parts: Sequence[Estimate], method: str) -> Estimate:
    """The sum of independent estimates. Each side of the interval adds in quadrature."""
    total = sum(part.estimate for part in parts)
    return Estimate(
        total,
        math.hypot(*(part.se for part in parts)),
        total - math.hypot(*(part.estimate - part.lower for part in parts)),
        total + math.hypot(*(part.upper - part.estimate for part in parts)),
        method,
    )


def product_variance(x: float, x_variance: float, y: float, y_variance: float) -> float:
    """The estimated variance of a product of two independent estimates (Goodman 1960).

    This is the unbiased form, which subtracts the product of the variances. It is floored at 0.
    """
    return max(0.0, x**2 * y_variance + y**2 * x_variance - x_variance * y_variance)


def listed(names: Sequence[object]) -> str:
    """Names as a list in prose: `Nakina, Nahlin and Kowatua`."""
    *first, last = [str(name) for name in names] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def p_value(p: float) -> str:
    """A p-value formatted for a sentence: `p = 0.037`."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def plural(number: float, noun: str) -> str:
    """A count with its noun: `1 recapture`, `3 recaptures`."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
