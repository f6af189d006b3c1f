"""The methods that look ahead: the projection, its back-test, the forecast and the catch."""

import datetime as dt
from collections import Counter
from dataclasses import replace
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators.base import (
    Calculator,
    Options,
    columns_in,
    count,
    day,
    fraction,
    number,
    once_each,
    read_rows,
    refuse,
    whole_number,
    words,
)
from escapement.calculators.messages import about_rows, left_out
from escapement.reports.blocks import Json
from estimation.core.calendar import Calendar
from estimation.core.messages import Message, note
from estimation.core.quantities import NoEstimate
from estimation.harvest.allowance import TAKU, TAKU_GOAL, allowable_catch
from estimation.production.siblings import forecast_record, sibling_forecast, usual_ages
from estimation.projection.backtest import (
    YEARS_TO_LEARN,
    Trial,
    backtest_daily,
    backtest_record,
    by_stage,
    score,
)
from estimation.projection.distribution import project_run
from estimation.projection.expectations import from_forecast, from_recent_runs
from estimation.projection.run_shape import RunShapes
from estimation.projection.timing import RunTiming
from estimation.season.past import Record
from fieldforms.core.columns import columns_of
from fieldforms.models import Season
from fieldforms.sheets.validation import Values

WEEKLY = "projected_terminal_run"


def _days(path: Path) -> tuple[list[tuple[dt.date, float]], list[Message]]:
    """A day with an empty cell is not known, which is no zero."""
    rows = read_rows(path, day("date"), number("passage", required=False), may_be_empty=["passage"])
    known = [row for row in rows if row["passage"] is not None]
    times = Counter(row["date"] for row in known)
    repeated = [row for row in known if times[row["date"]] > 1]
    return [(row["date"], row["passage"]) for row in known], [
        *about_rows(repeated, "date_repeated", "Rows of the same date are added", level="warning"),
        *left_out([row for row in rows if row["passage"] is None], "with no passage"),
    ]


def _same_all_year(path: Path, rows: list[Values], name: str) -> None:
    first: dict[int, float] = {}
    for row in rows:
        if row[name] and first.setdefault(row["year"], row[name]) != row[name]:
            raise refuse(path, f"An earlier row gives {row['year']} another value.", row, name)


def _weekly_trials(path: Path) -> tuple[list[Trial], list[Message]]:
    rows = read_rows(
        path,
        count("year"),
        count("stat_week"),
        number("preseason_forecast", required=False),
        number(WEEKLY, required=False),
        number("final_terminal_run", least=1),
    )
    once_each(path, rows, "year", "stat_week")
    for name in ("final_terminal_run", "preseason_forecast"):
        _same_all_year(path, rows, name)
    projected = [row for row in rows if row[WEEKLY]]
    record = Record(
        runs={row["year"]: row["final_terminal_run"] for row in rows},
        forecasts={r["year"]: r["preseason_forecast"] for r in rows if r["preseason_forecast"]},
        projections={
            year: {row["stat_week"]: row[WEEKLY] for row in projected if row["year"] == year}
            for year in {row["year"] for row in projected}
        },
    )
    return backtest_record(record), left_out(
        [r for r in rows if not r[WEEKLY]], "with no projection"
    )


def _backtest(path: Path, options: Options) -> Json:
    if WEEKLY in columns_in(path, ["date", "passage", "year", WEEKLY]):
        trials, notes = _weekly_trials(path)
        how = "Each year is left out in turn, so later years inform earlier ones."
    else:
        days, notes = _days(path)
        trials = backtest_daily(
            days, years_to_learn=max(1, options["years_to_learn"]), calendar=_calendar(options)
        )
        how = "Each year is projected from earlier years alone."
    return {
        **vars(score(trials)),
        "stages": [{"stage": stage, **vars(one)} for stage, one in by_stage(trials).items()],
        "notes": [note("backtest_method", how), *notes],
        "trials": trials,
    }


def _add_start(parser: CommandParser) -> None:
    about = "the first day of any run year, such as 2012-03-01; else 1 January"
    parser.add_argument("--starts-on", type=dt.date.fromisoformat, help=about)


def _calendar(options: Options) -> Calendar:
    start = options["starts_on"] or dt.date(2000, 1, 1)
    return Calendar(start.year, start)


def _backtest_arguments(parser: CommandParser) -> None:
    _add_start(parser)
    parser.add_argument("--years-to-learn", type=whole_number, default=YEARS_TO_LEARN)


def _projection_arguments(parser: CommandParser) -> None:
    _add_start(parser)
    parser.add_argument("--date", type=dt.date.fromisoformat, help="else the file's last")
    parser.add_argument("--forecast", type=whole_number)
    parser.add_argument("--cv", type=fraction, help="of the forecast")


def _projection(path: Path, options: Options) -> Json:
    days, notes = _days(path)
    last = options["date"] or max((date for date, _ in days), default=dt.date.min)
    calendar = _calendar(options)
    year = calendar.year_of(last)
    catch: Counter[dt.date] = Counter()
    for date, fish in days:
        if calendar.year_of(date) == year and date <= last:
            catch.update({date: fish})
    if not catch:
        raise NoEstimate(f"the file has no day of {year} by then")
    last, so_far = max(catch), sum(catch.values())
    timing = RunTiming(days, year=year, starts_on=calendar.start_of(year))
    usual = timing.share(last).mean
    expected = from_recent_runs(timing.passed_by(dt.date.max), year)
    if options["forecast"]:
        expected = from_forecast(options["forecast"], options["cv"])
    run = project_run(
        so_far=so_far, share=RunShapes(timing).share_by(last, catch), expected=expected
    )
    standard = so_far / usual if usual else None
    return {
        "run": run.projection,
        "through": last,
        "so_far": so_far,
        "standard": standard,
        "notes": notes,
    }


def _allowable_catch(path: Path, options: Options) -> Json:
    inseason = replace(columns_of(Season)["simulated"], name="inseason", default=True)
    return {
        "rows": [
            allowable_catch(row["run"], goal=TAKU_GOAL, treaty=TAKU, inseason=row["inseason"])
            for row in read_rows(path, number("run"), inseason)
        ]
    }


def _forecast_arguments(parser: CommandParser) -> None:
    parser.add_argument("--year", type=whole_number, help="else the one after the file's last")
    parser.add_argument("--ages", help="as in 1.3,1.4")


def _forecast(path: Path, options: Options) -> Json:
    rows = read_rows(
        path,
        count("year"),
        words("age"),
        number("escapement", required=False),
        number("harvest", required=False),
        may_be_empty=["escapement"],
    )
    once_each(path, rows, "year", "age")
    runs = {
        (row["year"], row["age"]): row["escapement"] + (row["harvest"] or 0)
        for row in rows
        if row["escapement"] is not None
    }
    ages = options["ages"].replace(",", " ").split() if options["ages"] else usual_ages(runs)
    year = options["year"] or max(row["year"] for row in rows) + 1
    forecast = sibling_forecast(runs, year=year, ages=ages)
    notes = [
        *forecast.notes,
        *left_out([r for r in rows if r["escapement"] is None], "with no escapement"),
    ]
    if any(row["harvest"] is not None for row in rows):
        empty = [row for row in rows if row["escapement"] is not None and row["harvest"] is None]
        notes += about_rows(empty, "value_assumed", "An empty harvest is taken as none")
    try:
        record = vars(forecast_record(runs, before=year, ages=ages))
    except NoEstimate as lack:
        return vars(forecast) | {
            "notes": [*notes, note("no_back_test", f"There is no back-test: {lack}.")]
        }
    tried = [one.forecast.year for one in record.pop("years")]
    return vars(forecast) | record | {"backtest_years": tried, "notes": notes}


METHODS = {
    "backtest": Calculator(
        "The projection's errors in past years, from date and passage; or from year, stat_week, "
        f"preseason_forecast, {WEEKLY} and final_terminal_run.",
        _backtest,
        _backtest_arguments,
    ),
    "projection": Calculator(
        "The last year's whole run, from date and passage.", _projection, _projection_arguments
    ),
    "allowable-catch": Calculator(
        "Each run's catch on the Taku's terms: run, inseason.", _allowable_catch
    ),
    "forecast": Calculator(
        "Sibling regression: year, age, escapement, harvest.", _forecast, _forecast_arguments
    ),
}
