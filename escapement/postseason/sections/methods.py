"""The methods paragraph, which follows from the choices that were made."""

from collections.abc import Iterator

from escapement.methods.base import Assessed, managed_first, of_class
from escapement.reports.blocks import Json, table, text
from estimation.assessment.register import REGISTERED
from estimation.core.quantities import listed
from estimation.mark_recapture.events import number_of
from fieldforms.seasons.models.analysis import TOPICS


def methods_blocks(report: Assessed) -> Iterator[Json | None]:
    yield text(*_sentences(report))
    yield table(
        "choices",
        "Choices made by a biologist",
        {"size_class": "Size class", "topic": "Topic", "choice": "Choice", "reason": "Reason"},
        ([one.size_class, TOPICS[one.topic], one.value, one.reason] for one in report.choices),
    )


def _sentences(report: Assessed) -> Iterator[str]:
    found, composition = report.found, report.composition
    evidence = found.evidence[found.size_class]
    sites, events = evidence.season.sites, evidence.study.events
    smallest, *larger = report.sizes.least_mef.items()
    if bounds := [f"{name} from {least:.0f} mm" for name, least in larger]:
        classes = listed([smallest[0], *bounds])
        yield f"Fish were classed by length from mid-eye to fork as {classes}."
    if events.marked and events.examined:
        marked, examined, recaptured = events.counts
        marking = {one.site for one in events.marked}
        at = listed([site for code, site in sites.items() if code in marking])
        yield f"Crews marked {marked:,.0f} {of_class(found.size_class)} at {at}."
        if lost := number_of(events.removed):
            yield (
                f"An estimated {lost:,.1f} marks were caught or killed on the way, and were taken "
                "off."
            )
        yield (
            f"They examined {examined:,.0f} at "
            f"{listed([sites[code] for code in evidence.design.sites])}, "
            f"of which {recaptured:,.0f} bore a tag or a secondary mark."
        )
        study = evidence.study
        tests = [
            words
            for words, made in (
                ("size selectivity by Kolmogorov-Smirnov tests", study.size.tests),
                ("sex selectivity by χ² tests", study.sex.tests),
                (
                    "the pooling of times and places by Seber's three consistency tests",
                    study.consistency,
                ),
            )
            if made
        ]
        if tests:
            yield f"The data were checked for {listed(tests)}, at α = {study.alpha:g}."
    alike: dict[str, list[str]] = {}
    for name in managed_first(found):
        if estimator := found.finals[name].estimator:
            how = REGISTERED[estimator].description.format(
                base=of_class(found.ratio_to.get(name, ""))
            )
            alike.setdefault(how, []).append(name)
    for how, names in alike.items():
        yield f"The abundance of {of_class(listed(names))} was estimated by {how}."
    final = found.finals[found.size_class]
    if (
        final.terminal_run
        and final.escapement
        and final.terminal_run.estimate > final.escapement.estimate
    ):
        yield (
            "Passage is the escapement plus the inriver harvest, and the terminal run adds the "
            "marine harvest."
        )
    if any(cell.sampled for cell in composition.cells):
        yield (
            "Shares by age and sex were estimated within each size class, and weighted by its "
            "escapement."
        )
    if found.sample.gears:
        yield (
            f"Fish taken by {listed(sorted({one.gear for one in found.sample.gears}))} were "
            "reweighted by that gear's selectivity."
        )
    if evidence.season.tracking.releases:
        yield (
            "The spawning distribution is that of the radio-tagged spawners in each tagging "
            "period, weighted by period."
        )
