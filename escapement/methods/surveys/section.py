"""Peak counts and their expansion."""

from collections.abc import Iterator

from escapement.methods.base import Assessed
from escapement.reports.blocks import Json, figure, sentence, spread, table, text
from escapement.reports.plots import Plot, round_ticks
from estimation.core.quantities import listed
from estimation.season.observations import SeasonData


def stream_name(data: SeasonData, stream: str) -> str:
    return str(data.sites.get(stream) or stream.replace("-", " ").title())


def blocks(report: Assessed) -> Iterator[Json | None]:
    data, found = report.data, report.found
    first = next((one for one in found.expansions if one.escapement), found.expansions[0])
    if found.peaks:
        rows = [
            [
                stream_name(data, peak.stream),
                peak.count,
                peak.date,
                peak.rating,
                peak.days_surveyed,
                peak.stream in first.streams,
            ]
            for peak in found.peaks.values()
        ]
        rows += [
            [stream_name(data, stream), None, "not surveyed", "", 0, True]
            for stream in first.missing
        ]
        rows.append(
            [f"River's index{', incomplete' * bool(first.missing)}", first.index, "", "", None, ""]
        )
        yield table(
            "peak_counts",
            "Peak count of each stream",
            {
                "stream": "Stream",
                "peak_count": "Peak count|0",
                "date": "Date",
                "rating": "Rating",
                "days_surveyed": "Days surveyed|0",
                "in_the_index": "In the index",
            },
            rows,
        )
    factors = [one for one in found.expansions if one.factor or found.peaks]
    if factors and not found.peaks:
        yield text(
            "No stream has been surveyed this season, so these factors have nothing to expand.",
            tone="quiet",
        )
    yield table(
        "expansion_factors",
        "Expansion factors",
        {
            "name": "Name",
            "years": "Years|0",
            "factor": "Factor|2",
            "factor_se": "SE|2",
            "index": "Index|0",
            "escapement": "Escapement|0",
            "escapement_se": "SE|0",
            "remark": "Remark",
        },
        (
            [
                one.name,
                len(one.paired) or "given" if one.factor else 0,
                *spread(one.factor)[:2],
                one.index if found.peaks else None,
                *spread(one.escapement)[:2],
                " ".join([sentence(one.reason * bool(found.peaks)), *one.cautions]).strip(),
            ]
            for one in factors
        ),
        "A factor's standard error is that of predicting another year.",
    )
    if first.paired:
        over = (
            f" The index is the sum over {listed([stream_name(data, s) for s in first.streams])}."
            * (len(first.streams) > 1)
        )
        yield table(
            "expansion_years",
            f"The years behind the factor “{first.name}”",
            {
                "year": "Year|year",
                "peak_count": "Peak count|0",
                "abundance": "Abundance|0",
                "abundance_se": "SE|0",
                "factor": "Factor|2",
            },
            (
                [one.year, one.peak_count, one.abundance, one.se, one.abundance / one.peak_count]
                for one in first.paired
            ),
            over.strip(),
        )
    if first.paired and first.factor:
        right = 1.1 * max(one.peak_count for one in first.paired)
        plot = Plot(
            "Direct estimates against peak counts",
            (0, right),
            round_ticks(0, right, steps=4),
            "Peak count",
            max(right * first.factor.estimate, *(one.abundance for one in first.paired)),
        )
        plot.line([(0, 0), (right, right * first.factor.estimate)], "second", "The factor")
        for one in first.paired:
            plot.dot((one.peak_count, one.abundance), "estimate", "A year", str(one.year))
        yield figure("Abundance against the peak count", plot)
