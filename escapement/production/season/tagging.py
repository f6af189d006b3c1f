"""The tagging dashboard of a season: tags against the goal, catch per effort, size and water."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import fmean

from escapement.production.sections.catch_rates import catch_rates_section
from escapement.production.sections.daily_plot import daily_plot
from escapement.reports.blocks import Cells, Json, figure, section, table_from, text
from escapement.reports.plots import by_day, days_spanned
from estimation.core.messages import note
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.juveniles import Row, mean_of, releases_of, used_batches
from fieldforms.accounting.rows import grouped

PLOTTED = {  # the daily table's columns that are also drawn
    "length_mm": "Mean fork length, mm",
    "water_c": "Water temperature, °C",
    "depth": "Water depth",
}


def tagging_sections(accounts: Accounts) -> list[Json]:
    batches = used_batches(accounts)
    names = {code: str(site) for code, site in accounts.sites.items()}
    sections = []
    for stage, rows in grouped(batches, lambda row: row["stage"]).items():
        goal = getattr(accounts.season, f"{stage}_goal")
        sections.append(section(stage, f"Tagging of {stage}", _stage(stage, rows, goal)))
    sections += [
        catch_rates_section(accounts.of("juvenile_catch"), names),
        section("releases", "Releases by tag code", [_releases(releases_of(batches))]),
    ]
    return [one for one in sections if one["blocks"]]


def _stage(stage: str, batches: Sequence[Row], goal: int | None) -> Iterator[Json | None]:
    days = grouped(batches, lambda row: row["date"])
    valid = {day: sum(row["valid"] for row in rows) for day, rows in days.items()}
    total, span = sum(valid.values()), days_spanned(list(days))
    against = f", {total / goal:.0%} of the goal of {goal:,}" if goal else ". No goal is set"
    yield text(f"{total:,} {stage} have been released with valid tags{against}.", tone="lead")
    if untested := sum(row["clipped"] for row in batches if row["retention"] is None):
        words = (
            f"{untested:,} of them have no retention test, and are taken to have kept their tags."
        )
        yield text(note("retention_assumed", words), tone="quiet")
    plot = by_day("Valid tags to date", span, max(total, goal or 0, 4))
    for day, so_far in zip(valid, accumulate(valid.values()), strict=True):
        plot.bar((day.toordinal(), so_far), "major", "Valid tags to date", f"{day}: {so_far:,}")
    if goal:
        plot.level(goal, "point-goal", f"Goal, {goal:,}")
    yield figure("Valid tags to date", plot)
    daily = {day: _day(day, rows) for day, rows in days.items()}
    for key, title in PLOTTED.items():
        values = {day: cells[key][1] for day, cells in daily.items()}
        yield figure(title, daily_plot(title, values, span))
    yield table_from(f"{stage}_days", f"Each day's {stage}", list(daily.values()))


def _day(day: dt.date, batches: Sequence[Row]) -> Cells:
    def total(name: str) -> int:
        return sum(row[name] or 0 for row in batches)

    def reading(name: str) -> float | None:
        values = {row[name] for row in batches} - {None}
        return fmean(values) if values else None

    return {
        "date": ("Date", day),
        "tagged": ("Tagged|0", total("tagged")),
        "recaptured_with_tags": ("Recaptured with tags|0", total("recaptured_with_tags")),
        "recaptured_without": ("Recaptured without|0", total("recaptured_without_tags")),
        "died_overnight": ("Died overnight|0", total("deaths_overnight")),
        "valid_tags": ("Valid tags|0", total("valid")),
        "length_mm": ("Length mm|1", mean_of(batches, "fork_length_mm")),
        "weight_g": ("Weight g|1", mean_of(batches, "weight_g")),
        "water_c": ("Water °C|1", reading("water_temp_c")),
        "air_c": ("Air °C|1", reading("air_temp_c")),
        "depth": ("Depth|1", reading("river_height")),
    }


def _releases(releases: Sequence[Row]) -> Json | None:
    rows = [
        {
            "tag_code": ("Tag code", one["code"] or "not given"),
            "brood": ("Brood|year", one["brood_year"]),
            "stage": ("Stage", one["stage"]),
            "from": ("From", one["first_day"]),
            "to": ("To", one["last_day"]),
            "tagged": ("Tagged|0", one["tagged"]),
            "released": ("Released|0", one["clipped"]),
            "valid_tags": ("Valid tags|0", one["valid"]),
            "length_mm": ("Length mm|1", one["fork_length_mm"]),
            "weight_g": ("Weight g|1", one["weight_g"]),
        }
        for one in releases
    ]
    return table_from("releases", "Each tag code", rows)
