"""Unlikely values on the forms that the escapement does not rest on."""

from collections.abc import Iterator
from statistics import median

from estimation.core import outliers
from estimation.core.calendar import day_name
from estimation.season.stakes import Stake
from fieldforms.accounting.fish_rows import is_detection, transmitter_of
from fieldforms.accounting.rows import grouped, site_day
from fieldforms.checks.base import DraftFinding, Evidence, finding_on
from fieldforms.sheets.records import effort_hours

LONG_SET, TIMES_THE_USUAL, LEAST_ROWS = 16, 3, 3  # hours
TIMES_THE_NEXT_CATCH = 8
CONDITION = (0.4, 2.5)  # Fulton's K: a juvenile salmon's is near 1
SHIFTS_THE_RATE = "It counts in the catch per effort, and not in the escapement."
NO_HOURS = "It has no hours, so the catch per effort is too high."


def check_effort(evidence: Evidence) -> Iterator[DraftFinding]:
    yield from _gillnets(evidence)
    yield from _wheels(evidence)
    yield from _juveniles(evidence)
    yield from _transmitters(evidence)
    yield from _timing(evidence)


def _gillnets(evidence: Evidence) -> Iterator[DraftFinding]:
    for rows in grouped(evidence.rows("gillnet"), lambda row: row["site"]).values():
        hours = [effort_hours(row) for row in rows]
        known = [one for one in hours if one]
        limit = float(LONG_SET)
        if len(known) > LEAST_ROWS:
            limit = max(LONG_SET / 2, TIMES_THE_USUAL * median(known))
        for row, spell in zip(rows, hours, strict=True):
            timed = None not in (row["start_time"], row["end_time"])
            if spell and spell > limit:
                why = f"lasted {spell:.1f} hours, which is unusually long"
                if timed and row["end_time"] < row["start_time"]:
                    why += ". Its end is before its start"
            elif spell is None and timed and row["processing_minutes"]:
                why = "took longer to process than the crew was on site"
            else:
                continue
            yield finding_on(
                [row],
                "unlikely_effort",
                f"A gillnet set {evidence.where(row)} {why}.",
                SHIFTS_THE_RATE if spell else NO_HOURS,
                about=[spell],
                fields=["start_time", "end_time", "processing_minutes", "hours_fished"],
            )


def _wheels(evidence: Evidence) -> Iterator[DraftFinding]:
    wheels, kind = evidence.rows("fishwheel"), "unlikely_effort"
    by_day = grouped(wheels, lambda row: row["wheel"] and (site_day(row), row["wheel"].lower()))
    for rows in by_day.values():
        if (hours := sum(row["hours_turning"] or 0 for row in rows)) > 24:
            message = f"Wheel {rows[0]['wheel']} {evidence.where(rows[0])} turned {hours:g} hours."
            yield finding_on(rows, kind, message, SHIFTS_THE_RATE, fields=["hours_turning"])
    for row in wheels:
        if row["caught"] and row["hours_turning"] == 0:
            message = f"A wheel {evidence.where(row)} did not turn, but caught {row['caught']:,}."
            yield finding_on([row], kind, message, SHIFTS_THE_RATE, fields=["hours_turning"])


def _juveniles(evidence: Evidence) -> Iterator[DraftFinding]:
    catches = evidence.accounts.used("juvenile_catch")
    for rows in grouped(catches, lambda row: (row["site"], row["gear"].lower())).values():
        rates = sorted((row["caught"] / (row["checks"] or 1), n) for n, row in enumerate(rows))
        if len(rates) >= outliers.LEAST_DAYS:
            (second, _), (rate, place) = rates[-2:]
            if rate > TIMES_THE_NEXT_CATCH * second + outliers.LEAST_FISH:
                yield finding_on(
                    [rows[place]],
                    "unlikely_catch",
                    f"A catch {evidence.where(rows[place])} is {rate:,.0f} fish a check, and the "
                    f"next largest with that gear is {second:,.0f}.",
                    SHIFTS_THE_RATE,
                    about=[rate],
                    fields=["caught", "checks"],
                )
    for row in evidence.rows("tagging_log"):
        mm, grams = row["fork_length_mm"], row["weight_g"]
        if mm and grams and not CONDITION[0] <= 1e5 * grams / mm**3 <= CONDITION[1]:
            yield finding_on(
                [row],
                "weight_at_length",
                f"A juvenile {evidence.where(row)} is {mm:g} mm and {grams:g} g. One of that "
                f"length weighs about {mm**3 / 1e5:.2g} g.",
                "Both count in the means.",
                about=[mm, grams],
                fields=["fork_length_mm", "weight_g"],
            )


def _transmitters(evidence: Evidence) -> Iterator[DraftFinding]:
    releases = (row for row in evidence.rows("telemetry") if not is_detection(row))
    by_day = grouped(releases, lambda r: r["transmitter"] and (transmitter_of(r), r["date"]))
    for rows in by_day.values():
        if len(rows) > 1:
            yield finding_on(
                rows,
                "entered_twice",
                f"Transmitter {rows[0]['transmitter']} was released {len(rows)} times "
                f"{evidence.where(rows[0])}.",
                "Each release is a fish, and only one of them has the detections.",
                fields=["transmitter"],
            )


def _timing(evidence: Evidence) -> Iterator[DraftFinding]:
    """Earlier years' days add up, so a year that was imported in part twice changes its shape."""
    days, year_of = evidence.accounts.used("timing"), evidence.data.calendar.year_of
    for year, rows in grouped(days, lambda row: year_of(row["date"])).items():
        alike = grouped(rows, lambda row: row["passage"] and (row["date"], row["passage"]))
        twice = sorted((row for its in alike.values() for row in its[1:]), key=lambda r: r["date"])
        if len(twice) >= outliers.LEAST_DAYS:
            yield finding_on(
                twice,
                "entered_twice",
                f"The run timing of {year} has {len(twice)} days twice, from "
                f"{day_name(twice[0]['date'])}.",
                "Both rows count in that year's run, and so in the projection.",
                fields=["date", "passage"],
                stake=Stake(fish=1, unknown=True),
            )
