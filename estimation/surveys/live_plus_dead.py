"""Peak live plus dead: the least that the escapement can be, from repeated surveys."""

from collections.abc import Iterable
from dataclasses import replace

from estimation.core.messages import note, warning
from estimation.core.quantities import Estimate, listed, plural
from estimation.season.methods import Alternative, Assessment, Estimator, Method, Subject, answer
from estimation.season.observations import Survey
from estimation.season.stakes import Worth
from estimation.surveys.peaks import Peak, peak_counts, taken_after_the_peaks

NAME = "live_plus_dead"
A_MINIMUM = warning(
    "peak_is_a_minimum",
    "Peak live plus dead is a minimum. It leaves out fish that were missed, came later or were "
    "washed away, so its SE of 0 is no measure of its error.",
)


def peak_live_plus_dead(surveys: Iterable[Survey]) -> dict[str, Peak]:
    """Each stream's highest count, on any one survey, of live fish and carcasses together.

    It is an index of escapement, and a minimum. It assumes that no fish is counted twice on a
    survey. Surveys with no live count are passed over, and a blank `dead` is taken as none.
    docs/postseason.md gives the method.
    """
    told = (one for one in surveys if one.live is not None)
    return peak_counts(replace(one, count=(one.live or 0) + (one.dead or 0)) for one in told)


def assess(subject: Subject) -> Assessment:
    """The sum of the streams' `peak_live_plus_dead`. As a minimum, it is used only by choice."""
    ledger, surveys = subject.ledger, subject.ledger.season.surveys
    if not (subject.is_managed and (peaks := peak_live_plus_dead(surveys))):
        return Assessment()
    if lacking := sorted({one.stream for one in surveys} - peaks.keys()):
        reason = f"the surveys of {listed(lacking)} have no count of live fish"
        return Assessment({NAME: Alternative(None, None, reason)}, details=peaks)
    notes = [A_MINIMUM]
    if blank := sum(one.live is not None and one.dead is None for one in surveys):
        words = f"A blank count of dead fish is taken as none, in {plural(blank, 'row')}."
        notes.append(note("dead_not_counted", words))
    fish = max(0.0, sum(p.count for p in peaks.values()) - taken_after_the_peaks(ledger, peaks))
    least = Estimate(fish, 0.0, fish, fish, NAME)
    found = answer(
        ledger, lambda: least, basis="survey", worth=Worth(surveyed=1), notes=tuple(notes)
    )
    return Assessment({NAME: found}, details=peaks)


METHOD = Method(
    name=NAME,
    estimators={
        NAME: Estimator(
            "Peak live plus dead", "the sum of each stream's peak count of live and dead fish"
        )
    },
    assess=assess,
    direct=False,
)
