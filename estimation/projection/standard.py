"""The agencies' standard projection of the terminal run, and the escapement left from it."""

import math
from statistics import NormalDist

from estimation.core.quantities import Z_80, Z_95, Estimate, NoEstimate, Projection
from estimation.projection.timing import Share
from estimation.season.observations import MIN_SHARE


def project_terminal_run(
    *,
    passage: Estimate,
    share: Share,
    marine_harvest: float = 0.0,
    marine_variance: float = 0.0,
    min_share: float = MIN_SHARE,
) -> Projection:
    """The fish accounted for so far, divided by the share of the run usually past by now."""
    if share.mean < min_share or share.mean == 0:
        raise NoEstimate(
            f"{share.mean:.1%} of the run is usually past by this date, "
            f"and a projection needs {min_share:.0%}"
        )
    so_far = passage.estimate + marine_harvest
    if so_far <= 0:
        raise NoEstimate("no fish have passed yet")
    relative_variance = (passage.se**2 + marine_variance) / so_far**2
    relative_variance += share.variance / share.mean**2
    return lognormal(so_far / share.mean, math.sqrt(relative_variance), "standard")


def lognormal(estimate: float, cv: float, method: str) -> Projection:
    """A projection with lognormal intervals about `estimate`."""
    sigma = _sigma(cv)
    lower, upper, lower_80, upper_80 = (
        estimate * math.exp(z * sigma) for z in (-Z_95, Z_95, -Z_80, Z_80)
    )
    return Projection(estimate, estimate * cv, lower, upper, method, lower_80, upper_80)


def project_escapement(run: Projection, *, harvest: float) -> Projection:
    """What reaches the spawning grounds if no more is caught."""
    if harvest >= run.estimate:
        raise NoEstimate(
            f"the harvest so far ({harvest:,.0f}) is as large as the projected run "
            f"({run.estimate:,.0f})"
        )
    lower, upper, lower_80, upper_80 = (
        max(0.0, bound - harvest) for bound in (run.lower, run.upper, run.lower_80, run.upper_80)
    )
    return Projection(run.estimate - harvest, run.se, lower, upper, run.method, lower_80, upper_80)


def chance_of_at_least(run: Projection, fish: float) -> float:
    """The chance that a lognormal projection comes to `fish` or more."""
    if fish <= 0 or run.se == 0:
        return float(run.estimate >= fish)
    return NormalDist().cdf(math.log(run.estimate / fish) / _sigma(run.se / run.estimate))


def _sigma(cv: float) -> float:
    return math.sqrt(math.log1p(cv**2))
