"""Maximum sustained yield (MSY) and related reference points of a Ricker curve.

`productivity` is ln α', which is ln α corrected for lognormal error. Arguments typed `Any` take one
curve's value, or an array of draws.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from estimation.core.messages import Message, warning
from estimation.core.quantities import Array

LEVELS = (0.7, 0.8, 0.9)
WEAK_DENSITY_DEPENDENCE = "weak_density_dependence"


def u_msy(productivity: Any) -> Any:
    """The exploitation rate at MSY: 1 − W(e^(1 − ln α')), with Lambert's W (Scheuerell 2016)."""
    return 1 - scipy.special.wrightomega(1 - productivity)


def s_msy(productivity: Any, beta: Any) -> Any:
    """The spawners that give MSY: U_msy ÷ β, which is exact (Scheuerell 2016)."""
    return u_msy(productivity) / beta


def share_of_msy(spawners: Any, productivity: Any, beta: Any) -> Any:
    """The expected yield from this many spawners, as a fraction of MSY."""

    def scaled(fish: Any) -> Any:
        return fish * (np.exp(-beta * fish) - np.exp(-productivity))

    return scaled(spawners) / scaled(s_msy(productivity, beta))


def yield_range(productivity: float, beta: float, share: float) -> tuple[float, float]:
    """The least and the most spawners whose expected yield is at least `share` of MSY."""

    def short(fish: float) -> float:
        return share_of_msy(fish, productivity, beta) - share

    best = s_msy(productivity, beta)
    return scipy.optimize.brentq(short, 0, best), scipy.optimize.brentq(
        short, best, productivity / beta
    )


@dataclass(frozen=True)
class Curves:
    """Draws of the Ricker curve's parameters, from a bootstrap or a posterior."""

    productivity: Sequence[float]
    beta: Sequence[float]

    def chances(self, spawners: Sequence[float] | Array, level: float) -> list[float]:
        """The probability of a yield of at least `level` of MSY, at each number of spawners.

        A draw that has no MSY counts as falling short.
        """
        productivity, beta = np.array(self.productivity), np.array(self.beta)
        sound = (productivity > 1e-6) & (beta > 0)
        shares = share_of_msy(np.array(spawners, float)[:, None], productivity[sound], beta[sound])
        return ((shares >= level).sum(axis=1) / len(beta)).tolist()


def weak_evidence(*, spawners: Array, optimum: float, lower: float, upper: float) -> list[str]:
    """The reasons, if any, why the data say too little about density dependence to set a goal.

    `optimum` is S_msy, and `lower` and `upper` its 95% limits. The thresholds are the project's own
    (docs/production.md, "The goal").
    """
    contrast = spawners.max() / spawners.min()
    reasons = {
        f"the largest escapement is only {contrast:.1f} times the smallest": contrast < 3,
        "S_msy lies beyond every escapement that has been seen": optimum > spawners.max(),
        f"the interval of S_msy runs from {lower:,.0f} to {upper:,.0f}": upper > 4 * lower,
    }
    return [reason for reason, holds in reasons.items() if holds]


def little_said(reasons: Sequence[str]) -> tuple[Message, ...]:
    """One warning of weak density dependence that lists `reasons`, or none if there are none."""
    words = f"The data say little about density dependence: {'; '.join(reasons)}."
    return (warning(WEAK_DENSITY_DEPENDENCE, words, fish=0),) if reasons else ()


def watershed_s_msy(*, area: float, intercept: float, slope: float) -> float:
    """Predict S_msy from watershed area: ln S_msy = a + b ln(area) (Parken et al. 2006).

    The user gives the coefficients. Assumes that the stock is like the Chinook stocks that they
    were fitted to, and that `area` is in the same unit. There is no estimate of error.
    """
    return float(np.exp(np.clip(intercept + slope * np.log(area), -50, 50)))
