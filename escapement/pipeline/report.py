"""The rest of “present”, once the dashboard is stored: the postseason report, and what the season
gives to its stock. Each part is tried alone.
"""

from dataclasses import asdict
from functools import partial

from escapement.inseason.models import Result
from escapement.methods.base import Assessed, Section, managed_first
from escapement.methods.mark_recapture.bayesian import stored_matrix
from escapement.methods.mark_recapture.diagnostics import marked_classes
from escapement.methods.mark_recapture.strata import matrix_to_pool
from escapement.pipeline.failures import Attempts
from escapement.pipeline.stages import Stages
from escapement.postseason.by_age import figures_by_age
from escapement.postseason.contents import SECTIONS
from escapement.postseason.models import BROODS, Analysis
from escapement.postseason.planning import progress
from escapement.postseason.sections.composition import fitted_conversions
from escapement.postseason.selectors import NOT_YET
from escapement.production.season.adults import index_counts, read_adults
from escapement.production.season.tagging import tagging_sections
from escapement.reports.blocks import Json, section, text
from fieldforms.accounting.juveniles import releases_of, used_batches


def build_report(stages: Stages, result: Result, attempts: Attempts) -> Analysis:
    """Builds the report's sections, and the figures that adopting it stores."""
    given, accounted, run = stages.read, stages.accounted, partial(attempts.run, "present")
    life = run(BROODS, _life, stages)
    analysis = Analysis(result=result, document=NOT_YET, life=life)
    if stages.found is None:
        return analysis
    report = Assessed(
        season=given.season,
        ledger=accounted.ledger,
        found=stages.found,
        composition=stages.composition,
        final=result.document["final"],
        sizes=given.rows.sizes,
        choices=given.choices,
        past=given.past,
    )
    sections = (_section(one, report, attempts) for one in SECTIONS)
    figures = run("the figures for choosing and adopting an estimate", _figures, report) or NOT_YET
    analysis.document = figures | {"sections": [one for one in sections if one["blocks"]]}
    analysis.progress = run(
        "the progress against sampling goals", progress, report, given.target_hours
    )
    return analysis


def _section(one: Section, report: Assessed, attempts: Attempts) -> Json:
    """One that fails says so in its place."""
    part = f"the report's section “{one.title or one.name}”"
    blocks = attempts.run("present", part, lambda: list(one.blocks(report))) or []
    failed = [text(words, tone="warning") for words in attempts.warnings(part)]
    return section(one.name, one.title, [*failed, *blocks])


def _figures(report: Assessed) -> Json:
    found, data, marked = report.found, report.data, marked_classes(report.found)
    return {
        "size_classes": {
            name: {
                "estimators": [key for key, one in found.alternatives[name].items() if one.passage],
                "matrix": matrix_to_pool(found.evidence[name].study) if name in marked else None,
            }
            for name in managed_first(found)
        },
        "weekly_matrix": stored_matrix(report.ledger),
        "conversions": {kind: asdict(line) for kind, line in fitted_conversions(data).items()},
        "by_age": figures_by_age(report.ledger, report.composition),
        "peak_counts": {str(data.sites[code]): peak.count for code, peak in found.peaks.items()},
    }


def _life(stages: Stages) -> Json:
    accounts, ledger = stages.accounted.accounts, stages.accounted.ledger
    return read_adults(accounts, ledger) | {
        "finished": bool(stages.read.finished_by),
        "releases": releases_of(used_batches(accounts)),
        "tagging": tagging_sections(accounts),
        "index": index_counts(ledger, stages.found) if stages.found else {},
    }
