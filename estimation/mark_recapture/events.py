"""The two events of a season's experiment, fish by fish, for one size class."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from estimation.core.quantities import Estimate
from estimation.mark_recapture.chapman import chapman
from estimation.season.histories import Sighting
from estimation.season.ledger import FISHERIES, INRIVER, MARINE, Item, Ledger, LostMarks
from estimation.season.observations import Fish, Role, Settings, Tally

ALL_MARKS = (Role.MARKING, Role.TEST_FISHERY)
BELOW_THE_RIVER = (Role.MARKING, *MARINE)
ON_THE_WAY = tuple(role for role in Role if role is not Role.SPAWNING_GROUNDS)


@dataclass(frozen=True, slots=True)
class Seen:
    """One fish marked or examined, or a tallied `number` of fish with no records of their own."""

    site: str
    date: dt.date
    number: float = 1.0
    fish: Fish | None = None
    marked_at: Role | None = None
    marked_on: dt.date | None = None
    marked_as: Fish | None = None

    @property
    def as_marked(self) -> Fish | None:
        """The fish's record at marking if its tag was matched, or else this capture's record."""
        return self.marked_as or self.fish


def number_of(seen: Iterable[Seen]) -> float:
    """The total number of fish, summed exactly so that their order cannot affect a tie."""
    return math.fsum([one.number for one in seen])


@dataclass(frozen=True)
class Design:
    """Which marks count, and which samples are searched for them."""

    origins: tuple[Role, ...]
    sites: tuple[str, ...]
    whole_catch: tuple[str, ...] = ()  # where handed-in tags are recaptures


@dataclass(frozen=True)
class Events:
    """The data of a two-event experiment: marks released, fish examined, and marks lost."""

    marked: Sequence[Seen]
    unmarked: Sequence[Seen]
    recaptured: Sequence[Seen]
    removed: Sequence[Seen]  # marks lost between the events, each with those that it stands for
    lost: Sequence[LostMarks]  # the same by fishery, with their sampling

    @property
    def examined(self) -> list[Seen]:
        """Every fish of the second event, marked or not."""
        return [*self.unmarked, *self.recaptured]

    @property
    def marks_lost(self) -> float:
        """The estimated number of marks removed between the two events."""
        return sum(loss.expanded for loss in self.lost)

    @property
    def counts(self) -> tuple[float, float, float]:
        """The numbers marked (before losses), examined and recaptured."""
        recaptured = number_of(self.recaptured)
        return number_of(self.marked), number_of(self.unmarked) + recaptured, recaptured

    @property
    def at_large(self) -> float:
        """The marks available to the second event: those released, less those lost."""
        return number_of(self.marked) - self.marks_lost

    @property
    def fewest_missed(self) -> float:
        """The unmarked fish examined or the marks not recaptured, whichever are fewer."""
        return min(number_of(self.unmarked), self.at_large - number_of(self.recaptured))

    def chapman(self, settings: Settings) -> Estimate:
        """Abundance from these events pooled (Chapman 1951). See `chapman` for assumptions."""
        marked, examined, recaptured = self.counts
        return chapman(
            marked=marked,
            examined=examined,
            recaptured=recaptured,
            lost=self.lost,
            min_recaptures=settings.min_recaptures,
            seed=settings.seed,
        )

    def split(self, stratum_of: Callable[[Fish], int | None], strata: int) -> list["Events"]:
        """Divide the events into strata, such as of size or sex, numbered from 0.

        A recapture takes its stratum at marking where that is known. Fish with no stratum are
        allocated in proportion to the rest, by `shared_out`.
        """

        def key(one: Seen) -> int | None:
            records = (fish for fish in (one.marked_as, one.fish) if fish)
            return next((n for n in map(stratum_of, records) if n is not None), None)

        marked = shared_out(self.marked, key, dict.fromkeys(range(strata), 1.0))
        usual = {stratum: number_of(seen) for stratum, seen in marked.items()}
        unmarked, recaptured, removed = (
            shared_out(seen, key, usual) for seen in (self.unmarked, self.recaptured, self.removed)
        )
        parts = []
        for n in range(strata):
            share = number_of(removed[n]) / (number_of(self.removed) or 1)
            lost = [replace(loss, found=loss.found * share) for loss in self.lost if share]
            parts.append(Events(marked[n], unmarked[n], recaptured[n], removed[n], lost))
        return parts


def shared_out(
    seen: Sequence[Seen], key: Callable[[Seen], Hashable], usual: dict
) -> dict[Hashable, list[Seen]]:
    """Group fish by `key`, allocating those whose key is None in proportion to the rest.

    If no fish has a key, `usual` gives each group's weight.
    """
    groups: dict[Hashable, list[Seen]] = defaultdict(list)
    for one in seen:
        groups[key(one)].append(one)
    unplaced = groups.pop(None, [])
    weights = {name: number_of(rows) for name, rows in groups.items()} or usual
    total = math.fsum(weights.values())
    for name, weight in weights.items():
        if weight:
            groups[name] += [replace(one, number=one.number * weight / total) for one in unplaced]
    return groups


class Handled:
    """Every fish of the ledger's size class that was marked, examined or handed in."""

    @classmethod
    def of(cls, ledger: Ledger) -> "Handled":
        """The ledger's handled fish, built once and then cached on the ledger."""
        if cls not in ledger.derived:
            ledger.derived[cls] = cls(ledger)
        return ledger.derived[cls]

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.season = ledger, ledger.season
        self.totals = ledger.through(dt.date.max)
        self.marked: list[Seen] = []
        self.examined: dict[str, list[Seen]] = defaultdict(list)  # these three by site
        self.handed_in: dict[str, list[Seen]] = defaultdict(list)
        self.taken: dict[str, list[Seen]] = defaultdict(list)  # marks seen dead
        for sighting in ledger.sightings:
            if sighting.counts and sighting.size_class == self.season.size_class:
                self._add_fish(sighting)
        site_days = defaultdict(list)
        for tally in self.season.tallies:
            if tally.size_class == self.season.size_class:
                site_days[tally.site, tally.date].append(tally)
        for (site, day), tallies in site_days.items():
            self._add_tallies(site, day, tallies)

    def sampled_sites(self, *roles: Role) -> tuple[str, ...]:
        """The codes of the sites of these roles that examined fish, in the season's order."""
        sites = self.season.sites.values()
        return tuple(s.code for s in sites if s.role in roles and self.examined.get(s.code))

    @property
    def inriver_design(self) -> Design:
        """The inseason design: the marking sites' marks, sought in test and inriver fisheries.

        The test fishery's own marks count too if the season's settings say so.
        """
        origins = ALL_MARKS if self.season.settings.test_fishery_marks_inseason else (Role.MARKING,)
        return Design(origins, self.sampled_sites(*INRIVER))

    @cached_property
    def inriver(self) -> Events:
        """The inseason experiment: the marking sites, and the test and inriver fisheries."""
        return self.events(self.inriver_design, BELOW_THE_RIVER)

    @property
    def grounds_design(self) -> Design:
        """The postseason design: all marks, sought on the spawning grounds alone."""
        return Design(ALL_MARKS, self.sampled_sites(Role.SPAWNING_GROUNDS))

    @cached_property
    def on_grounds(self) -> Events:
        """The postseason experiment, before any fishery's sample is pooled with it."""
        return self.events(self.grounds_design, ON_THE_WAY)

    def unsampled_catch(self, site: str) -> float:
        """The number of fish harvested at a site that no sampler examined."""
        return max(
            0.0, self.totals.at(site, Item.HARVESTED) - self.totals.at(site, Item.CATCH_SAMPLED)
        )

    def events(self, design: Design, lost_at: Collection[Role]) -> Events:
        """The two events of a design, with the marks lost at sites of the roles in `lost_at`.

        Marks caught at the design's own recovery sites are not counted as lost, since that catch is
        part of the population that is estimated.
        """
        sites = self.season.sites
        unmarked: list[Seen] = []
        recaptured: list[Seen] = []
        for site in design.sites:
            for one in self.examined[site]:
                (recaptured if one.marked_at in design.origins else unmarked).append(one)
            if site in design.whole_catch:
                tags = [one for one in self.handed_in[site] if one.marked_at in design.origins]
                recaptured += tags
                unmarked += self._rest_of_catch(site, len(tags))
        removed: list[Seen] = []
        lost: list[LostMarks] = []
        for site in self.totals.codes(lost_at):
            if site not in design.sites and (losses := self.totals.lost_at(site, design.origins)):
                found = [one for one in self.taken[site] if one.marked_at in design.origins]
                each = sum(loss.expanded for loss in losses) / (number_of(found) or 1)
                removed += [replace(one, number=one.number * each) for one in found]
                lost += losses
        marked = [one for one in self.marked if sites[one.site].role in design.origins]
        return Events(marked, unmarked, recaptured, removed, sorted(lost))

    def _rest_of_catch(self, site: str, tags: int) -> list[Seen]:
        """The unmarked fish that no sampler saw, spread over the days as the catch was."""
        days: Counter[dt.date] = Counter()
        for tally in self.season.tallies:
            if tally.site == site and tally.size_class == self.season.size_class:
                days[tally.date] += tally.harvested
        share = max(0.0, self.unsampled_catch(site) - tags) / (days.total() or 1)
        return [Seen(site, day, fish * share) for day, fish in days.items() if fish * share]

    def _add_fish(self, sighting: Sighting) -> None:
        fish, marking = sighting.fish, sighting.marked_as
        marked_on = marking.date if marking else None
        seen = Seen(fish.site, fish.date, 1.0, fish, sighting.marked_at, marked_on, marking)
        (self.handed_in if fish.handed_in else self.examined)[fish.site].append(seen)
        if sighting.new_mark:
            self.marked.append(seen)
        in_fishery = self.season.sites[fish.site].role in FISHERIES
        if sighting.marked_at and (fish.dead or fish.in_catch or fish.handed_in or in_fishery):
            self.taken[fish.site].append(seen)

    def _add_tallies(self, site: str, day: dt.date, tallies: list[Tally]) -> None:
        if marked := sum(tally.marked for tally in tallies):
            self.marked.append(Seen(site, day, marked))
        recaptured = [
            Seen(site, day, tally.recaptured, None, Role.MARKING, tally.marked_on)
            for tally in tallies
            if tally.recaptured
        ]
        unmarked = sum(tally.examined for tally in tallies) - number_of(recaptured)
        self.examined[site] += recaptured + [Seen(site, day, unmarked)] * (unmarked > 0)
        self.taken[site] += recaptured
