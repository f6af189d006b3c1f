"""Which fish are marks and which are recaptures.

Fish are followed in date order, so nothing dated later changes how an earlier one counts.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from estimation.core.tags import tag_key
from estimation.season.observations import Fish, Role, Site


@dataclass(frozen=True, slots=True)
class Sighting:
    """One capture of a fish, classified as a new mark, a recapture, a repeat or unmarked."""

    fish: Fish
    size_class: str | None  # the class at marking, for a matched recapture
    new_mark: bool = False
    marked_at: Role | None = None  # set if the fish already bore a mark
    marked_as: Fish | None = None  # its record at marking, if its tag matched
    repeats: Fish | None = None  # an earlier record that already accounts for this fish

    @property
    def counts(self) -> bool:
        """Whether this record enters the totals: False if the fish was already sampled."""
        return self.repeats is None and not self.fish.sampled_before


@dataclass(slots=True)
class _Mark:
    origin: Role
    fish: Fish | None
    ended_by: Fish | None = None


def trace(fish: Iterable[Fish], sites: Mapping[str, Site]) -> list[Sighting]:
    """Match recaptures to their marking records, and classify every capture in date order.

    Where two records of one day claim the same tag, their times and contents settle which comes
    first. If those are the same, the site with more records does. The order of rows and sites has
    no effect. The rules are in docs/methods.md, "Marks and recaptures".
    """
    rank = {role: place for place, role in enumerate(Role)}
    keyed = sorted(
        ((_when(one, rank[sites[one.site].role]), one) for one in fish), key=lambda pair: pair[0]
    )
    records = defaultdict(list)
    for key, one in keyed:
        records[one.site].append(key)
    by_size = sorted(records, key=lambda site: (-len(records[site]), records[site]))
    standing = {site: place for place, site in enumerate(by_size)}
    keyed.sort(key=lambda pair: (pair[0], standing[pair[1].site]))
    tracer = _Tracer(sites)
    return [tracer.follow(one) for _, one in keyed]


def _when(fish: Fish, role_rank: int) -> tuple[Any, ...]:
    """Within a day: samplers before fishers, a tag on before it is found, and alive before dead."""
    return (
        fish.date,
        fish.handed_in,
        role_rank,
        _bears_mark(fish),
        not fish.tag_applied,
        fish.dead or fish.in_catch,
        fish.time or dt.time.max,
        # The rest only tell records apart, and put one that has a length first.
        fish.mef_mm or math.inf,
        fish.size_class or "",
        fish.sex,
        fish.age,
        fish.gear,
        fish.punch,
        fish.tag_found,
        fish.tag_applied,
        fish.secondary_mark_found,
        fish.secondary_mark_applied,
        fish.in_catch,
        fish.spent,
    )


def _bears_mark(fish: Fish) -> bool:
    return bool(fish.tag_found) or fish.secondary_mark_found


class _Tracer:
    def __init__(self, sites: Mapping[str, Site]) -> None:
        self.sites = sites
        self.applied: dict[str, list[_Mark]] = defaultdict(list)
        self.unmatched: dict[str, _Mark] = {}

    def follow(self, fish: Fish) -> Sighting:
        role = self.sites[fish.site].role
        alive = not (fish.dead or fish.in_catch or fish.handed_in)
        if not _bears_mark(fish):
            marked = alive and bool(fish.tag_applied or fish.secondary_mark_applied)
            if marked:
                self._tag(fish, _Mark(role, fish))
            return Sighting(fish, fish.size_class, new_mark=marked)

        mark = self._find(fish)
        sighting = Sighting(
            fish,
            (mark.fish and mark.fish.size_class) or fish.size_class,
            marked_at=mark.origin,
            marked_as=mark.fish,
            repeats=mark.ended_by,
        )
        if sighting.counts and (not alive or role is Role.SPAWNING_GROUNDS):
            mark.ended_by = fish
        if alive and fish.tag_applied:  # retagged: the new tag stands for the old mark
            mark.fish = mark.fish or fish
            self._tag(fish, mark)
        return sighting

    def _tag(self, fish: Fish, mark: _Mark) -> None:
        if fish.tag_applied:
            self.applied[tag_key(fish.tag_applied)].append(mark)

    def _find(self, fish: Fish) -> _Mark:
        key = tag_key(fish.tag_found)
        if key and key in self.applied:
            # A tag written down for two fish: take one still at large, then the nearer in length.
            return min(
                self.applied[key], key=lambda m: (m.ended_by is not None, _gap(m.fish, fish))
            )
        mark = _Mark(self._origin(fish.punch), None)
        # Words such as "lost" or "unreadable" in the tag's place do not name one fish.
        named = any(character.isdigit() for character in key) and "?" not in key
        return self.unmatched.setdefault(key, mark) if named else mark

    def _origin(self, punch: str) -> Role:
        """Where a fish with no matching tag was marked: a marking site, unless by its punch."""
        roles = {site.role for site in self.sites.values() if punch and site.punch == punch}
        return Role.TEST_FISHERY if roles == {Role.TEST_FISHERY} else Role.MARKING


def _gap(marked: Fish | None, found: Fish) -> float:
    if marked is None or marked.mef_mm is None or found.mef_mm is None:
        return 0.0
    return abs(marked.mef_mm - found.mef_mm)
