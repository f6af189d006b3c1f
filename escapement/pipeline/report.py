"""The whole analysis of a season, as one document that can be stored."""

from collections.abc import Sequence
from dataclasses import asdict

from escapement.inseason.headline import final_headline
from escapement.methods.mark_recapture import strata
from escapement.methods.mark_recapture.diagnostics import diagnostics_section, marked_classes
from escapement.methods.surveys.section import surveys_section
from escapement.postseason.by_age import figures_by_age
from escapement.postseason.sections import history, timing
from escapement.postseason.sections.composition import composition_section, fitted_conversions
from escapement.postseason.sections.estimate import estimate_section, managed_first, of_class
from escapement.postseason.sections.methods import methods_section
from escapement.reports.blocks import Json, section, text
from estimation.assessment.final import Postseason
from estimation.composition.age_sex_length import AgeSexLength
from estimation.season.ledger import Ledger
from fieldforms.models import Season
from fieldforms.seasons.settings_document import Document
from fieldforms.sheets.validation import Values


def build_analysis(
    season: Season,
    ledger: Ledger,
    found: Postseason,
    parts: AgeSexLength,
    settings: Document,
    past: Sequence[Values],
    final: Json,
) -> Json:
    """`sections` are the report's. The rest is what the pages' forms and an adoption need."""
    data = ledger.season
    conversions = fitted_conversions(data)
    sections = [
        _summary(season, final),
        estimate_section(season, found, parts, final),
        methods_section(found, parts, settings),
        diagnostics_section(found),
        strata.strata_section(found),
        composition_section(found, parts, conversions),
        surveys_section(data, found),
        timing.timing_section(ledger, found),
        history.history_section(season, data, found, past),
        history.counts_section(data),
        timing.fates_section(data),
    ]
    return {
        "sections": [one for one in sections if one["blocks"]],
        "size_classes": {
            name: {
                "estimators": [
                    key for key, one in found.evidence[name].alternatives.items() if one.passage
                ],
                "matrix": strata.matrix_to_pool(found.evidence[name].study)
                if name in marked_classes(found)
                else None,
            }
            for name in managed_first(found)
        },
        "conversions": {kind: asdict(line) for kind, line in conversions.items()},
        "by_age": figures_by_age(ledger, parts),
        "peak_counts": {str(data.sites[code]): peak.count for code, peak in found.peaks.items()},
    }


def _summary(season: Season, final: Json) -> Json:
    blocks = [text(season.credit and f"Source of the data: {season.credit}", tone="quiet")]
    if final["escapement"]:
        headline = final_headline(season, final)
        fish = f"Figures are for {of_class(season.managed_size_class)} unless they say otherwise."
        blocks[:0] = [
            text(headline.sentence, tone="lead"),
            text(headline.caveat, fish * (season.managed_size_class != "all")),
        ]
    return section("summary", "", blocks)
