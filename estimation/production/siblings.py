"""The preseason forecast by sibling regression, and its hindcast performance."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from estimation.core.ages import Age, read_age
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import DRAWS, SEED, Z_80, NoEstimate, Projection, listed, plural

Runs = Mapping[tuple[int, str], float]  # by return year and European age
LEAST_BROODS = 4
MEAN_YEARS, BACKTEST_YEARS = 5, 10
EXACT = 1e-9  # an error of the log that is only rounding


@dataclass(frozen=True)
class AgeForecast:
    """One age's regression, on logs, and the run that it forecasts.

    `sibling` is the age with one ocean year fewer, and `sibling_run` its run last year.
    """

    age: str
    sibling: str
    sibling_run: float
    broods: int
    intercept: float
    slope: float
    sigma: float  # the SE of prediction, on the log scale
    run: float


@dataclass(frozen=True)
class Forecast:
    """A year's forecast run, and the forecasts by age that add up to it."""

    year: int
    run: Projection
    ages: tuple[AgeForecast, ...]
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Hindcast:
    """A past year's forecast, beside its actual run and the mean run of the five years before."""

    forecast: Forecast
    actual: float
    recent_mean: float | None


@dataclass(frozen=True)
class ForecastRecord:
    """The performance of the hindcasts, as fractions.

    `error` is their mean absolute relative error, and `recent_mean_error` that of the five-year
    mean. `coverage_80` is the coverage of the 80% interval.
    """

    years: tuple[Hindcast, ...]
    error: float
    recent_mean_error: float | None
    coverage_80: float


def sibling_forecast(runs: Runs, *, year: int, ages: Sequence[str], seed: int = SEED) -> Forecast:
    """Forecast the run of `ages` in `year`, each from its brood's run a year younger.

    The Taku forecast is a sibling model (Williams et al. 2013); this form of it is the project's
    own (docs/projection.md). Each age is a log-log regression on earlier years only, with no bias
    correction, so the forecast is a sum of medians. Assumes that each relation is constant over
    time, with lognormal errors that are independent among years.

    The intervals are simulated from a multivariate t, with the correlation of the ages' residuals
    where they share enough years.
    """
    if not ages:
        raise NoEstimate("no age is chosen")
    fits, residuals = zip(*(_fit(runs, year, age) for age in ages), strict=True)
    shared = sorted(set.intersection(*(set(one) for one in residuals)))
    correlation = np.eye(len(ages))
    if len(shared) > len(ages) + 2:
        errors = np.array([[one[y] for y in shared] for one in residuals])
        errors /= np.maximum(np.linalg.norm(errors, axis=1), 1e-12)[:, None]
        correlation = errors @ errors.T
        np.fill_diagonal(correlation, 1)  # an exact fit has no residuals to scale
    random = np.random.default_rng(seed)
    df = min(one.broods for one in fits) - 2
    t = random.multivariate_normal(np.zeros(len(ages)), correlation, DRAWS)
    t /= np.sqrt(random.chisquare(df, (DRAWS, 1)) / df)
    sigmas = [one.sigma if one.sigma > EXACT else max(one.run, 1) ** -0.5 for one in fits]
    draws = np.exp(np.minimum(t * sigmas, 50)) @ [one.run for one in fits]
    lower, upper, lower_80, upper_80 = np.percentile(draws, [2.5, 97.5, 10, 90]).tolist()
    total = sum(one.run for one in fits)
    cv = math.sqrt(math.expm1(min(math.log(upper_80 / lower_80) / (2 * Z_80), 5) ** 2))
    run = Projection(total, total * cv, lower, upper, "sibling", lower_80, upper_80)
    return Forecast(year, run, fits, tuple(m for one in fits for m in _remarks(runs, year, one)))


def _remarks(runs: Runs, year: int, fit: AgeForecast) -> Iterator[Message]:
    first = min(y for y, _ in runs)  # whose siblings came back before the record begins
    years = sorted(y for y, age in runs if age == fit.age and first < y < year)
    if unpaired := [y for y in years if not (runs[y, fit.age] and runs.get((y - 1, fit.sibling)))]:
        yield note(
            "years_left_out",
            f"The regression of age {fit.age} leaves out {listed(unpaired)}, as that run or its "
            "sibling's is 0 or not known.",
        )
    if fit.sigma <= EXACT:
        yield warning(
            "exact_fit",
            f"The runs of age {fit.age} follow exactly from their siblings', so the interval "
            "allows only for Poisson error. Check that they were observed, and not calculated.",
            fish=0,
        )


def forecast_record(runs: Runs, *, before: int, ages: Sequence[str]) -> ForecastRecord:
    """Hindcast up to ten years before `before`, each from earlier data only, and score them."""
    totals = {
        year: sum(runs[year, age] for age in ages)
        for year in {year for year, _ in runs}
        if all((year, age) in runs for age in ages)
    }
    tried = []
    for year in sorted(y for y, fish in totals.items() if y < before and fish)[-BACKTEST_YEARS:]:
        recent = [totals[y] for y in range(year - MEAN_YEARS, year) if y in totals]
        try:
            forecast = sibling_forecast(runs, year=year, ages=ages)
        except NoEstimate:
            continue
        tried.append(Hindcast(forecast, totals[year], fmean(recent) if recent else None))
    if not tried:
        raise NoEstimate("no earlier year has enough broods before it")
    by_mean = [abs(one.recent_mean / one.actual - 1) for one in tried if one.recent_mean]
    return ForecastRecord(
        tuple(tried),
        fmean(abs(one.forecast.run.estimate / one.actual - 1) for one in tried),
        fmean(by_mean) if by_mean else None,
        fmean(
            one.forecast.run.lower_80 <= one.actual <= one.forecast.run.upper_80 for one in tried
        ),
    )


def usual_ages(runs: Runs) -> list[str]:
    """The default ages to forecast: those with 5% of the run and a younger sibling on record.

    Of those, only the large fish, with three ocean years or more, are kept if there are any.
    """
    totals: dict[str, float] = {}
    for (_, age), fish in runs.items():
        totals[age] = totals.get(age, 0) + fish
    common = sorted(age for age, fish in totals.items() if fish >= 0.05 * sum(totals.values()))
    led = [age for age in common if read_age(age) and _younger(age) in totals]
    return [age for age in led if int(age[-1]) >= 3] or led


def _younger(age: str) -> str:
    if (read := read_age(age)) is None:
        raise ValueError(f"{age} is not an age such as 1.3")
    return str(Age(read.freshwater, read.ocean - 1))


def _fit(runs: Runs, year: int, age: str) -> tuple[AgeForecast, dict[int, float]]:
    """One age's forecast, and its regression's residuals by year."""
    sibling = _younger(age)
    if not (last := runs.get((year - 1, sibling))):
        raise NoEstimate(f"age {age} needs the run of age {sibling} in {year - 1}")
    years = sorted(
        y
        for (y, a), fish in runs.items()
        if a == age and y < year and fish and runs.get((y - 1, sibling))
    )
    if len(years) < LEAST_BROODS:
        raise NoEstimate(
            f"age {age} has {plural(len(years), 'brood')} to fit, and needs {LEAST_BROODS}"
        )
    x = np.log([runs[y - 1, sibling] for y in years])
    y = np.log([runs[y, age] for y in years])
    if x.var() < 1e-12:
        raise NoEstimate(f"the runs of age {sibling} are all alike")
    slope, intercept = np.polyfit(x, y, 1).tolist()
    errors = y - intercept - slope * x
    inflation = 1 + (1 + (math.log(last) - x.mean()) ** 2 / x.var()) / len(x)
    sigma = math.sqrt(errors @ errors / (len(x) - 2) * inflation)
    run = math.exp(min(intercept + slope * math.log(last), 50))
    fit = AgeForecast(age, sibling, last, len(x), intercept, slope, sigma, run)
    return fit, dict(zip(years, errors.tolist(), strict=True))
