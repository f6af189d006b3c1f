"""Which fishery samples and handed-in tags are pooled with the spawning-ground sample."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimation.core.calendar import saturday_of
from estimation.core.chi_square import ChiSquare, chi_square
from estimation.core.quantities import p_value
from estimation.mark_recapture.diagnostics import Diagnostics
from estimation.mark_recapture.events import ALL_MARKS, Design, Handled, Seen, number_of
from estimation.season.choices import Choices
from estimation.season.ledger import INRIVER
from estimation.season.observations import Role

LEAST_RETURNED = 0.9  # of the samplers' rate; a test alone lets a real shortfall through
LEAST_SPANNED = 0.95  # of the marks, put on in weeks from which a sample has recaptures


@dataclass(frozen=True)
class Candidate:
    """A fishery's sample, tested for pooling with the spawning-ground sample.

    With `handed_in`, it is the unsampled catch and the tags that fishers returned from it.
    `trusted_fraction` is the marked fraction of the sample that it is compared with. `joins` is
    whether it is pooled, by the tests or by a biologist's choice.
    """

    site: str
    handed_in: bool
    origins: tuple[Role, ...]  # the marks that it could have met
    examined: float
    recaptured: float
    trusted_fraction: float
    test: ChiSquare
    spanned: float  # the share of the marks that are from the weeks of its recaptures
    objection: str  # empty if it may be pooled
    joins: bool = False


@dataclass(frozen=True)
class PooledSamples:
    """The design after pooling, and the result for each fishery sample that was tested."""

    design: Design
    candidates: tuple[Candidate, ...]


def pool_fishery_samples(handled: Handled, grounds: Diagnostics, choices: Choices) -> PooledSamples:
    """Decide which fishery samples are pooled with the spawning grounds' in the second event.

    A sample is pooled if a χ² test finds no difference in marked fraction, the spawning grounds
    show no unequal probability of marking, and the sample spans the run. The last is needed because
    the marked fraction changes by week, which a fishery's few recaptures seldom reveal. A
    biologist's choice overrides the tests.

    A test fishery cannot recapture its own tags, so pooling it leaves only the marking sites'
    marks. It is pooled only if that gives more recaptures. The rule is the project's own
    (docs/postseason.md, "The two events").
    """
    totals, sites = handled.totals, handled.season.sites
    own = handled.sampled_sites(Role.SPAWNING_GROUNDS)
    trusted = [one for site in own for one in handled.examined[site]]
    inriver = [code for code, site in sites.items() if site.role in INRIVER]
    inriver.sort(key=lambda code: -number_of(handled.examined[code]))

    def plan(origins: tuple[Role, ...], among: Sequence[str]) -> PooledSamples:
        judged = [
            one
            for site in among
            for one in _judge(handled, site, origins, trusted, grounds, choices)
        ]
        pooled_sites = tuple(dict.fromkeys(one.site for one in judged if one.joins))
        whole = tuple(one.site for one in judged if one.joins and one.handed_in)
        return PooledSamples(Design(origins, (*pooled_sites, *own), whole), tuple(judged))

    narrow = plan((Role.MARKING,), inriver)
    if not any(sites[one.site].role is Role.TEST_FISHERY for one in handled.marked):
        return narrow
    testing = totals.codes([Role.TEST_FISHERY])
    wide = plan(ALL_MARKS, [site for site in inriver if site not in testing])

    def recaptures(samples: PooledSamples) -> float:
        return number_of(handled.events(samples.design, ()).recaptured)

    if set(narrow.design.sites) & set(testing) and (
        choices.fisheries is not None or recaptures(narrow) > recaptures(wide)
    ):
        return narrow
    cost = "the test fishery's own tags would then not count, and they give more recaptures"
    left_out = (
        replace(one, joins=False, objection=one.objection or cost)
        for one in narrow.candidates
        if one.site in testing
    )
    return PooledSamples(wide.design, (*left_out, *wide.candidates))


def _judge(
    handled: Handled,
    site: str,
    origins: tuple[Role, ...],
    trusted: list[Seen],
    grounds: Diagnostics,
    choices: Choices,
) -> list[Candidate]:
    def counts(seen: Sequence[Seen]) -> tuple[float, float]:
        return number_of(seen), number_of(one for one in seen if one.marked_at in origins)

    def candidate(
        tested: tuple[float, float], reference: tuple[float, float], tags: bool
    ) -> Candidate:
        test = chi_square([[marks, max(fish - marks, 0)] for fish, marks in (tested, reference)])
        fraction = reference[1] / reference[0] if reference[0] else 0.0
        seen = [*handled.examined[site], *(handled.handed_in[site] if tags else ())]
        spanned = _spanned(handled, seen, origins)
        found = Candidate(site, tags, origins, *tested, fraction, test, spanned, "")
        return replace(found, objection=_objection(found, grounds))

    judged = []
    sample = counts(handled.examined[site])
    if sample[0]:
        one = candidate(sample, counts(trusted), False)
        pooled = not one.objection if choices.fisheries is None else site in choices.fisheries
        judged.append(replace(one, joins=pooled))
    if tags := counts(handled.handed_in[site])[1]:
        rest = max(handled.unsampled_catch(site), tags)
        one = candidate((rest, tags), sample if sample[1] else counts(trusted), True)
        if judged and not judged[0].joins:
            one = replace(one, objection=one.objection or "that fishery's sample is not pooled")
        if handled.unsampled_catch(site) < tags:
            one = replace(one, objection="its unsampled catch is not recorded")
        pooled = not one.objection if choices.handed_in is None else site in choices.handed_in
        judged.append(replace(one, joins=pooled))
    return judged


def _spanned(handled: Handled, seen: Sequence[Seen], origins: tuple[Role, ...]) -> float:
    marked = [one for one in handled.marked if handled.season.sites[one.site].role in origins]
    if len({saturday_of(one.date) for one in marked}) == 1:
        return 1.0  # even if its recaptures have no marking date
    met = {saturday_of(one.marked_on) for one in seen if one.marked_on and one.marked_at in origins}
    return number_of(one for one in marked if saturday_of(one.date) in met) / (
        number_of(marked) or 1
    )


def _objection(one: Candidate, grounds: Diagnostics) -> str:
    fraction = one.recaptured / one.examined
    if one.test.p is None or one.test.sparse:
        return "there are too few marks to test it"
    if one.handed_in and fraction < LEAST_RETURNED * one.trusted_fraction:
        return (
            f"their rate, {fraction:.1%}, falls short of the samplers' {one.trusted_fraction:.1%}"
        )
    if one.test.differs(grounds.alpha):
        return (
            f"its marked fraction, {fraction:.1%}, differs from {one.trusted_fraction:.1%} "
            f"({p_value(one.test.p)})"
        )
    tests = grounds.consistency
    if grounds.selective(1) or (tests and tests.marked_fraction.differs(grounds.alpha)):
        return "the spawning grounds show that not all fish had the same chance of being marked"
    if not one.spanned:
        return "it is not shown to span the run, as its recaptures have no marking dates"
    if one.spanned < LEAST_SPANNED:
        return (
            "it is not shown to span the run, as the weeks in which its recaptures were marked "
            f"hold {one.spanned:.0%} of the marks"
        )
    return ""
