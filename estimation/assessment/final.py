"""The whole season's estimate of each size class: direct, else by ratio, else from surveys."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from estimation.assessment.cross_checks import (
    fewer_than_seen,
    incomplete_index,
    leaky_count,
    odd_years,
    selective_sample,
    spawners_seen,
)
from estimation.assessment.escapement_sample import EscapementSample
from estimation.assessment.passage import Abundance, Experiment, cautions
from estimation.assessment.ratio import by_ratio
from estimation.core.messages import Message, note, warning, warnings_among
from estimation.core.quantities import Estimate, listed, plural
from estimation.mark_recapture.choosing import (
    CHOSEN,
    Decision,
    chapman_warnings,
    darroch_warnings,
    decide,
    describe_darroch,
)
from estimation.mark_recapture.evidence import Alternative, Evidence
from estimation.season.choices import ESTIMATORS
from estimation.season.ledger import MARINE, Ledger, Totals
from estimation.season.observations import Role
from estimation.surveys.peaks import Expanded, Peak, expand_surveys, peak_counts

Basis = Literal["spawning_grounds", "inriver", "count", "ratio", "survey"]


@dataclass(frozen=True)
class Final:
    basis: Basis | None
    inputs: Abundance
    passage: Estimate | None
    escapement: Estimate | None
    terminal_run: Estimate | None
    notes: tuple[Message, ...]  # why this estimator, and then the warnings
    estimator: str | None = None  # one of `ESTIMATORS`
    warnings: tuple[Message, ...] = ()
    removals: float = 0.0  # the passage that neither spawned nor is the inriver fisheries' harvest


@dataclass(frozen=True)
class Postseason:
    """Each of the mappings is by size class, from the smallest."""

    size_class: str  # the managed one
    finals: dict[str, Final]
    evidence: dict[str, Evidence]
    ratio_to: dict[str, str]  # the class from which each one's ratio estimate comes
    sample: EscapementSample
    peaks: dict[str, Peak]
    expansions: list[Expanded]


def final_estimate(ledger: Ledger) -> Final:
    """For the managed size class."""
    return postseason(ledger).finals[ledger.season.size_class]


def postseason(ledger: Ledger, *, time_stratified: Estimate | str = "") -> Postseason:
    """Runs the tests, and gives the estimate that they call for with its alternatives.

    `time_stratified` is that slow fit's passage, or why there is none. It is used only by choice.
    """
    season = ledger.season
    managed = season.size_class
    evidence = {name: Evidence(ledger.of_class(name)) for name in season.size_classes or [managed]}
    sample = EscapementSample(season, {name: one.handled for name, one in evidence.items()})
    peaks = peak_counts(season.surveys)
    grounds = evidence[managed].handled.totals.codes([Role.SPAWNING_GROUNDS])
    expansions = expand_surveys(peaks, season.history, season.factors, season.year, grounds)
    expanded = next((one for one in expansions if one.escapement), expansions[0])
    if peaks or season.factors:
        surveyed = Alternative(None, None, expanded.reason)
        if counted := expanded.escapement:
            later = _taken_after_the_peaks(ledger, peaks)
            spawners = counted.plus(-min(later, counted.estimate), method=counted.method)
            surveyed = evidence[managed].answer(lambda: spawners)
        evidence[managed].alternatives["survey"] = surveyed

    if isinstance(fitted := time_stratified, Estimate):
        evidence[managed].alternatives["time_stratified"] = evidence[managed].answer(
            lambda: fitted, evidence[managed].upriver
        )
    elif fitted:
        evidence[managed].alternatives["time_stratified"] = Alternative(None, None, fitted)

    decisions = {name: decide(one) for name, one in evidence.items()}
    ours = evidence[managed]
    stands = {name: _overruled(one, decisions[name]) for name, one in evidence.items()}
    known = [
        name
        for name, one in evidence.items()
        if stands[name].estimator and one.choices.estimator != "ratio"
        if one.alternatives[stands[name].estimator or ""].escapement
    ]
    by_surveys = "survey" in ours.alternatives and bool(ours.alternatives["survey"].passage)
    if not known and by_surveys:
        why = "There is no direct estimate, so the peak survey counts are expanded."
        stands[managed] = _overruled(ours, Decision("survey", (note("by_surveys", why),)))
        known = [managed] * bool(
            ours.alternatives[stands[managed].estimator or "survey"].escapement
        )
    # The class that others come from: one whose tests are met, then the managed one.
    base = max(
        known,
        key=lambda n: (
            not stands[n].wanted_strata,
            n == managed,
            evidence[n].study.events.counts[2],
        ),
        default=None,
    )
    ratio_to, doubts = {}, list[Message]()
    for name, one in evidence.items():
        if base and name != base:
            source = evidence[base].alternatives[stands[base].estimator or ""].escapement
            assert source is not None
            ratio = _ratio(one, source, sample, base)
            one.alternatives["ratio"] = _no_less_than_seen(ratio, one)
            ratio_to[name] = base
            stands[name] = _overruled(one, _or_else(one, decisions[name], evidence[base]))
            if ratio.escapement and stands[name].estimator in ("ratio", None):
                found = _doubts_of_ratio(one, evidence[base], ratio.escapement)
                stands[name] = _warned(stands[name], *found)
                doubts += [warning(m.code, m.text, fish=0) for m in found if name != managed]
    stands[managed] = _warned(stands[managed], *doubts)
    if stands[managed].estimator == "survey":
        stands[managed] = _with_factor(stands[managed], expanded, peaks)
    elif stands[managed].estimator is None and peaks and expanded.missing and expanded.factor:
        stands[managed] = _warned(stands[managed], incomplete_index(expanded))
    finals = {
        name: _final(one, stands[name], peaks if name == managed else {})
        for name, one in evidence.items()
    }
    return Postseason(managed, finals, evidence, ratio_to, sample, peaks, expansions)


def _taken_after_the_peaks(ledger: Ledger, peaks: dict[str, Peak]) -> float:
    """Fish that a stream's peak survey saw, and that were then removed from it."""
    whole = ledger.through(dt.date.max)
    return sum(
        whole.taken_at([stream]).fish - ledger.through(peak.date).taken_at([stream]).fish
        for stream, peak in peaks.items()
    )


def _ratio(
    evidence: Evidence, source: Estimate, sample: EscapementSample, base: str
) -> Alternative:
    sizes = sample.by_class
    return evidence.answer(
        lambda: by_ratio(
            source,
            of_known=sizes[base],
            of_wanted=sizes[evidence.season.size_class],
            sampled=sum(sizes.values()),
        )
    )


def _no_less_than_seen(ratio: Alternative, evidence: Evidence) -> Alternative:
    seen = spawners_seen(evidence)
    if ratio.escapement is None or ratio.escapement.estimate >= seen:
        return ratio
    reason = f"it gives {ratio.escapement.estimate:,.0f}, but {seen:,.0f} such fish were handled"
    return Alternative(None, None, reason)


def _doubts_of_ratio(evidence: Evidence, base: Evidence, ratio: Estimate) -> list[Message]:
    doubts = list(filter(None, [selective_sample(evidence, base, ratio)]))
    if (refused := evidence.alternatives["ratio"]).passage is None:
        words = f"There is no estimate of {evidence.season.size_class} fish by ratio"
        doubts.append(warning("ratio_too_low", f"{words}: {refused.reason}."))
    return doubts


def _warned(decision: Decision, *warnings: Message) -> Decision:
    return replace(decision, warnings=(*decision.warnings, *warnings))


def _or_else(evidence: Evidence, direct: Decision, base: Evidence) -> Decision:
    """The ratio, where there is no direct estimate or the base class's is sounder."""
    found = evidence.alternatives
    how = f"its ratio to {base.season.size_class} fish in the escapement sample"
    fewer = evidence.study.events.counts[2] < base.study.events.counts[2]
    if found["ratio"].passage and direct.wanted_strata and fewer:
        why = f"The tests call for strata that the recaptures cannot fill, so it comes from {how}."
        return Decision("ratio", (*_reasons(direct), note("by_ratio", why)))
    if direct.estimator:
        return direct
    lack = f" ({found['pooled'].reason})" if "pooled" in found else ""
    if found["ratio"].passage:
        why = f"There is no direct estimate{lack}, so it comes from {how}."
        return Decision("ratio", (note("by_ratio", why),))
    if "survey" in found and found["survey"].passage:
        why = f"There is no direct estimate{lack}, so the surveys are expanded."
        return Decision("survey", (note("by_surveys", why),))
    return direct


def _reasons(decision: Decision) -> list[Message]:
    """Without their conclusion."""
    return [one for one in decision.why if one.code != CHOSEN]


def _overruled(evidence: Evidence, decision: Decision) -> Decision:
    wanted = evidence.choices.estimator
    if wanted == "spawning_grounds" and wanted not in evidence.alternatives and evidence.on_grounds:
        wanted = "pooled"  # no fishery has joined them
    if wanted is None:
        return decision
    found = evidence.alternatives.get(
        wanted, Alternative(None, None, "this season has no data for it")
    )
    if not found.passage:
        words = f"“{ESTIMATORS[wanted]}” was chosen, but is not used: {found.reason}."
        return _warned(decision, warning("choice_not_used", words))
    words = f"The estimator is “{ESTIMATORS[wanted]}”{evidence.choices.because('estimator')}"
    said = note("estimator_by_choice", words)
    if wanted == decision.estimator:
        return replace(decision, why=(*decision.why, said))
    why = _reasons(decision)
    if decision.estimator:
        words = f"The tests alone would give “{ESTIMATORS[decision.estimator]}”."
        why.append(note("tests_overruled", words))
    if wanted == "darroch":
        return Decision(
            wanted,
            (*why, said, describe_darroch(evidence.study)),
            tuple(darroch_warnings(evidence.study)),
        )
    studies = {"pooled": evidence.study, "spawning_grounds": evidence.grounds}
    warnings = chapman_warnings(studies[wanted]) if wanted in studies else ()
    return Decision(wanted, (*why, said), tuple(warnings))


def _with_factor(decision: Decision, expanded: Expanded, peaks: dict[str, Peak]) -> Decision:
    factor = expanded.factor
    assert factor is not None
    source = f"from {plural(len(expanded.paired), 'year')}" if expanded.paired else "taken as given"
    said = (
        f"The index of {expanded.index:,} is multiplied by {factor.estimate:.2f} "
        f"(SE of prediction {factor.se:.2f}), a factor {source}."
    )
    why = [*decision.why, note("expansion_factor", said)]
    if outside := sorted(peaks.keys() - set(expanded.streams)):
        words = f"The surveys of {listed(outside)} are no part of the index, and are not expanded."
        why.append(note("outside_the_index", words))
    return _warned(replace(decision, why=tuple(why)), *expanded.cautions, *odd_years(expanded))


def _final(evidence: Evidence, decision: Decision, peaks: dict[str, Peak]) -> Final:
    estimator, totals = decision.estimator, evidence.handled.totals
    inputs = _inputs(evidence, estimator)
    said = [*decision.warnings, *inputs.notes]
    if estimator is None:
        notes, warnings = _in_order([note("no_estimate", _lacking(evidence)), *said])
        return Final(None, inputs, None, None, None, notes, None, warnings, totals.removals)
    found = evidence.alternatives[estimator]
    assert found.passage is not None
    below = totals.taken_at(totals.codes([*MARINE, Role.MARKING]))
    run = found.passage.plus(below.fish, variance=below.variance, method=found.passage.method)
    if found.escapement is None:
        said.append(warning("no_escapement", f"No escapement: {found.reason}."))
    else:
        said += fewer_than_seen(found.escapement, evidence, peaks)
    if estimator == "count":
        said += leaky_count(found.passage, evidence)
    why = [*decision.why, *_removals(totals)]
    basis: Basis = "spawning_grounds" if evidence.on_grounds else "inriver"
    if estimator in ("count", "ratio", "survey", "inriver"):
        basis = estimator  # type: ignore[assignment]
    elif estimator == "time_stratified":
        basis = "inriver"
        words = "It covers only the weeks in which the inriver fisheries looked for marks."
        said.append(warning("sampled_weeks_only", words))
    elif not evidence.on_grounds and evidence.grounds.events.unmarked:
        words = f"On the spawning grounds: {evidence.alone.reason}."
        why.append(note("no_estimate_on_the_grounds", words))
    notes, warnings = _in_order([*why, *said])
    return Final(
        basis,
        inputs,
        found.passage,
        found.escapement,
        run,
        notes,
        estimator,
        warnings,
        totals.removals,
    )


def _in_order(messages: list[Message]) -> tuple[tuple[Message, ...], tuple[Message, ...]]:
    """All of them with the warnings last, and the warnings alone."""
    warnings = warnings_among(messages)
    return (*(one for one in messages if one.level == "note"), *warnings), warnings


def _removals(totals: Totals) -> Iterator[Message]:
    if totals.removals:
        yield note(
            "removals",
            f"Besides any harvest, {totals.removals:,.0f} fish were kept or killed before they "
            "could spawn. They are in the passage, and not in the escapement.",
        )
    if killed := totals.taken_at(totals.codes([Role.MARKING])).fish:
        yield note(
            "killed_at_marking",
            f"The {killed:,.0f} fish that were kept or killed at the marking site are in the "
            "terminal run, and not in the passage.",
        )


def _inputs(evidence: Evidence, estimator: str | None) -> Abundance:
    counting = evidence.passed.counted_days or "pooled" not in evidence.alternatives
    if estimator in ("count", "inriver", "time_stratified") or (estimator is None and counting):
        return evidence.passed
    study = evidence.grounds if estimator == "spawning_grounds" else evidence.study
    marked, examined, recaptured = map(round, study.events.counts)
    experiment = Experiment(evidence.design.origins, evidence.lost_at, ())
    notes = tuple(cautions(evidence.handled.totals, experiment))
    return Abundance(None, "", marked, study.events.marks_lost, examined, recaptured, notes)


def _lacking(evidence: Evidence) -> str:
    found = evidence.alternatives
    if "pooled" not in found:
        lack = next(
            (found[n].reason for n in ("survey", "ratio") if n in found), evidence.passed.reason
        )
        return f"No final estimate: {lack}."
    where = (
        " from the spawning grounds"
        if evidence.grounds.events.examined and evidence.on_grounds
        else ""
    )
    others = "".join(
        f" By {name}: {found[name].reason}." for name in ("ratio", "survey") if name in found
    )
    return f"No final estimate{where}: {found['pooled'].reason}.{others}"
