"""The tagging dashboard of a season: tags against the goal, catch per effort, size and water."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import fmean

from escapement.production.sections.catch_rates import catch_rates_section
from escapement.production.sections.daily_plot import daily_plot
from escapement.reports.blocks import Json, figure, section, table, text
from escapement.reports.plots import by_day, days_spanned
from estimation.core.messages import note
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.juveniles import Row, mean_of, releases_of, used_batches
from fieldforms.accounting.rows import grouped


def tagging_sections(accounts: Accounts) -> list[Json]:
    season = accounts.season
    batches, names = (
        used_batches(accounts),
        {code: str(site) for code, site in accounts.sites.items()},
    )
    catches = accounts.of("juvenile_catch")
    stages = grouped(batches, lambda row: row["stage"])
    sections = [
        *(
            section(
                stage, f"Tagging of {stage}", _stage(stage, rows, getattr(season, f"{stage}_goal"))
            )
            for stage, rows in stages.items()
        ),
        catch_rates_section(catches, names),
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

    def reading(name: str) -> dict[dt.date, float | None]:
        seen = {day: {row[name] for row in rows} - {None} for day, rows in days.items()}
        return {day: fmean(values) if values else None for day, values in seen.items()}

    lengths, weights = (
        {day: mean_of(rows, name) for day, rows in days.items()}
        for name in ("fork_length_mm", "weight_g")
    )
    water, air, depth = map(reading, ("water_temp_c", "air_temp_c", "river_height"))
    for title, values in (
        ("Mean fork length, mm", lengths),
        ("Water temperature, °C", water),
        ("Water depth", depth),
    ):
        yield figure(title, daily_plot(title, values, span))
    counts = (
        "tagged",
        "recaptured_with_tags",
        "recaptured_without_tags",
        "deaths_overnight",
        "valid",
    )
    yield table(
        f"{stage}_days",
        f"Each day's {stage}",
        {
            "date": "Date",
            "tagged": "Tagged|0",
            "recaptured_with_tags": "Recaptured with tags|0",
            "recaptured_without": "Recaptured without|0",
            "died_overnight": "Died overnight|0",
            "valid_tags": "Valid tags|0",
            "length_mm": "Length mm|1",
            "weight_g": "Weight g|1",
            "water_c": "Water °C|1",
            "air_c": "Air °C|1",
            "depth": "Depth|1",
        },
        (
            [
                day,
                *(sum(row[n] or 0 for row in rows) for n in counts),
                *(one[day] for one in (lengths, weights, water, air, depth)),
            ]
            for day, rows in days.items()
        ),
    )


def _releases(releases: Sequence[Row]) -> Json | None:
    names = (
        "brood_year stage first_day last_day tagged clipped valid fork_length_mm weight_g".split()
    )
    return table(
        "releases",
        "Each tag code",
        {
            "tag_code": "Tag code",
            "brood": "Brood|year",
            "stage": "Stage",
            "from": "From",
            "to": "To",
            "tagged": "Tagged|0",
            "released": "Released|0",
            "valid_tags": "Valid tags|0",
            "length_mm": "Length mm|1",
            "weight_g": "Weight g|1",
        },
        ([one["code"] or "not given", *map(one.get, names)] for one in releases),
    )
