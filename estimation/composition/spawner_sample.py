"""Which sampled fish describe a size class's spawners."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from estimation.assessment.final import Postseason
from estimation.core.chi_square import chi_square
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, plural
from estimation.mark_recapture.diagnostics import Diagnostics
from estimation.mark_recapture.events import Seen
from estimation.mark_recapture.evidence import Evidence
from estimation.mark_recapture.selectivity import kolmogorov_smirnov
from estimation.season.choices import SOURCES
from estimation.season.ledger import FISHERIES
from estimation.season.observations import Fish, Role

LEAST_SAMPLE = 20
# The share of the passage whose removal matters. It is more where the spawning-ground sample has
# a bias of its own.
NOTABLE, NOTABLE_IF_SELECTIVE = 0.02, 0.10


@dataclass(frozen=True)
class Sampled:
    """The composition sample of one size class or stratum, and its abundance.

    If `taken` is not empty, `fish` represent the passage, of which `share_taken` was later removed.
    """

    size_class: str
    abundance: Estimate
    fish: list[Fish]
    taken: Sequence[Fish] = ()  # a sample of those that were then harvested or killed
    share_taken: float = 0.0


def samples_of_spawners(
    season: Postseason, name: str, escapement: Estimate, notes: list[Message]
) -> Iterator[Sampled]:
    """Choose the fish that represent a size class's spawners, one sample for each stratum.

    They are from the event that was not selective, or from both if neither was (Williams et al.
    2013, appendix B1), unless a biologist has chosen. Where harvest and other removals may have
    changed the composition, the spawning-ground sample is used alone, or the removals' own sample
    is subtracted. That rule is the project's own (docs/postseason.md, "Composition"). Explanations
    are appended to `notes`.
    """
    evidence, final = season.evidence[name], season.finals[name]
    chosen = evidence.choices.composition_from
    removal = _Removal(evidence, escapement)
    if strata := evidence.alternatives[final.estimator or ""].strata:
        scale = escapement.estimate / sum(one.study.best.estimate for one in strata)
        for stratum in strata:
            own, source = stratum.study.best, chosen or _source(stratum.study)[0]
            fish, grounds = (_fish_of(stratum.study, s, stratum.sex) for s in (source, "recovery"))
            if not chosen and removal.calls_for(grounds, fish, source):
                fish = grounds
            yield Sampled(name, replace(own, estimate=own.estimate * scale), fish)
        words = f"For {name} fish it is worked out within each stratum, and summed."
        notes.append(note("composition_by_strata", words))
        return

    study = evidence.grounds if evidence.on_grounds else evidence.study
    source, why = "recovery", "."
    if final.basis in ("spawning_grounds", "inriver"):
        source, why = _source(study)
    if chosen:
        source, why = chosen, evidence.choices.because("composition_from")
    escaped = _records(season.sample.seen[name])
    fish = _fish_of(study, source, "")
    if source == "recovery" and final.basis != "inriver":
        fish = escaped
    fish = [one for one in fish if not removal.took(one)] or fish
    grounds = [one for one in escaped if removal.spawned(one)]
    origin = SOURCES[source]
    if not chosen and removal.calls_for(grounds, fish, source):
        fish, origin = grounds, "the spawning grounds"
        why = f", as {removal.share:.0%} of the passage was taken before it could spawn."
    if fish:
        words = f"For {name} fish it is from {origin} ({plural(len(fish), 'record')}){why}"
        notes.append(note("composition_source", words))
    yield removal.taken_from(Sampled(name, escapement, fish), notes)


class _Removal:
    """The fish of one size class that passed and did not spawn."""

    def __init__(self, evidence: Evidence, escapement: Estimate) -> None:
        handled, self.season = evidence.handled, evidence.season
        self.number = handled.totals.taken_at(evidence.upriver).fish
        self.share = self.number / (self.number + escapement.estimate)
        seen = (one for site in evidence.upriver for one in handled.examined.get(site, ()))
        self.sample = [one for one in _records(seen) if self.took(one)]

    def took(self, fish: Fish) -> bool:
        return fish.killed or fish.in_catch or self.season.sites[fish.site].role in FISHERIES

    def spawned(self, fish: Fish) -> bool:
        return self.season.sites[fish.site].role is Role.SPAWNING_GROUNDS and not self.took(fish)

    def calls_for(self, grounds: Sequence[Fish], fish: Sequence[Fish], source: str) -> bool:
        """Whether the sample of the spawning `grounds` should stand in place of `fish`."""
        least = NOTABLE_IF_SELECTIVE if source == "marking" else NOTABLE
        enough = len(grounds) >= min(LEAST_SAMPLE, len(fish) / 2)
        return enough and self.share >= least and self._may_change(fish)

    def taken_from(self, sampled: Sampled, notes: list[Message]) -> Sampled:
        """A sample of the passage, with what is known of the fish that then left it."""
        if self.share < NOTABLE or not self._may_change(sampled.fish):
            return sampled
        which = f"{self.number:,.0f} {sampled.size_class} fish that were harvested or removed"
        if len(self.sample) >= LEAST_SAMPLE:
            words = f"The {which} are taken off by their own sample, of {len(self.sample):,}."
            notes.append(note("composition_less_removals", words))
            return replace(sampled, taken=self.sample, share_taken=self.share)
        words = (
            f"The composition is that of the passage. Too few of the {which} were sampled to tell "
            "whether the spawners differ from it."
        )
        much = self.share >= NOTABLE_IF_SELECTIVE
        code = "composition_of_passage"
        notes.append(warning(code, words, fish=0) if much else note(code, words))
        return sampled

    def _may_change(self, fish: Sequence[Fish]) -> bool:
        """Whether `fish` include some from below the removals, which may differ from them."""
        below = [one for one in fish if not self.spawned(one)]
        if not below or len(self.sample) < LEAST_SAMPLE:
            return bool(below)
        alpha, both = self.season.settings.alpha, (below, self.sample)
        tests = [
            chi_square([[sum(getattr(f, name) == v for f in one) for v in values] for one in both])
            for name in ("sex", "age")
            if (values := sorted({getattr(f, name) for one in both for f in one} - {""}))
        ]
        chances = [test.p for test in tests if test.p is not None]
        lengths = [[f.mef_mm for f in one if f.mef_mm] for one in both]
        if all(lengths):
            chances.append(kolmogorov_smirnov(*lengths).p)
        return min(chances, default=0) < alpha


def _source(study: Diagnostics) -> tuple[str, str]:
    if study.sexing_is_unsure:
        return "recovery", ", as sex was often mistaken at marking."
    if study.size.case is None and study.sex.case is None:
        return "recovery", ", as selectivity could not be tested."
    first, second = study.selective(1), study.selective(2)
    if first and second:
        return "recovery", ". Both events were selective, so it may be biased."
    if first or second:
        return "recovery" if first else "marking", ", as the other event was selective."
    return "both", ", as neither was selective."


def _fish_of(study: Diagnostics, source: str, sex: str) -> list[Fish]:
    """With both events, a recaptured fish counts once. Fisheries' fish are not spawners."""
    events = study.events
    second = events.unmarked if source == "both" else events.examined
    grounds = [one for one in second if study.season.sites[one.site].role is Role.SPAWNING_GROUNDS]
    seen = [] if source == "recovery" else list(events.marked)
    seen += [] if source == "marking" else grounds or second
    return [replace(fish, sex=sex) if sex else fish for fish in _records(seen)]


def _records(seen: Iterable[Seen]) -> list[Fish]:
    """The fish's own records, without those that were allocated among strata."""
    return [one.fish for one in seen if one.fish and one.number == 1]
