"""The tagging dashboard of a season: tags against the goal, catch per effort, size and water."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, combinations
from statistics import fmean

from escapement.reports.blocks import Json, figure, section, table, text
from escapement.reports.plots import Plot, by_day, days_spanned
from estimation.quantities import NoEstimate
from estimation.tagging import CatchRate, catch_per_effort, compare_rates
from fieldforms.catalogue import FORMS
from fieldforms.juveniles import Row, batches_of, mean_of, releases_of
from fieldforms.models import Season
from fieldforms.reader import rows_of
from fieldforms.rows import grouped

MOST_COMPARED = 6  # gears or places, those with the most effort


def tagging_sections(season: Season) -> list[Json]:
    batches, names = batches_of(season), {site.code: str(site) for site in season.sites.all()}
    catches = [
        row | {"effort": row["checks"] or 1, "site": names[row["site"]]}
        for row in rows_of(season, FORMS["juvenile_catch"], "gear", "habitat", "checks", "caught")
        if row["caught"] is not None and row["checks"] != 0
    ]
    stages = grouped(batches, lambda row: row["stage"])
    sections = [
        *(
            section(
                stage, f"Tagging of {stage}", _stage(stage, rows, getattr(season, f"{stage}_goal"))
            )
            for stage, rows in stages.items()
        ),
        section("catch_rates", "Catch per effort", _catch_rates(catches) if catches else ()),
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
        yield text(
            f"{untested:,} of them have no retention test, and are taken to have kept their tags.",
            tone="quiet",
        )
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
        yield figure(title, _daily(title, values, span))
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


def _daily(title: str, values: dict[dt.date, float | None], span: tuple[int, int]) -> Plot | None:
    points = sorted((day.toordinal(), value) for day, value in values.items() if value is not None)
    if not points:
        return None
    seen = [value for _, value in points]
    plot = by_day(title, span, max(0, *seen), min(0, *seen))
    plot.line(points, "trend", "")
    for point in points:
        plot.dot(point, "estimate", "", f"{point[1]:.3g}")
    return plot


def _rates(
    catches: Sequence[Row], key: Callable[[Row], tuple[object, ...]]
) -> dict[tuple[object, ...], CatchRate]:
    return {
        group: catch_per_effort([row["caught"] for row in rows], [row["effort"] for row in rows])
        for group, rows in sorted(grouped(catches, key).items())
    }


def _catch_rates(catches: Sequence[Row]) -> Iterator[Json | None]:
    """Places are compared within a gear, since a set and a trap check are not one unit."""

    def gear(row: Row) -> str:
        return row["gear"].lower() or "not given"

    by = {
        "gear": _rates(catches, lambda row: (gear(row),)),
        "place": _rates(
            catches,
            lambda row: (gear(row), ", ".join(filter(None, (row["site"], row["habitat"].lower())))),
        ),
        "day": _rates(catches, lambda row: (gear(row), row["date"])),
    }
    span = days_spanned([row["date"] for row in catches])
    for (name,) in list(by["gear"])[:MOST_COMPARED]:
        daily = {day: rate.mean for (its, day), rate in by["day"].items() if its == name}
        yield figure(f"Fish a check or set: {name}", _daily("Catch per effort", daily, span))  # type: ignore[arg-type]
    columns = {
        "caught": "Caught|0",
        "checks_or_sets": "Checks or sets|0",
        "catch_per_effort": "Catch per effort|2",
        "catch_per_effort_se": "SE|2",
    }
    for kind, rates in by.items():
        if kind == "day":
            yield _comparisons(by["gear"], by["place"])
        yield table(
            f"catch_by_{kind}",
            f"By {kind}",
            {"gear": "Gear", kind: kind.title(), **columns},
            (
                [*group, one.caught, one.effort, one.mean, one.rate and one.rate.se]
                for group, one in rates.items()
            ),
        )


def _comparisons(*kinds: dict[tuple[object, ...], CatchRate]) -> Json | None:
    rows = []
    for rates in kinds:
        alike = defaultdict(list)
        for group in sorted(rates, key=lambda group: -rates[group].effort):
            alike[group[:-1]].append(group)
        for groups in alike.values():
            for one, other in combinations(groups[:MOST_COMPARED], 2):
                with suppress(NoEstimate):
                    test = compare_rates(rates[one], rates[other])
                    rows.append([": ".join(map(str, one)), other[-1], *vars(test).values()])
    columns = {
        "this": "This",
        "against": "Against",
        "difference": "Difference|2",
        "t": "t|2",
        "df": "df|1",
        "p": "p|p",
    }
    return table(
        "catch_comparisons",
        "Comparisons",
        columns,
        rows,
        "Welch's t-tests, with no allowance for their number.",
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
