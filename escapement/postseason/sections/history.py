"""The stock's escapements over the years, against the goal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass

from escapement.inseason.charts import goal_range
from escapement.methods.base import Assessed
from escapement.methods.surveys.section import stream_name
from escapement.reports.blocks import Json, figure, named_by_users, table, text, with_se
from escapement.reports.plots import Plot, by_year
from estimation.assessment.final import Postseason
from estimation.core.quantities import Z_95
from estimation.season.observations import SeasonData
from estimation.season.past import WHOLE_RIVER
from estimation.surveys.expansion import expand
from fieldforms.models import PastFigure, Season
from fieldforms.seasons.models.history import EXPANDED

STYLES = {"direct": ("major", "Direct estimate or count"), "expanded": ("minor", "From surveys")}


@dataclass(frozen=True)
class Year:
    year: int
    escapement: float | None
    se: float | None
    basis: str
    peak_count: float | None
    index: str = ""  # the name of the factor whose streams the count is of
    interval: tuple[float, float] | None = None  # where more than its SE is known


def escapements(data: SeasonData, found: Postseason, figures: Sequence[PastFigure]) -> list[Year]:
    """Each other year's direct estimate, else its published one, else its expanded count."""
    published = {one.year: one for one in figures if one.quantity == EXPANDED and not one.part}
    years = []
    for year in sorted((data.history.keys() | published.keys()) - {data.year}):
        past = data.history.get(year)
        counts = [(past.index(one.streams), one) for one in found.expansions] if past else []
        count, by = next(((c, one) for c, one in counts if c is not None), (None, None))
        fish: tuple[float | None, float | None, str] = None, None, ""
        interval = None
        if past and past.escapement is not None:
            fish = past.escapement, past.se, "direct"
        elif year in published:
            fish = published[year].value, published[year].se, "as published"
        elif count is not None and by and by.factor:
            expanded = expand(count, by.factor)
            fish = expanded.estimate, expanded.se, "expanded here"
            interval = expanded.lower, expanded.upper
        years.append(Year(year, *fish, count, by.name if by else "", interval))
    return years


def past_counts_blocks(report: Assessed) -> Iterator[Json | None]:
    data = report.data
    streams = sorted(
        {stream for past in data.history.values() for stream in past.counts} - {WHOLE_RIVER}
    )
    columns = named_by_users(
        {"year": "Year|year"}, (stream_name(data, one) for one in streams), "0"
    )
    rows = (
        [year, *map(past.counts.get, streams)]
        for year, past in sorted(data.history.items(), reverse=True)
        if past.counts.keys() - {WHOLE_RIVER}
    )
    yield table("past_counts", "Peak counts by stream and year", columns, rows)


def history_blocks(report: Assessed) -> Iterator[Json | None]:
    season, data, found, figures = report.season, report.data, report.found, report.past
    years = escapements(data, found, figures)
    if not years:
        return
    if now := found.finals[found.size_class].escapement:
        surveyed = next(
            ((one.index, one.name) for one in found.expansions if found.peaks and not one.missing),
            (None, ""),
        )
        basis = f"this season{', simulated' * season.simulated}"
        years = sorted(
            [
                *years,
                Year(
                    data.year,
                    now.estimate,
                    now.se,
                    basis,
                    surveyed[0],
                    surveyed[1],
                    (now.lower, now.upper),
                ),
            ],
            key=lambda one: one.year,
        )
    yield figure(
        "Escapement by year, against this season's goal"
        if goal_range(season)
        else "Escapement by year",
        _chart(season, years),
    )
    sources = defaultdict(set)
    for one in figures:
        sources[one.source].add(one.year)
    credits = [
        f"{name.rstrip('.')} ({'–'.join(map(str, sorted({min(its), max(its)})))})."
        for name, its in sources.items()
        if name
    ]
    yield text("Sources:" * bool(credits), *credits, tone="quiet")
    columns = {
        "year": "Year|year",
        **with_se("escapement", "Escapement"),
        "basis": "Basis",
        "peak_count": "Peak count|0",
    }
    if len(found.expansions) > 1:  # counts of different streams must be told apart
        columns["its_streams"] = "Its streams"
    yield table(
        "history",
        "Escapement and peak count by year",
        columns,
        (astuple(one)[: len(columns)] for one in reversed(years)),
    )


def _chart(season: Season, years: list[Year]) -> Plot | None:
    known = [
        (one, one.escapement, Z_95 * (one.se or 0)) for one in years if one.escapement is not None
    ]
    if not known:
        return None
    highest = max(fish + margin / 2 for _, fish, margin in known)
    plot = by_year(
        "Escapement in each year",
        (one.year for one in years),
        max(highest, season.goal_upper or season.goal_lower or 0),
    )
    if season.goal_lower is not None:
        plot.band(season.goal_lower, season.goal_upper, "goal", f"Goal, {goal_range(season)}")
    for one, fish, _ in known:
        style = STYLES["direct" if one.basis == "direct" else "expanded"]
        if one.year == season.year:
            style = "filled", one.basis.capitalize()
        plot.bar((one.year, fish), *style, f"{one.year}: {fish:,.0f}", 0.7)
    for one, fish, margin in known:
        if margin:
            plot.whisker(
                one.year, *(one.interval or (fish - margin, fish + margin)), "wide", "95% interval"
            )
    return plot
