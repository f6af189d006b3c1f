"""The fish sampled from the escapement, with a selective gear's fish reweighted."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from estimation.assessment.reweighting import selectivities
from estimation.core.messages import Message, warning
from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.events import Handled, Seen, number_of
from estimation.season.choices import Choices
from estimation.season.observations import Fish, Role, SeasonData


@dataclass(frozen=True)
class GearSelectivity:
    """One gear's relative selectivity for a sex and age. An empty sex or age stands for any."""

    gear: str
    sex: str
    age: str
    selectivity: float
    measured: bool  # estimated from this season's other gears, and not given in the settings


class EscapementSample:
    """The fish sampled at counting sites and on the spawning grounds, by size class.

    Selectivities in the season's settings are applied to their gears. For a gear that a biologist
    calls selective and that has none, they are estimated against the other gears, which are assumed
    to be unbiased (docs/postseason.md, "Composition"). `by_class` holds the reweighted sample size
    of each size class.
    """

    def __init__(self, season: SeasonData, classes: Mapping[str, Handled]) -> None:
        self.seen = {
            name: [
                one
                for site in handled.sampled_sites(Role.COUNTING, Role.SPAWNING_GROUNDS)
                for one in handled.examined[site]
            ]
            for name, handled in classes.items()
        }
        self.notes: list[Message] = []
        self.gears = [
            GearSelectivity(*key, value, False) for key, value in season.selectivities.items()
        ]
        chosen = (season.choices.get(name, Choices()).selective_gear for name in classes)
        for gear in dict.fromkeys(gear.lower() for gear in chosen if gear):
            if gear not in {one.gear for one in self.gears}:
                self._measure(gear)
        self._weights = {(one.gear, one.sex, one.age): 1 / one.selectivity for one in self.gears}
        self.measured = {one.gear for one in self.gears if one.measured}
        self.by_class = self._by_class()

    def weight(self, fish: Fish) -> float:
        """A fish's weight in the sample: 1 ÷ its gear's selectivity, or 1 if there is none.

        The selectivity is that for its sex and age, or else for its sex, or else for its age.
        """
        keys = [(fish.sex, fish.age), (fish.sex, ""), ("", fish.age)]
        return next(filter(None, (self._weights.get((fish.gear, *key)) for key in keys)), 1.0)

    def _measure(self, gear: str) -> None:
        fish = [one.fish for seen in self.seen.values() for one in seen if one.fish]
        aged = [one for one in fish if one.age and one.sex] or [one for one in fish if one.sex]
        try:
            found = selectivities(
                selective=Counter((one.sex, one.age) for one in aged if one.gear == gear),
                unbiased=Counter((one.sex, one.age) for one in aged if one.gear != gear),
            )
        except NoEstimate:
            self.notes.append(
                warning(
                    "gear_not_reweighted",
                    f"The gear “{gear}” is not reweighted: no other gear's fish compare with its "
                    "own. Give its selectivities from other years in the settings.",
                    fish=0,
                )
            )
        else:
            self.gears += [
                GearSelectivity(gear, *key, value, True) for key, value in sorted(found.items())
            ]

    def _by_class(self) -> dict[str, float]:
        """How many were sampled of each class. Reweighting keeps their total."""
        weighed = {name: self._weighed(seen) for name, seen in self.seen.items()}
        scale = sum(map(number_of, self.seen.values())) / (sum(weighed.values()) or 1)
        return {name: fish * scale for name, fish in weighed.items()}

    def _weighed(self, seen: Iterable[Seen]) -> float:
        """The weighted number of fish. A gear's unaged fish take its aged fish's mean weight."""
        by_gear: dict[str, list[Seen]] = {}
        for one in seen:
            by_gear.setdefault(one.fish.gear if one.fish else "", []).append(one)
        total = 0.0
        for rows in by_gear.values():
            fish = [one.fish for one in rows if one.fish]
            weights = [self.weight(one) for one in [f for f in fish if f.age] or fish] or [1.0]
            total += number_of(rows) * sum(weights) / len(weights)
        return total
