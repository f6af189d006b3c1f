"""Juvenile tagging: the valid tags released, and catch per effort."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from estimation.core.exact_limits import count_limits
from estimation.core.quantities import Estimate, NoEstimate, symmetric

LEAST_RETENTION = 0.98


def valid_tags(*, tagged: int, overnight_deaths: int = 0, retention: float = 1.0) -> int:
    """Valid tags released: (tagged − overnight deaths) × retention (Weller and Evans 2012).

    Assumes that the overnight retention test represents the batch. Rounded to a whole fish.
    """
    if overnight_deaths > tagged:
        raise ValueError("more fish died overnight than were tagged")
    return round((tagged - overnight_deaths) * retention)


def soak_hours(set_at: dt.time, pulled_at: dt.time) -> float:
    """Hours from set to pull. A pull time at or before the set time is on the next day."""
    start, end = (dt.datetime.combine(dt.date.min, time) for time in (set_at, pulled_at))
    return (end - start) / dt.timedelta(hours=1) % 24 or 24.0


@dataclass(frozen=True)
class CatchRate:
    """Total catch and effort over some records, and the catch per unit effort (CPUE)."""

    caught: float
    effort: float
    records: int
    rate: Estimate | None  # none from one record, which cannot show its error

    @property
    def mean(self) -> float:
        """CPUE as a plain number, which even a single record gives."""
        return self.caught / self.effort


def catch_per_effort(catches: Sequence[float], efforts: Sequence[float]) -> CatchRate:
    """Catch per unit effort, by the ratio estimator Σ catch ÷ Σ effort (Cochran 1977).

    Assumes that the records are an independent random sample, with no finite population correction.
    Where every record has the same rate, the SE is 0 and the interval is the exact Poisson one for
    the total catch.
    """
    caught, effort, records = np.array(catches, float), np.array(efforts, float), len(catches)
    if not effort.sum() > 0:
        raise NoEstimate("there is no effort")
    ratio, rate = float(caught.sum() / effort.sum()), None
    if records > 1:
        spread = float(((caught - ratio * effort) ** 2).sum()) / (records * (records - 1))
        rate = symmetric(ratio, math.sqrt(spread) / float(effort.mean()), "ratio")
        if rate.se <= 1e-12 * ratio:
            lower, upper = (float(n / effort.sum()) for n in count_limits(float(caught.sum())))
            rate = replace(rate, se=0.0, lower=lower, upper=upper)
    return CatchRate(float(caught.sum()), float(effort.sum()), records, rate)


@dataclass(frozen=True)
class TTest:
    """The result of a two-sided t-test of a difference."""

    difference: float
    t: float
    df: float
    p: float


def compare_rates(one: CatchRate, other: CatchRate) -> TTest:
    """Welch's t-test that two catch rates are equal (docs/production.md, "Tagging").

    Assumes independent samples in the same unit of effort, and roughly normal estimates. The two
    variances may differ.
    """
    if not (one.rate and other.rate and (one.rate.se or other.rate.se)):
        raise NoEstimate("each needs two records, and the catches must vary")
    first, second = one.rate.se**2, other.rate.se**2
    df = (first + second) ** 2 / (first**2 / (one.records - 1) + second**2 / (other.records - 1))
    t = (one.mean - other.mean) / math.sqrt(first + second)
    return TTest(one.mean - other.mean, t, df, 2 * float(scipy.special.stdtr(df, -abs(t))))
