"""Mark-recapture as an assessment method."""

from dataclasses import replace

from estimation.core.messages import note, warning
from estimation.core.quantities import Estimate
from estimation.mark_recapture.choosing import (
    chapman_warnings,
    darroch_warnings,
    decide,
    describe_darroch,
)
from estimation.mark_recapture.events import number_of
from estimation.mark_recapture.evidence import Evidence
from estimation.mark_recapture.pooled import Experiment, cautions, marked_to_date
from estimation.mark_recapture.stratified import Study
from estimation.season.methods import Alternative, Assessment, Estimator, Method, Subject, answer
from estimation.season.passage import Abundance

CHAPMAN = "Chapman's form of the Petersen estimator, with a bootstrap interval"
SEPARATE = "the sum of separate mark-recapture estimates"
SAMPLED_WEEKS = warning(
    "sampled_weeks_only",
    "It covers only the weeks in which the inriver fisheries looked for marks.",
)


def assess(subject: Subject) -> Assessment:
    """Compute every mark-recapture estimate of one size class, and choose one by `decide`.

    All assume a closed population apart from the recorded removals, that every mark examined is
    recognised, and that handling does not change survival (Seber 1982). They differ in how capture
    probability may vary (docs/postseason.md, "The choice").
    """
    evidence = Evidence(subject.ledger)
    found = {key: _explained(subject, evidence, key) for key in evidence.alternatives}
    if isinstance(fitted := subject.fits.get("time_stratified"), Estimate):
        more = {"basis": "inriver", "inputs": subject.passed, "notes": (SAMPLED_WEEKS,)}
        found["time_stratified"] = answer(subject.ledger, lambda: fitted, evidence.upriver, **more)
    elif fitted:
        found["time_stratified"] = Alternative(None, None, fitted)
    examined = number_of(evidence.grounds.events.examined)
    where = "on the spawning grounds, " * bool(examined and evidence.on_grounds)
    alone = evidence.on_grounds and "spawning_grounds" not in found  # no fishery is pooled
    return Assessment(
        found,
        decide(evidence),
        lack=f"{where}{found['pooled'].reason}" if "pooled" in found else "",
        inputs=_inputs(evidence, evidence.study),
        same_as={"spawning_grounds": "pooled"} if alone else {},
        seen={"examined on the spawning grounds": examined},
        killed=evidence.handled.totals.taken_at(evidence.design.sites).fish,
        details=evidence,
    )


def _explained(subject: Subject, evidence: Evidence, key: str) -> Alternative:
    found = evidence.alternatives[key]
    if key == "inriver" or not found.passage:
        return replace(found, basis="inriver", inputs=subject.passed)
    study = evidence.grounds if key == "spawning_grounds" else evidence.study
    if key == "darroch":
        found = replace(found, if_chosen=(describe_darroch(study), *darroch_warnings(study)))
    elif key in ("pooled", "spawning_grounds"):
        found = replace(found, if_chosen=tuple(chapman_warnings(study)))
    if not evidence.on_grounds and evidence.grounds.events.unmarked:
        words = f"On the spawning grounds: {evidence.alone.reason}."
        found = replace(found, notes=(note("no_estimate_on_the_grounds", words),))
    basis = "spawning_grounds" if evidence.on_grounds else "inriver"
    return replace(found, basis=basis, inputs=_inputs(evidence, study))


def _inputs(evidence: Evidence, study: Study) -> Abundance:
    marked, examined, recaptured = map(round, study.events.counts)
    experiment = Experiment(evidence.design.origins, evidence.lost_at, ())
    notes = tuple(cautions(evidence.handled.totals, experiment))
    return Abundance(None, "", marked, study.events.marks_lost, examined, recaptured, notes)


METHOD = Method(
    name="mark_recapture",
    estimators={
        "pooled": Estimator("Pooled Chapman", CHAPMAN),
        "spawning_grounds": Estimator(
            "Pooled Chapman, spawning grounds alone",
            f"{CHAPMAN}, on the spawning-ground samples alone",
        ),
        "size_strata": Estimator("Strata by size", f"{SEPARATE} for strata of size"),
        "sex_strata": Estimator("Strata by sex", f"{SEPARATE} for each sex"),
        "darroch": Estimator(
            "Darroch", "Darroch's stratified estimator, fitted by maximum likelihood"
        ),
        "time_stratified": Estimator(
            "Time-stratified Bayesian, inriver samples",
            "Bonner and Schwarz's Bayesian model of the inriver samples, by week",
        ),
        "inriver": Estimator(
            "Pooled Chapman, inriver samples alone", f"{CHAPMAN}, on the inriver samples alone"
        ),
    },
    assess=assess,
    to_date=marked_to_date,
)
