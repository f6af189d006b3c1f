"""Back-tests: how the inseason projection would have done in past years."""

import datetime as dt
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from estimation.core.calendar import Calendar
from estimation.core.quantities import NoEstimate, Projection, plural
from estimation.projection.distribution import project_run
from estimation.projection.expectations import from_forecast, from_recent_runs, learned_error
from estimation.projection.run_shape import RunShapes
from estimation.projection.timing import RunTiming
from estimation.season.past import Record

YEARS_TO_LEARN = 8
SHARES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class Trial:
    """One back-test projection, beside the year's `final` run.

    `ours` is the inseason projection, and `standard` is the standard method's estimate.
    """

    year: int
    stage: str  # a week, or a cumulative proportion of the run
    final: float
    ours: Projection
    standard: float | None
    forecast: float | None  # or, with none, what recent runs gave


@dataclass(frozen=True)
class Scores:
    """Mean absolute relative errors and the coverage of intervals, all as fractions.

    `error` and both coverages are those of the inseason projection.
    """

    projections: int
    error: float
    standard_method_error: float | None
    forecast_error: float | None
    coverage_80: float
    coverage_95: float


def score(trials: Sequence[Trial]) -> Scores:
    """Measure each method's mean absolute relative error, and the intervals' coverage.

    Final runs are taken as exact. Each method's error is over the trials in which it has an
    estimate. It needs at least one trial (docs/projection.md, "Track record").
    """

    def error(guesses: Iterable[float | None]) -> float | None:
        pairs = zip(guesses, trials, strict=True)
        known = [abs(guess / one.final - 1) for guess, one in pairs if guess is not None]
        return fmean(known) if known else None

    return Scores(
        len(trials),
        error(one.ours.estimate for one in trials) or 0.0,
        error(one.standard for one in trials),
        error(one.forecast for one in trials),
        fmean(one.ours.lower_80 <= one.final <= one.ours.upper_80 for one in trials),
        fmean(one.ours.lower <= one.final <= one.ours.upper for one in trials),
    )


def by_stage(trials: Sequence[Trial]) -> dict[str, Scores]:
    """The `score` of the trials at each week or stage of the run, in order."""
    stages = defaultdict(list)
    for trial in trials:
        stages[trial.stage].append(trial)
    return {stage: score(stages[stage]) for stage in sorted(stages, key=lambda s: (len(s), s))}


def backtest_daily(
    days: Sequence[tuple[dt.date, float]],
    *,
    years_to_learn: int = YEARS_TO_LEARN,
    calendar: Calendar | None = None,
) -> list[Trial]:
    """Back-test the inseason projection on daily passage, each year from earlier years alone.

    Years after the first `years_to_learn` are projected on the dates when the mean cumulative
    proportion of the run is nearest 25%, 50% and 75%. Each year is assumed complete and counted
    without error. The test is the project's own (docs/projection.md, "Track record"). `calendar` is
    that of any season, and tells where run years start.
    """
    calendar = calendar or Calendar(2000)

    def before(year: int) -> RunTiming:
        return RunTiming(days, year=year, starts_on=calendar.start_of(year))

    years = before(max((calendar.year_of(day) for day, _ in days), default=calendar.year) + 1).years
    if len(years) <= years_to_learn:
        raise NoEstimate(
            f"there are {plural(len(years), 'year')}, and a back-test needs {years_to_learn + 1}"
        )
    totals = {year: sum(fish for _, fish in rows) for year, rows in years.items()}
    trials = []
    for year in list(years)[years_to_learn:]:
        timing = before(year)
        shapes, expected = RunShapes(timing), from_recent_runs(totals, year)
        for wanted in SHARES:
            day, usual = _nearest(timing, wanted)
            catch: dict[dt.date, float] = defaultdict(float)
            for date, fish in years[year]:
                if date <= day:
                    catch[date] += fish
            so_far = sum(catch.values())
            run = project_run(so_far=so_far, share=shapes.share_by(day, catch), expected=expected)
            trials.append(
                Trial(
                    year,
                    f"{wanted:.0%} past",
                    totals[year],
                    run.projection,
                    so_far / usual if usual else None,
                    expected.median if expected else None,
                )
            )
    return trials


def backtest_record(record: Record) -> list[Trial]:
    """Back-test the inseason projection on published weekly projections, leaving one year out.

    Each is corrected by the other years' errors, later years included, and combined with its
    forecast. Assumes that errors are alike among years. With no daily catch or tag dates, this
    tests only the weighting of the forecast. The test is the project's own (docs/projection.md,
    "Track record").
    """
    years = [year for year in sorted(record.projections) if record.runs.get(year)]
    if len(years) < 2:
        raise NoEstimate("it needs two years with weekly projections and a final run")
    trials = []
    for year in years:
        others = record.only([other for other in record.runs if other != year])
        forecast = record.forecasts.get(year)
        expected = from_recent_runs(others.runs, year)
        if forecast:
            expected = from_forecast(forecast, None, others.forecast_errors())
        for week, projected in sorted(record.projections[year].items()):
            bias, sigma = learned_error(others.projection_errors())
            run = project_run(so_far=projected * math.exp(bias), sigma=sigma, expected=expected)
            trials.append(
                Trial(year, f"week {week}", record.runs[year], run.projection, projected, forecast)
            )
    return trials


def _nearest(timing: RunTiming, wanted: float) -> tuple[dt.date, float]:
    """The first date whose mean cumulative proportion is nearest `wanted`, and that proportion."""
    first = timing.calendar.first
    dates = [first + dt.timedelta(days=n) for n in range(365)]

    def share(date: dt.date) -> float:
        return timing.share(date).mean

    over = min(bisect_left(dates, wanted, key=share), len(dates) - 1)
    best = min(map(share, dates[max(over - 1, 0) : over + 1]), key=lambda s: abs(s - wanted))
    return dates[bisect_left(dates, best, key=share)], best
