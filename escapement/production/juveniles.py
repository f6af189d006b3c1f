"""Each brood's juveniles and tagged fraction, from its tags and the adults of later seasons."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from escapement.exchange.rmis import RECOVERIES
from escapement.production.evidence import Evidence
from escapement.production.season.adults import READ
from escapement.reports.blocks import Json
from estimation.core.chi_square import ChiSquare, chi_square
from estimation.core.quantities import Estimate, NoEstimate, skewed
from estimation.core.tags import tag_key
from estimation.production.smolt import Juveniles, Tagged, juveniles
from estimation.production.tagged_fraction import TaggedFraction, tagged_fraction
from estimation.production.wand import Readings, WandFit, wand_model
from fieldforms.seasons.models.history import OF_TAGGING, SMOLT

HEAD_HAD_A_RESULT = (READ, "2", "9")  # RMIS's tag statuses: read, no tag, blank wire
STAGES = ("parr", "smolt")
FRACTION_COUNTS = {  # the arguments of `tagged_fraction`, and their names in a table
    "examined": "adults_examined",
    "clipped": "adults_clipped",
    "heads": "heads_taken",
    "valid_tags": "valid_tags",
}


@dataclass
class JuvenileBrood:
    year: int
    counts: Counter[str] = field(default_factory=Counter)  # under the names of `OF_TAGGING`
    sources: set[str] = field(default_factory=set)
    # Unclipped and clipped adults, by the kind of grouping and then the group.
    groups: dict[str, dict[object, list[int]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(lambda: [0, 0]))
    )
    readings: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    double_tagged: bool = False
    published: Estimate | None = None

    def examine(
        self, site: str, month: int, age: int, assumed: bool, number: int, clipped: bool
    ) -> None:
        self.counts.update(
            adults_examined=number, adults_clipped=number * clipped, ages_assumed=number * assumed
        )
        self.sources.add("samples")
        for kind, group in (("sites", site), ("months", month), ("ages", age)):
            self.groups[kind][group][clipped] += number

    @property
    def own_clips(self) -> float:
        """The clipped adults, less the share that the heads show to be other stocks'."""
        stray_share = self.counts["strays"] / (self.counts["heads_taken"] or 1)
        return self.counts["adults_clipped"] * (1 - stray_share)

    @cached_property
    def tests(self) -> dict[str, ChiSquare]:
        return {kind: chi_square(list(groups.values())) for kind, groups in self.groups.items()}

    @cached_property
    def wand(self) -> WandFit | None:
        return None if isinstance(self.wand_or_lack, str) else self.wand_or_lack

    @cached_property
    def wand_or_lack(self) -> WandFit | str:
        """The wand model, or why the brood's readings do not give it. Empty with no readings."""
        counts = self.counts
        scanned = sum(one["absent"] + one["present"] for one in self.readings.values())
        if not (self.double_tagged and scanned):
            return ""
        try:
            return wand_model(
                parr_tagged=counts["parr_clipped"],
                smolt_tagged=counts["smolt_clipped"],
                examined=counts["adults_examined"],
                clipped=max(self.own_clips, scanned),
                readings={size: Readings(**one) for size, one in sorted(self.readings.items())},
                fall_recovered=counts["parr_tags_recovered"],
                spring_recovered=counts["smolt_tags_recovered"],
            )
        except NoEstimate as lack:
            return str(lack)

    @cached_property
    def abundance(self) -> Juveniles | str:
        """The brood's smolt and parr, or the reason that there is no estimate."""
        if self.wand:
            return Juveniles(self.wand.smolt, self.wand.parr, self.wand.overwinter_survival)
        counts = self.counts
        parr, smolt = (
            Tagged(
                clipped=counts[f"{s}_clipped"],
                valid=counts[f"{s}_valid"] or counts[f"{s}_clipped"],
                recovered=counts[f"{s}_tags_recovered"],
            )
            for s in STAGES
        )
        try:
            if not (parr.clipped or smolt.clipped):
                raise NoEstimate("no juveniles are known to have been clipped")
            return juveniles(
                smolt=smolt, parr=parr, examined=counts["adults_examined"], clipped=self.own_clips
            )
        except NoEstimate as lack:
            return Juveniles(self.published) if self.published else str(lack)

    @property
    def smolt(self) -> Estimate | None:
        return None if isinstance(self.abundance, str) else self.abundance.smolt

    @cached_property
    def fraction(self) -> TaggedFraction | str:
        counts = {key: round(self.counts[name]) for key, name in FRACTION_COUNTS.items()}
        try:
            return tagged_fraction(**counts)
        except NoEstimate as lack:
            return str(lack)


def juvenile_broods(evidence: Evidence) -> dict[int, JuvenileBrood]:
    """Imported adults and recoveries are added to those of the seasons held here."""
    broods: dict[int, JuvenileBrood] = {}

    def brood(year: int) -> JuvenileBrood:
        return broods.setdefault(year, JuvenileBrood(year))

    for release in evidence.releases:
        one, stage = brood(release["brood_year"]), release["stage"]
        one.counts.update({f"{stage}_{name}": release[name] for name in ("clipped", "valid")})
        one.double_tagged |= release["double_tagged"]
        one.sources.add(release["source"])
    logged = {(year, name) for year, one in broods.items() for name in one.counts}
    for name in OF_TAGGING:
        for year, figure in evidence.whole(name).items():
            if (year, name) not in logged:
                brood(year).counts[name] += figure["value"]
                brood(year).sources.add("imported")
    for year, figure in evidence.whole(SMOLT).items():
        if figure["value"]:
            brood(year).published = skewed(figure["value"], figure["se"] or 0, "as published")
            brood(year).sources.add("imported")

    errors: dict[str, Counter[str]] = defaultdict(Counter)
    for year, life in evidence.seasons.items():
        for site, month, age, assumed, number in life["unclipped"]:
            if year - age in broods:
                broods[year - age].examine(site, month, age, assumed, number, False)
        for head in life["heads"]:
            of_code, stage = evidence.codes.get(head["code"], (None, None))
            if "age" in head and (its := of_code or year - head["age"]) in broods:
                _count_clip(broods[its], head, year, head["code"] in evidence.codes, stage)
            if of_code and stage and head["wand"] is not None and broods[of_code].double_tagged:
                season = "fall" if stage == "parr" else "spring"
                errors[head["size"]][f"{season}_{'present' if head['wand'] else 'absent'}"] += 1
    for code in _recovered_codes(evidence):
        of_code, stage = evidence.codes.get(code, (None, None))
        if of_code and stage:
            broods[of_code].counts[f"{stage}_tags_recovered"] += 1
    for one in broods.values():
        for size, counts in errors.items():
            one.readings[size].update(counts)
    return dict(sorted(broods.items()))


def _count_clip(brood: JuvenileBrood, head: Json, year: int, ours: bool, stage: str | None) -> None:
    """A head whose code tells its stage is a recovery, so its wand reading is not counted too."""
    assumed = head["assumed"] and not ours
    brood.examine(head["site"], head["month"], year - brood.year, assumed, 1, True)
    stray = head["status"] == READ and not ours
    brood.counts.update(
        heads_taken=head["status"] in HEAD_HAD_A_RESULT,
        valid_tags=ours and head["status"] == READ,
        strays=stray,
    )
    if head["wand"] is not None and not stage and not stray:
        brood.readings[head["size"]]["present" if head["wand"] else "absent"] += 1


def _recovered_codes(evidence: Evidence) -> Iterator[str]:
    """Every decoded tag, once: a head of ours may have come back from RMIS."""
    own = set()
    for year, life in evidence.seasons.items():
        for head in life["heads"]:
            if head["status"] == READ:
                own.add((str(year), head["head"], head["code"]))
                yield head["code"]
    for one in evidence.rmis(RECOVERIES.name):
        code = tag_key(one.get("tag_code", ""))
        key = one.get("run_year"), one.get("recovery_id"), code
        if one.get("tag_status") == READ and key not in own:
            yield code


def strays(evidence: Evidence) -> Counter[tuple[int, str]]:
    """Other stocks' tags found in the river, by year and code."""
    return Counter(
        (year, head["code"])
        for year, life in evidence.seasons.items()
        for head in life["heads"]
        if head["status"] == READ and not head["marine"] and head["code"] not in evidence.codes
    )
