"""Peak live plus dead: its declaration, its report section and its calculator."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from escapement.calculators.base import Calculator, Options, count, day, read_rows, words
from escapement.methods.base import Assessed, Method, Section
from escapement.reports.blocks import Json, sentence, table_from, text
from estimation.season.observations import Role, Survey
from estimation.surveys import live_plus_dead
from estimation.surveys.live_plus_dead import A_MINIMUM, NAME, peak_live_plus_dead


def _blocks(report: Assessed) -> Iterator[Json | None]:
    found = report.found.assessments[report.found.size_class][NAME]
    if not found.details:
        return
    rows = [
        {
            "stream": ("Stream", str(report.data.sites[peak.stream])),
            "live_plus_dead": ("Live plus dead|0", peak.count),
            "date": ("Date", peak.date),
            "days_surveyed": ("Days surveyed|0", peak.days_surveyed),
        }
        for peak in found.details.values()
    ]
    yield table_from(NAME, "Each stream's peak count of live and dead fish", rows)
    answer = found.alternatives[NAME]
    total = answer.escapement and f"The escapement is at least {answer.escapement.estimate:,.0f}."
    yield text(total or sentence(answer.reason), *answer.notes)


def _calculate(path: Path, options: Options) -> Json:
    reach = replace(words("reach", required=False), max_length=100)
    rows = read_rows(path, words("site"), day("date"), count("live"), count("dead"), reach)
    peaks = peak_live_plus_dead(
        Survey(
            stream=r["site"],
            date=r["date"],
            count=0,
            reach=r["reach"],
            live=r["live"],
            dead=r["dead"],
        )
        for r in rows
    )
    total = sum(peak.count for peak in peaks.values())
    return {"index": total, "streams": list(peaks.values()), "notes": [A_MINIMUM]}


METHOD = Method(
    statistics=live_plus_dead.METHOD,
    title="Peak live plus dead",
    about="Each stream's highest count of live fish and carcasses on one survey. It is a minimum, "
    "and so is the season's estimate only if a biologist chooses it.",
    roles=[Role.SPAWNING_GROUNDS],
    forms=["survey"],
    warnings_about={A_MINIMUM.code: "survey"},
    calculators={
        "live-plus-dead": Calculator(
            "Each stream's peak, and their sum: site, date, live, dead, reach.", _calculate
        )
    },
    sections=[
        Section(
            NAME,
            "Peak live plus dead",
            _blocks,
            tab="Live plus dead",
            empty="No survey has a count of live fish. Enter one in the survey's column Live.",
        )
    ],
)
