"""The one rule that chooses a season's estimate: direct, else by ratio, else from an index."""

import datetime as dt
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

from estimation.assessment.cross_checks import fewer_than_seen, selective_sample, spawners_seen
from estimation.assessment.escapement_sample import EscapementSample
from estimation.assessment.ratio import by_ratio
from estimation.assessment.register import ESTIMATORS, METHODS
from estimation.assessment.weekly import passage_through
from estimation.core.messages import Message, note, warning, warnings_among
from estimation.core.quantities import Estimate
from estimation.mark_recapture.events import Handled
from estimation.mark_recapture.evidence import Evidence
from estimation.season.choices import Choices
from estimation.season.ledger import MARINE, Ledger, Totals
from estimation.season.methods import CHOSEN, Alternative, Assessment, Decision, Subject, answer
from estimation.season.observations import Role
from estimation.season.passage import Abundance
from estimation.season.stakes import Worth
from estimation.surveys.peaks import Expanded, Peak

Basis = str  # spawning_grounds, inriver, count, ratio or survey


@dataclass(frozen=True)
class Final:
    """One size class's estimate for the whole season, with the reasons for it."""

    basis: Basis | None
    inputs: Abundance
    passage: Estimate | None
    escapement: Estimate | None
    terminal_run: Estimate | None
    notes: tuple[Message, ...]  # why this estimator, and then the warnings
    estimator: str | None = None  # one of `ESTIMATORS`
    warnings: tuple[Message, ...] = ()
    removals: float = 0.0  # the passage that neither spawned nor is the inriver fisheries' harvest
    worth: Worth | None = None  # None if the marks tell it


@dataclass(frozen=True)
class Postseason:
    """Every method's results for a season. Each mapping is by size class, from the smallest."""

    size_class: str  # the managed one
    finals: dict[str, Final]
    assessments: dict[str, dict[str, Assessment]]  # and then by method
    alternatives: dict[str, dict[str, Alternative]]  # and then by estimator
    ratio_to: dict[str, str]  # the class from which each one's ratio estimate comes
    sample: EscapementSample

    @cached_property
    def evidence(self) -> dict[str, Evidence]:
        """Each class's fish and mark-recapture tests, with every method's `alternatives`."""
        copies = {
            name: copy(its["mark_recapture"].details) for name, its in self.assessments.items()
        }
        for name, one in copies.items():
            one.alternatives = self.alternatives[name]
        return copies

    @property
    def peaks(self) -> dict[str, Peak]:
        """Each surveyed stream's peak count."""
        return self.assessments[self.size_class]["surveys"].details.peaks

    @property
    def expansions(self) -> list[Expanded]:
        """The peak counts expanded by each of the season's factors."""
        return self.assessments[self.size_class]["surveys"].details.expansions


def final_estimate(ledger: Ledger) -> Final:
    """The managed size class's estimate, as `postseason` chooses it."""
    return postseason(ledger).finals[ledger.season.size_class]


def postseason(ledger: Ledger, *, time_stratified: Estimate | str = "") -> Postseason:
    """Runs every method on every size class, and chooses among their estimates.

    A direct estimate comes first, in the order of the register. A class with none comes by ratio
    from one that has, and failing that from an index. A biologist's choice overrules all this.
    `time_stratified` is that slow fit's passage, or why there is none. It is used only by choice.
    The rule is the project's own, and docs/postseason.md gives it.
    """
    season, managed = ledger.season, ledger.season.size_class
    fits = {managed: {"time_stratified": time_stratified}}
    classes = {
        name: _SizeClass(ledger.of_class(name), name == managed, fits.get(name, {}))
        for name in season.size_classes or [managed]
    }
    sample = EscapementSample(season, {name: one.handled for name, one in classes.items()})
    target = classes[managed]
    known = [one for one in classes.values() if one.escapement and one.choices.estimator != "ratio"]
    if not known and target.index.estimator:
        target.take(target.index)
        known = [target] * bool(target.escapement)
    # The class that others come from: one whose tests are met, then the managed one.
    base = max(
        known,
        key=lambda one: (not one.decision.wanted_strata, one is target, one.inputs.recaptured),
        default=None,
    )
    ratio_to, doubts = {}, list[Message]()
    for name, one in classes.items():
        if base and one is not base:
            ratio_to[name] = base.name
            found = one.weigh_ratio(base, sample)
            doubts += found if one is target else [warning(m.code, m.text, fish=0) for m in found]
    target.warn(*doubts)
    return Postseason(
        managed,
        {name: one.final() for name, one in classes.items()},
        {name: one.assessments for name, one in classes.items()},
        {name: one.alternatives for name, one in classes.items()},
        ratio_to,
        sample,
    )


class _SizeClass:
    """Every method's estimates of one size class, and the `decision` that stands so far."""

    def __init__(self, ledger: Ledger, managed: bool, fits: Mapping[str, Estimate | str]) -> None:
        self.ledger, self.name, self.handled = ledger, ledger.season.size_class, Handled.of(ledger)
        self.choices = ledger.season.choices.get(self.name, Choices())
        self.passed = passage_through(ledger, dt.date.max)
        subject = Subject(ledger, self.passed, managed, fits)
        self.assessments = {method.name: method.assess(subject) for method in METHODS}
        found = self.assessments.values()
        self.alternatives = {key: one for its in found for key, one in its.alternatives.items()}
        self.inputs = next((one.inputs for one in found if one.inputs), self.passed)
        self.lack = next((one.lack for one in found if one.lack), "")
        self.direct, self.index = self._first(direct=True), self._first(direct=False)
        self.take(self.direct)

    @property
    def escapement(self) -> Estimate | None:
        used = self.decision.estimator
        return self.alternatives[used].escapement if used else None

    def take(self, decision: Decision) -> None:
        """Makes it the decision, unless a biologist has chosen another estimator."""
        self.decision = decision
        if (wanted := self.choices.estimator) is None:
            return
        for one in self.assessments.values():
            wanted = one.same_as.get(wanted, wanted)
        found = self.alternatives.get(wanted)
        if not (found and found.passage):
            reason = found.reason if found else "this season has no data for it"
            words = f"“{ESTIMATORS[wanted]}” was chosen, but is not used: {reason}."
            return self.warn(warning("choice_not_used", words))
        words = f"The estimator is “{ESTIMATORS[wanted]}”{self.choices.because('estimator')}"
        said = note("estimator_by_choice", words)
        if wanted == decision.estimator:
            self.decision = replace(decision, why=(*decision.why, said))
            return
        why = _reasons(decision)
        if decision.estimator:
            words = f"The tests alone would give “{ESTIMATORS[decision.estimator]}”."
            why.append(note("tests_overruled", words))
        self.decision = Decision(wanted, (*why, said, *found.if_chosen))

    def warn(self, *warnings: Message) -> None:
        self.decision = replace(self.decision, warnings=(*self.decision.warnings, *warnings))

    def weigh_ratio(self, base: "_SizeClass", sample: EscapementSample) -> list[Message]:
        """Add the estimate by ratio to `base`, use it if the rule says so, and return warnings."""
        source, sizes = base.escapement, sample.by_class
        assert source is not None
        among = {"of_known": sizes[base.name], "of_wanted": sizes[self.name]}
        estimate = partial(by_ratio, source, **among, sampled=sum(sizes.values()))
        found = answer(self.ledger, estimate, basis="ratio")
        ratio, seen, doubts = found.escapement, spawners_seen(self.handled), []
        if ratio and ratio.estimate < seen:
            reason = f"it gives {ratio.estimate:,.0f}, but {seen:,.0f} such fish were handled"
            found = Alternative(None, None, reason)
            words = f"There is no estimate of {self.name} fish by ratio: {reason}."
            doubts.append(warning("ratio_too_low", words))
        self.alternatives["ratio"] = found
        self.take(self._with_ratio(base) if found.passage else self._without_ratio())
        if not ratio or self.decision.estimator not in ("ratio", None):
            return []
        doubts += filter(None, [selective_sample(self.handled, base.handled, ratio)])
        self.warn(*doubts)
        return doubts

    def final(self) -> Final:
        decision, totals = self.decision, self.handled.totals
        if decision.estimator is None:
            inputs = self.inputs if self.lack and not self.passed.counted_days else self.passed
            said = [self._no_estimate(), *decision.warnings, *self.index.warnings, *inputs.notes]
            notes, warnings = _in_order(said)
            return Final(None, inputs, None, None, None, notes, None, warnings, totals.removals)
        found = self.alternatives[decision.estimator]
        assert found.passage is not None
        inputs = found.inputs or self.inputs
        said = [*decision.why, *found.notes, *_removals(totals), *decision.warnings, *inputs.notes]
        if found.escapement is None:
            said.append(warning("no_escapement", f"No escapement: {found.reason}."))
        else:
            said += fewer_than_seen(found.escapement, self.assessments.values())
        below = totals.taken_at(totals.codes([*MARINE, Role.MARKING]))
        run = found.passage.plus(below.fish, variance=below.variance, method=found.passage.method)
        notes, warnings = _in_order(said)
        return Final(
            basis=found.basis,
            inputs=inputs,
            passage=found.passage,
            escapement=found.escapement,
            terminal_run=run,
            notes=notes,
            estimator=decision.estimator,
            warnings=warnings,
            removals=totals.removals,
            worth=found.worth,
        )

    def _first(self, *, direct: bool) -> Decision:
        """The decision of the first direct method, or the first index, to have an estimate."""
        found = [self.assessments[one.name].decision for one in METHODS if one.direct == direct]
        none = Decision(None, warnings=tuple(doubt for one in found for doubt in one.warnings))
        return next((one for one in found if one.estimator), none)

    def _with_ratio(self, base: "_SizeClass") -> Decision:
        how = f"it comes from its ratio to {base.name} fish in the escapement sample"
        if self.direct.wanted_strata and self.inputs.recaptured < base.inputs.recaptured:
            why = f"The tests call for strata that the recaptures cannot fill, so {how}."
            return Decision("ratio", (*_reasons(self.direct), note("by_ratio", why)))
        why = f"There is no direct estimate{f' ({self.lack})' * bool(self.lack)}, so {how}."
        return self.direct if self.direct.estimator else Decision("ratio", (note("by_ratio", why),))

    def _without_ratio(self) -> Decision:
        return self.index if self.index.estimator and not self.direct.estimator else self.direct

    def _no_estimate(self) -> Message:
        """With the direct method's reason first, and then each other estimator's."""
        direct = {key for method in METHODS if method.direct for key in method.estimators}
        others = {key: one for key, one in self.alternatives.items() if key not in direct}
        reasons = {key: one.reason for key, one in others.items() if one.reason}
        first = self.lack or (reasons.pop(next(iter(reasons))) if reasons else self.passed.reason)
        rest = "".join(f" By {key.replace('_', ' ')}: {reasons[key]}." for key in sorted(reasons))
        unused = "".join(
            f" “{ESTIMATORS[key]}” gives {one.escapement.estimate:,.0f}, if a biologist chooses it."
            for key, one in others.items()
            if one.escapement
        )
        return note("no_estimate", f"No final estimate: {first}.{rest}{unused}")


def _reasons(decision: Decision) -> list[Message]:
    """A decision's reasons, without the sentence that names its estimator."""
    return [one for one in decision.why if one.code != CHOSEN]


def _in_order(messages: list[Message]) -> tuple[tuple[Message, ...], tuple[Message, ...]]:
    """The messages with the warnings last, and the warnings alone."""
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
