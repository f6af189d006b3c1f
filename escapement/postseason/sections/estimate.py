"""The estimate, the reasons for it, and its alternatives."""

import datetime as dt
from collections.abc import Iterator
from statistics import NormalDist

from escapement.inseason.headline import final_headline
from escapement.inseason.warnings import warning_blocks, warnings_of
from escapement.methods.base import Assessed, managed_first, of_class
from escapement.reports.blocks import (
    Json,
    heading,
    sentence,
    spread,
    table,
    text,
    with_interval,
)
from estimation.assessment.final import Final, Postseason
from estimation.assessment.register import ESTIMATORS
from estimation.composition.age_sex_length import AgeSexLength
from estimation.composition.shares import ALL
from estimation.season.ledger import INRIVER, MARINE, Harvest
from estimation.season.observations import Role
from fieldforms.models import Season


def summary_blocks(report: Assessed) -> Iterator[Json | None]:
    season, managed = report.season, report.season.managed_size_class
    if report.final["escapement"]:
        headline = final_headline(season, report.final)
        fish = f"Figures are for {of_class(managed)} unless they say otherwise."
        yield text(headline.sentence, tone="lead")
        yield text(headline.caveat, fish * (managed != "all"))
    yield text(season.credit and f"Source of the data: {season.credit}", tone="quiet")


def estimate_blocks(report: Assessed) -> Iterator[Json | None]:
    yield from warning_blocks(warnings_of(report.final))
    season, found, composition = report.season, report.found, report.composition
    managed = found.size_class
    final, totals = found.finals[managed], report.ledger.through(dt.date.max)
    if final.passage:
        parts = {
            "Inriver harvest": totals.harvest(INRIVER),
            "Other removals": Harvest(final.removals),
            "Marine harvest": totals.harvest(MARINE),
            "Killed at the marking site": totals.taken_at(totals.codes([Role.MARKING])),
        }
        inriver, removed, marine, killed = (
            [words, one.fish, one.variance**0.5, None, None] for words, one in parts.items()
        )
        rows = [["Escapement", *spread(final.escapement)]]
        if any(one.fish for one in parts.values()):
            rows += [
                inriver,
                *[removed] * bool(removed[1]),
                ["Passage", *spread(final.passage)],
                marine,
                *[killed] * bool(killed[1]),
                ["Terminal run", *spread(final.terminal_run)],
            ]
        yield table(
            "run",
            f"The run of {of_class(managed)}",
            {"quantity": "Quantity", **with_interval("estimate", "Estimate")},
            rows,
        )
    yield _goals(season, final, composition)
    names = managed_first(found)
    if len(names) > 1:
        rows = [
            [
                name,
                *spread(found.finals[name].escapement),
                ESTIMATORS.get(found.finals[name].estimator or "", "None"),
            ]
            for name in names
        ]
        rows.append(["all with an estimate", *spread(composition.total), ""])
        yield table(
            "size_classes",
            "Escapement by size class",
            {
                "size_class": "Size class",
                **with_interval("escapement", "Escapement"),
                "estimator": "Estimator",
            },
            rows,
        )
    for name in names:
        yield from _reasons(found, name)


def _reasons(found: Postseason, name: str) -> Iterator[Json | None]:
    final, alternatives = found.finals[name], found.alternatives[name]
    yield heading(
        f"Why this estimate of {of_class(name)}"
        if final.estimator
        else sentence(of_class(name))[:-1]
    )
    yield text(*(note for note in final.notes if note.level == "note"))
    if name != found.size_class:  # the managed class's stand at the top
        yield from (text(warning, tone="warning") for warning in final.warnings)
    rows = [
        [words, *spread(one.escapement), "Used" if key == final.estimator else sentence(one.reason)]
        for key, words in ESTIMATORS.items()
        if (one := alternatives.get(key))
    ]
    if len(rows) > 1:
        title = f"Each estimator's escapement of {of_class(name)}"
        yield table(
            f"alternatives_{name}",
            title,
            {
                "estimator": "Estimator",
                **with_interval("escapement", "Escapement"),
                "remark": "Remark",
            },
            rows,
        )
    strata = alternatives[final.estimator].strata if final.estimator else ()
    yield table(
        f"strata_{name}",
        f"The strata of {of_class(name)}",
        {
            "stratum": "Stratum",
            "marked": "Marked|0",
            "marks_lost": "Marks lost|1",
            "examined": "Examined|0",
            "recaptured": "Recaptured|0",
            "abundance": "Abundance|0",
            "abundance_se": "SE|0",
            "estimator": "Estimator",
        },
        (
            [
                one.name,
                events.counts[0],
                events.marks_lost,
                *events.counts[1:],
                *spread(one.study.best)[:2],
                one.study.best.method.title(),
            ]
            for one in strata
            if (events := one.study.events)
        ),
    )


def _goals(season: Season, final: Final, composition: AgeSexLength) -> Json | None:
    """Each goal against the half-width of a normal interval at its own confidence."""

    def z(confidence: float) -> float:
        return NormalDist().inv_cdf((1 + confidence) / 2)

    rows = []
    if within := season.abundance_within:
        fish, confidence = final.escapement, season.abundance_confidence
        reached = z(confidence) * fish.se / fish.estimate if fish and fish.estimate else None
        rows.append(["Escapement, as a share of itself", confidence, within, reached])
    if within := season.shares_within:
        errors = [
            cell.share.se
            for cell in composition.cells
            if cell.size_class == season.managed_size_class and cell.age not in ("", ALL)
        ]
        reached = z(season.shares_confidence) * max(errors) if errors else None
        rows.append(
            ["Each share by age and sex, in points", season.shares_confidence, within, reached]
        )
    return table(
        "precision_goals",
        "Precision goals",
        {
            "quantity": "Quantity",
            "how_often": "How often|%",
            "goal_within": "Goal, within|%",
            "reached": "Reached|%",
            "met": "Met",
        },
        ([*row, "no estimate" if row[3] is None else row[3] <= row[2]] for row in rows),  # type: ignore[operator]
    )
