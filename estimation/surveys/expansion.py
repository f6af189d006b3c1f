"""The factor that expands a peak survey count to an escapement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from estimation.core.exact_limits import count_limits
from estimation.core.messages import Message, warning
from estimation.core.quantities import Estimate, NoEstimate, plural

METHOD = "expansion"
LEAST_YEARS = 3
MOST_CV = 0.20


@dataclass(frozen=True)
class Paired:
    """A year with both a peak count and a direct estimate of abundance. A weir count's SE is 0."""

    year: int
    peak_count: float
    abundance: float
    se: float = 0.0


def expansion_factor(years: Sequence[Paired]) -> Estimate:
    """Estimate the expansion factor: the mean of abundance ÷ peak count, with its SE of prediction.

    Follows Weller and Evans (2012, equations 13–15, and their appendix on expansion factors). Where
    abundances have SEs, the variance is a closed form for that report's bootstrap. Assumes that the
    years' factors are independent draws from one distribution, whatever the abundance, and that
    survey methods do not change.

    The interval is lognormal, with Student's t on one degree of freedom fewer than the years
    (docs/postseason.md). Where the years agree exactly, it allows for Poisson error in the counts.
    """
    if any(one.peak_count <= 0 for one in years):
        raise ValueError("each year's peak count must be above 0")
    if (k := len(years)) < 2:
        raise NoEstimate(f"{plural(k, 'year')} with a count and a direct estimate, and it needs 2")
    factors = np.array([one.abundance / one.peak_count for one in years])
    measurement = np.mean([(one.se / one.peak_count) ** 2 for one in years])
    if measurement:  # the limit of the agencies' bootstrap
        variance = factors.var() * (1 + 1 / k) + measurement / k * (2 - 1 / k)
    else:
        variance = factors.var(ddof=1) * (1 + 1 / k)
    mean, se = float(factors.mean()), math.sqrt(variance)
    squared_cv = (se / mean) ** 2 if mean else 0.0
    if squared_cv < 1e-18:
        se, squared_cv = 0.0, float(np.mean([1 / one.peak_count for one in years])) * (1 + 1 / k)
    reach = math.exp(scipy.special.stdtrit(k - 1, 0.975) * math.sqrt(math.log1p(squared_cv)))
    return Estimate(mean, se, mean / reach, mean * reach, METHOD)


def cautions(factor: Estimate, years: int | None, peak_count: float | None = None) -> list[Message]:
    """Warn of a factor with few years, a CV over 20% or an SE of 0, and of a peak count of 0.

    `years` is None for a factor that is taken as given.
    """
    found = []
    if years is not None and years < LEAST_YEARS:
        words = f"The factor rests on {plural(years, 'year')}, and should have {LEAST_YEARS}."
        found.append(warning("factor_few_years", words))
    if factor.se > MOST_CV * factor.estimate:
        words = f"The factor's CV is {factor.se / factor.estimate:.0%}, over {MOST_CV:.0%}."
        found.append(warning("factor_imprecise", words))
    if not factor.se and years is None:
        words = (
            "The factor is given with no standard error, so the escapement's SE and interval "
            "leave out its error. Give the factor its SE of prediction."
        )
        found.append(warning("factor_without_se", words))
    elif not factor.se:
        words = (
            "The factor's years agree exactly, so its SE of 0 is no measure of its error. The "
            "interval allows only for chance in the counts. Check that the escapements are direct "
            "estimates, and not expanded counts."
        )
        found.append(warning("factor_years_agree", words))
    if peak_count == 0:
        words = (
            "The peak count is 0, so the SE of 0 is no measure of the escapement's error. The "
            "upper limit is the most fish that a survey could plausibly have missed altogether."
        )
        found.append(warning("peak_count_of_zero", words))
    return found


def expand(peak_count: float, factor: Estimate) -> Estimate:
    """Estimate escapement as peak count × factor (Weller and Evans 2012, equations 16 and 17).

    Assumes that the survey was made as in the factor's years. All the error is the factor's, except
    that a count of 0 takes its exact Poisson upper limit.
    """
    return Estimate(
        peak_count * factor.estimate,
        peak_count * factor.se,
        peak_count * factor.lower,
        (peak_count or count_limits(0)[1]) * factor.upper,
        METHOD,
    )
