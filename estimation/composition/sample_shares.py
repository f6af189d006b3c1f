"""A sample's proportions by sex and by age, in two stages: more fish are sexed than are aged."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from estimation.assessment.escapement_sample import EscapementSample
from estimation.season.observations import Fish

Shares = dict[str, float]


@dataclass(frozen=True)
class _Weighed:
    number: float
    weight: float
    measured: bool  # its weight came from the other gears, so it adds no effective sample size


class SampleShares:
    """One sample's proportions of each sex, and of each age within a sex.

    Assumes that the aged fish of a sex are a random subsample of it (docs/postseason.md,
    "Composition"). Fish are weighted by the inverse of their gear's selectivity. `sexes` and `ages`
    hold the proportions, and `size` and `aged` their effective sample sizes.
    """

    def __init__(self, fish: Sequence[Fish], sample: EscapementSample, *, by_sex: bool) -> None:
        by_sex = by_sex and any(one.sex for one in fish)
        alike = Counter(
            (one.sex * by_sex, one.age, sample.weight(one), one.gear in sample.measured)
            for one in fish
        )
        sexed: dict[str, list[_Weighed]] = defaultdict(list)
        aged: dict[str, dict[str, list[_Weighed]]] = defaultdict(lambda: defaultdict(list))
        for (sex, age, weight, measured), number in sorted(alike.items()):
            if sex or (age and not by_sex):
                sexed[sex].append(_Weighed(number, weight, measured))
            if age:
                aged[sex][age].append(_Weighed(number, weight, measured))
        self.sexes, self.size = _shares(sexed)
        if by_sex:
            self._share_out(aged.pop("", {}), aged)
        found = {sex: _shares(ages) for sex, ages in aged.items()}
        self.ages = {sex: shares for sex, (shares, _) in found.items()}
        self.aged = {sex: size for sex, (_, size) in found.items()}

    def _share_out(
        self, unsexed: dict[str, list[_Weighed]], aged: dict[str, dict[str, list[_Weighed]]]
    ) -> None:
        """Apportion aged fish of unknown sex between the sexes, like the sexed fish of that age."""
        for age, fish in unsexed.items():
            sexes = _shares({sex: its[age] for sex, its in aged.items() if age in its})[0]
            for sex, share in (sexes or self.sexes).items():
                aged[sex][age] += [replace(one, number=one.number * share) for one in fish]

    def take_off(self, taken: "SampleShares", share: float) -> None:
        """Turn the composition of the passage into that of the escapement, in place.

        `taken` is a sample of the fish harvested or removed, and `share` their fraction of the
        passage. No proportion falls below 0, and the effective sample sizes shrink to allow for the
        error of both samples.
        """
        if not taken.size:
            return
        gone = taken.sexes if taken.sexes.keys() & self.sexes.keys() else self.sexes
        for sex, ages in self.ages.items():
            if its := taken.ages.get(sex) or taken.ages.get(""):
                self.ages[sex] = _less(ages, its, share * gone.get(sex, 0) / self.sexes[sex])
        self.sexes = _less(self.sexes, gone, share)
        shrunk = (1 - share) ** 2 / (1 + share**2 * self.size / taken.size)
        self.size *= shrunk
        self.aged = {sex: size * shrunk for sex, size in self.aged.items()}


def _shares(groups: dict[str, list[_Weighed]]) -> tuple[Shares, float]:
    """Each group's weighted proportion, and Kish's effective sample size."""

    def total(fish: Iterable[_Weighed], power: int = 1) -> float:
        return math.fsum(one.number * one.weight**power for one in fish)

    every = [one for fish in groups.values() for one in fish]
    if not every:
        return {}, 0.0
    size = total(every) ** 2 / total(every, 2)
    fair = sum(one.number for one in every if not one.measured)
    shares = {name: total(fish) / total(every) for name, fish in groups.items()}
    return shares, min(size, fair or size)


def _less(shares: Shares, taken: Shares, share: float) -> Shares:
    left = {name: max(0.0, own - share * taken.get(name, 0)) for name, own in shares.items()}
    total = sum(left.values())
    return {name: own / total for name, own in left.items()} if total else shares
