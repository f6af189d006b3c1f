"""The methods for timing and telemetry."""

import datetime as dt
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators.base import Calculator, Options, day, read_rows, refuse, words
from escapement.calculators.messages import about_rows, left_out
from escapement.reports.blocks import Json
from estimation.telemetry.migration import delay, mean_date
from estimation.telemetry.radio_tags import SPAWNED, spawning_distribution
from fieldforms.core.columns import columns_of
from fieldforms.core.problems import Refused, shown
from fieldforms.forms.fish.asl import AslRow
from fieldforms.forms.telemetry import TelemetryRow
from fieldforms.sheets.validation import Values


def _moment(path: Path, row: Values, name: str) -> dt.datetime:
    try:
        return dt.datetime.fromisoformat(row[name]).replace(tzinfo=None)
    except ValueError:
        message = f"{shown(row[name])} is not a time. Write it as in 2009-06-24T14:01."
        raise refuse(path, message, row, name) from None


def _delay(path: Path, options: Options) -> Json:
    radio = replace(columns_of(AslRow)["punch_found"], name="radio_tagged")
    kinds = {"yes": "with_transmitter", "no": "without_transmitter"}
    samples = defaultdict(list)
    for row in read_rows(path, words("released"), words("recaptured"), radio):
        away = _moment(path, row, "recaptured") - _moment(path, row, "released")
        days = away / dt.timedelta(days=1)
        if days < 0:
            raise refuse(path, "It is recaptured before it is released.", row, "recaptured")
        samples["delay"].append(days)
        if kind := kinds.get(row["radio_tagged"]):
            samples[kind].append(days)
    return {name: delay(days) for name, days in samples.items()}


def _mean_date(path: Path, options: Options) -> Json:
    dates = defaultdict(list)
    for row in read_rows(path, words("site"), day("marked_on")):
        dates[row["site"]].append(row["marked_on"])
    every = [date for sample in dates.values() for date in sample]
    return {
        "all": mean_date(every),
        "sites": [{"site": site, **vars(mean_date(one))} for site, one in dates.items()],
    }


def _distribution_arguments(parser: CommandParser) -> None:
    parser.add_argument(
        "--period",
        action="append",
        default=[],
        metavar="LAST_DAY=WEIGHT",
        help="for each tagging period, as in 2009-07-15=0.639",
    )


def _distribution(path: Path, options: Options) -> Json:
    names = ["fate", "location"]
    columns = [columns_of(TelemetryRow)[name] for name in names]
    rows = read_rows(path, day("release_date"), *columns, may_be_empty=names)
    try:
        given = [text.split("=") for text in options["period"]]
        periods = sorted((dt.date.fromisoformat(last), float(weight)) for last, weight in given)
    except ValueError:
        message = "Write each --period as its last day and its weight: 2009-07-15=0.639."
        raise Refused(message) from None
    periods = periods or [(max(row["release_date"] for row in rows), 1.0)]
    found = spawning_distribution(
        [(r["release_date"], r["location"] or "Not stated") for r in rows if r["fate"] == SPAWNED],
        last_days=[last for last, _ in periods],
        weights=[weight for _, weight in periods],
    )
    late = [r for r in rows if r["fate"] == SPAWNED and r["release_date"] > periods[-1][0]]
    others = [r for r in rows if r["fate"] not in ("", SPAWNED)]
    counted = "Released after the last period, and counted in it"
    return {
        "notes": [
            *left_out([r for r in rows if not r["fate"]], "with no fate", level="warning"),
            *left_out(others, "as not known to have spawned"),
            *about_rows(late, "released_after_periods", counted),
        ],
        "weights": found.weights,
        "locations": [
            {"location": name, "spawners": found.spawners[name], "share": share}
            for name, share in found.shares.items()
        ],
    }


METHODS = {
    "delay": Calculator(
        "Handling delay, in days from release to recapture: released, recaptured, radio_tagged.",
        _delay,
    ),
    "mean-date": Calculator(
        "Mean date of passage, from a row a recapture: site, marked_on.", _mean_date
    ),
    "spawning-distribution": Calculator(
        "Shares by location, from a row a transmitter: release_date, fate, location.",
        _distribution,
        _distribution_arguments,
    ),
}
