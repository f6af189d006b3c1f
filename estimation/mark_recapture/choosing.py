"""Which mark-recapture estimate the tests call for, and why, in plain sentences."""

from collections.abc import Iterator

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import listed, p_value
from estimation.mark_recapture.diagnostics import Verdict
from estimation.mark_recapture.events import number_of
from estimation.mark_recapture.evidence import Evidence
from estimation.mark_recapture.selectivity import MEANINGS
from estimation.mark_recapture.strata.consistency import TESTS
from estimation.mark_recapture.stratified import Study
from estimation.season.methods import CHOSEN, Decision


def decide(evidence: Evidence) -> Decision:
    """Choose the estimator that the tests call for: strata by size or sex, Darroch, or Chapman.

    Strata are used if both events were selective (case IV; Williams et al. 2013, appendix B1).
    Failing that, Darroch is used if the consistency tests reject pooling (Seber 1982), and
    otherwise pooled Chapman. Stratifying by size when only one event was selective is the project's
    own precaution. docs/postseason.md, "The choice", gives the whole rule.
    """
    usable = {name for name, one in evidence.alternatives.items() if one.passage}
    if "pooled" not in usable:
        return Decision(None)

    study = evidence.study
    said = [*_samples(evidence), *_selectivity(study)]
    needed = [kind for kind in ("size", "sex") if getattr(study, kind).case == "IV"]
    if study.choices.size_breaks and "size" not in needed:
        needed.insert(0, "size")
    by_darroch = study.pooling_is_rejected and "darroch" in usable
    # The tests often miss the second of two selective events, so one is reason enough for strata.
    # That caution gives way to what the tests do show, and to a biologist's choice of case.
    shown = by_darroch or study.sex.shows_both or study.choices.size_case
    cautious = study.size.selective and "size" not in needed and not shown
    for kind in ["size"] * cautious + needed:
        if f"{kind}_strata" in usable:
            if cautious and kind == "size":
                why = (
                    "The tests can miss selectivity in the other event, so the fish are "
                    "stratified by size all the same."
                )
                said.append(note("size_strata_as_precaution", why))
            return _stratified(evidence, f"{kind}_strata", said)

    warnings = [
        warning(
            "strata_too_thin",
            f"The tests call for strata by {kind}, but "
            f"{evidence.alternatives[f'{kind}_strata'].reason}. "
            "Without them the estimate may be biased.",
        )
        for kind in needed
    ]
    said += _consistency(study)
    if by_darroch:
        said.append(describe_darroch(study))
        warnings += darroch_warnings(study)
    else:
        said.append(note(CHOSEN, "So the estimate is pooled Chapman."))
        warnings += chapman_warnings(study)
        warnings += _untested(study, evidence.alternatives["darroch"].reason)
    estimator = "darroch" if by_darroch else "pooled"
    return Decision(estimator, tuple(said), tuple(warnings), bool(needed))


def describe_darroch(study: Study) -> Message:
    """The note that reports a Darroch estimate's strata and its goodness of fit."""
    pooling = study.pooling
    assert pooling is not None and pooling.fit.gof is not None
    shape = f"{max(pooling.rows)} marking periods and {max(pooling.columns)} recovery strata"
    how = ", the simplest pooling that is admissible and fits."
    if study.by_hand:
        topic = (
            "marking_periods" if study.choices.marking_periods is not None else "recovery_strata"
        )
        how = study.choices.because(topic)
    gof = pooling.fit.gof
    fit = "A square matrix has no fit test."
    if gof.p is not None:
        fit = f"The fit test gives χ² = {gof.chi2:.1f} on {gof.df} df, {p_value(gof.p)}."
    return note(CHOSEN, f"So the estimate is Darroch's, on {shape}{how} {fit}")


def darroch_warnings(study: Study) -> Iterator[Message]:
    """Warn of a Darroch fit's weaknesses, such as poor fit or an understated SE."""
    pooling = study.pooling
    assert pooling is not None
    gap = _gap_to_darroch(study)
    for one in pooling.fit.warnings:
        yield warning(one.code, one.text, fish=gap if one.fish is None else one.fish)
    if not pooling.passes(study.alpha):
        yield warning("darroch_fit_rejected", "The fit test rejects this pooling.", fish=gap)
    if any(loss.variance for loss in study.events.lost):
        yield warning(
            "darroch_se_understated",
            "The standard error allows for the number of marks lost to fisheries, but not for "
            "which periods they came from, so it is a little small.",
            fish=0,
        )


def chapman_warnings(study: Study) -> Iterator[Message]:
    """Warn if every fish examined was marked, or every mark was recaptured.

    Chapman's variance formula then does not measure the error. The study must have a pooled
    estimate.
    """
    events, found = study.events, study.pooled
    if events.fewest_missed >= 1:  # a part of a fish is one that was shared out
        return
    code, what = "all_marks_recaptured", f"All {events.at_large:,.0f} marks were recaptured"
    if number_of(events.unmarked) < 1:
        code, what = "all_examined_marked", f"All {events.counts[1]:,.0f} fish examined bore marks"
    yield warning(
        code,
        f"{what}, so the formula's standard error of {found.se:,.0f} is no measure of the "
        f"estimate's error. The exact upper limit of abundance is {found.upper:,.0f}. Check that "
        "the crews recorded every fish that they marked, and every unmarked fish examined.",
        fish=found.upper - found.estimate,
    )


def _stratified(evidence: Evidence, name: str, said: list[Message]) -> Decision:
    study, strata = evidence.study, evidence.alternatives[name].strata
    end = study.choices.because("size_breaks") if study.choices.size_breaks else "."
    names = "; ".join(stratum.name for stratum in strata)
    said = [
        *said,
        note(CHOSEN, f"So the estimate is the sum of {len(strata)} strata ({names}){end}"),
    ]
    warnings = [
        one.reworded(f"Among {stratum.name}: {one[0].lower()}{one[1:]}")
        for stratum in strata
        for one in _left_over(stratum.study)
    ]
    if fitted := [one.name for one in strata if one.study.best.method == "darroch"]:
        why = f"The tests reject pooling among {listed(fitted)}, where it is Darroch's."
        said.append(note("darroch_within_strata", why))
    elif study.pooling_is_rejected and not any(one.study.pooling_is_rejected for one in strata):
        doubt = (
            "The tests reject pooling over time and place for all these fish together, though "
            "not within any one stratum. The estimate may be biased."
        )
        warnings.append(warning("pooling_rejected", doubt, fish=_gap_to_darroch(study)))
    return Decision(name, tuple(said), tuple(warnings))


def _gap_to_darroch(study: Study) -> float | None:
    fitted = study.pooling.fit.abundance if study.pooling else None
    return abs(fitted.estimate - study.pooled.estimate) if fitted else None


def _samples(evidence: Evidence) -> Iterator[Message]:
    sites, samples = evidence.season.sites, evidence.joining
    if not evidence.on_grounds:
        yield note(
            "second_event_inriver",
            "The second event is the inriver samples. It covers only the fish that have passed "
            "so far.",
        )
        return
    pooled = [one for one in samples.candidates if one.joins] if samples else []
    names = listed([f"{sites[one.site]}{' (tags handed in)' * one.handed_in}" for one in pooled])
    chosen = [t for t in ("fisheries", "handed_in") if getattr(evidence.choices, t) is not None]
    if not pooled:
        end = evidence.choices.because(chosen[0]) if chosen else ", which are the trusted ones."
        yield note(
            "second_event_spawning_grounds",
            f"The second event is the spawning-ground samples alone{end}",
        )
    else:
        end = (
            evidence.choices.because(chosen[0])
            if chosen
            else ", which span the run and whose marked fraction does not differ from theirs."
        )
        yield note(
            "fishery_sample_pooled",
            f"The second event is the spawning-ground samples with those of {names}{end}",
        )
    for one in samples.candidates if samples and not chosen else ():
        if not one.joins:
            what = "The tags handed in at" if one.handed_in else "The sample of"
            yield note(
                "fishery_sample_left_out",
                f"{what} {sites[one.site]} {'are' if one.handed_in else 'is'} not pooled: "
                f"{one.objection}.",
            )


def _selectivity(study: Study) -> Iterator[Message]:
    for kind in ("size", "sex"):
        verdict: Verdict = getattr(study, kind)
        tests = verdict.tests
        if tests is None:
            yield note(f"{kind}_tests_skipped", f"The {kind} tests are skipped: {verdict.skipped}.")
        elif tests.rule == "none":
            yield note(
                f"{kind}_selectivity",
                f"By {kind}, the three tests fit no rule, so the cautious case IV is taken.",
            )
        else:
            rule = f", by rule {tests.rule}" if tests.rule else ""
            yield note(
                f"{kind}_selectivity",
                f"By {kind}, {MEANINGS[tests.case]} (case {tests.case}{rule}).",
            )
        if chosen := getattr(study.choices, f"{kind}_case"):
            yield note(
                f"{kind}_case_chosen",
                f"The case for {kind} is taken as {chosen}{study.choices.because(f'{kind}_case')}",
            )


def _consistency(study: Study) -> Iterator[Message]:
    if study.consistency is None:
        return
    tests = study.consistency.tests
    agreed = [f"{TESTS[n]} ({p_value(t.p or 0)})" for n, t in tests.items() if t.holds(study.alpha)]
    failed = [
        f"{TESTS[n]} ({p_value(t.p or 0)})" for n, t in tests.items() if t.differs(study.alpha)
    ]
    if agreed:
        yield note(
            "consistency_holds",
            f"Strata of time and place may be pooled, as the data agree with {listed(agreed)}.",
        )
    elif failed:
        yield note(
            "consistency_fails",
            f"No consistency test allows pooling: the data reject {listed(failed)}.",
        )


def _untested(study: Study, no_darroch: str) -> Iterator[Message]:
    if study.consistency is None:
        yield warning(
            "pooling_untested",
            f"Pooling over time and place could not be tested: {study.no_layout}.",
        )
    elif study.pooling_is_rejected:
        yield warning(
            "pooling_rejected",
            f"The tests call for Darroch, but {no_darroch}. The pooled estimate may be biased.",
        )
    elif not study.consistency.allows_pooling(study.alpha):
        yield warning(
            "pooling_untested",
            "The strata are too few or too thin to test whether they may be pooled.",
        )


def _left_over(study: Study) -> Iterator[Message]:
    if study.size.shows_both or study.sex.shows_both:
        yield warning(
            "stratum_still_selective",
            "Both events are still selective, and it was not split further.",
        )
    if study.best.method == "darroch":
        yield from darroch_warnings(study)
        return
    yield from chapman_warnings(study)
    if study.pooling_is_rejected:
        yield warning(
            "pooling_rejected", "The tests reject pooling, but no Darroch fit is admissible."
        )
