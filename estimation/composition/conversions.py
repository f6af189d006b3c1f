"""A line that converts one type of length to another, from fish measured both ways."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.quantities import NoEstimate
from estimation.core.sizes import Conversion

LEAST_FISH = 10


@dataclass(frozen=True)
class FittedConversion(Conversion):
    """A fitted length conversion, with its regression statistics and sample size."""

    intercept_se: float
    slope_se: float
    residual_sd: float
    r_squared: float
    fish: int


def fit_conversion(*, lengths: Sequence[float], mef: Sequence[float]) -> FittedConversion:
    """Regress mid-eye to fork length (MEF) on another type of length, by ordinary least squares.

    Assumes a straight line, with independent errors of constant variance. It needs 10 fish that
    were measured both ways (docs/postseason.md, "Composition").
    """
    x, y = np.array(lengths, dtype=float), np.array(mef, dtype=float)
    if len(x) < LEAST_FISH:
        raise NoEstimate(f"{len(x)} fish were measured both ways, and a fit needs {LEAST_FISH}")
    if not x.var() or not y.var():
        raise NoEstimate("the fish are all of one length")
    slope, intercept = (float(value) for value in np.polyfit(x, y, 1))
    squares = float(((y - intercept - slope * x) ** 2).sum())
    sd = math.sqrt(squares / (len(x) - 2))
    slope_se = sd / math.sqrt(len(x) * x.var())
    explained = 1 - squares / float(len(y) * y.var())
    intercept_se = slope_se * math.sqrt((x**2).mean())
    return FittedConversion(intercept, slope, intercept_se, slope_se, sd, explained, len(x))
