"""The agencies' standard inseason projection of the terminal run and the escapement."""

import math
from statistics import NormalDist

from estimation.core.quantities import Z_80, Z_95, Estimate, NoEstimate, Projection, log_sd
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
    """Project the terminal run: (passage + marine harvest) ÷ the cumulative proportion of the run.

    This is the agencies' method (docs/methods.md, "The standard projection"). `share` is the mean
    and variance of the cumulative proportion by this date in earlier years. Assumes that this
    year's timing is a draw from theirs, and that passage, harvest and timing have independent
    errors. The squared CVs add, and the intervals are lognormal.
    """
    if share.mean < min_share or share.mean == 0:
        raise NoEstimate(
            f"the cumulative proportion of the run averages {share.mean:.1%} by this date, "
            f"and an inseason projection needs {min_share:.0%}"
        )
    so_far = passage.estimate + marine_harvest
    if so_far <= 0:
        raise NoEstimate("no fish have passed yet")
    relative_variance = (passage.se**2 + marine_variance) / so_far**2
    relative_variance += share.variance / share.mean**2
    return lognormal(so_far / share.mean, math.sqrt(relative_variance), "standard")


def lognormal(estimate: float, cv: float, method: str) -> Projection:
    """A projection with lognormal 80% and 95% intervals, whose median is `estimate`."""
    sigma = log_sd(cv)
    lower, upper, lower_80, upper_80 = (
        estimate * math.exp(z * sigma) for z in (-Z_95, Z_95, -Z_80, Z_80)
    )
    return Projection(estimate, estimate * cv, lower, upper, method, lower_80, upper_80)


def project_escapement(run: Projection, *, harvest: float) -> Projection:
    """Project the escapement if no more fish are caught: the run less a harvest taken as known."""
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
    """The probability that the run is `fish` or more, for a lognormal projection."""
    if fish <= 0 or run.se == 0:
        return float(run.estimate >= fish)
    return NormalDist().cdf(math.log(run.estimate / fish) / log_sd(run.se / run.estimate))
