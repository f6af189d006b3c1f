"""The fates of radio-tagged fish, and where they spawned."""

import datetime as dt
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.exact_limits import share_limits
from estimation.core.quantities import DRAWS, SEED, Array, Estimate, NoEstimate
from estimation.season.observations import BELOW, MAINSTEM, SPAWNING, Detection, Release, Tracking

SPAWNED, DIED, UNKNOWN = "spawned", "died", "unknown"  # one that died may have regurgitated
DAYS_TO_SPAWN = 14
SPAWNERS_A_PERIOD = 20


@dataclass(frozen=True)
class Fate:
    """A radio-tagged fish's fate (`SPAWNED`, `DIED` or `UNKNOWN`), its location and the reason."""

    release: Release
    fate: str
    location: str
    why: str
    detections: int


def fates(tracking: Tracking) -> list[Fate]:
    """Assign each radio-tagged fish a fate from its detections.

    The rules are in docs/postseason.md, "Timing and telemetry". A fate that was entered stands.
    Where a transmitter was reused, a detection belongs to its latest release on or before that day.
    """
    releases = sorted(tracking.releases, key=lambda one: (one.date, one.transmitter, one.tag))
    uses: dict[str, list[int]] = defaultdict(list)
    for number, release in enumerate(releases):
        uses[release.transmitter].append(number)
    heard: dict[int, list[Detection]] = defaultdict(list)
    for detection in sorted(tracking.detections, key=lambda one: _order(one, tracking.places)):
        earlier = [
            n for n in uses[detection.transmitter] if releases[n].date <= detection.at.date()
        ]
        if earlier:
            heard[earlier[-1]].append(detection)
    return [
        Fate(release, *_fate(release, heard[number], tracking.places), len(heard[number]))
        for number, release in enumerate(releases)
    ]


def _order(one: Detection, places: Mapping[str, str]) -> tuple[dt.datetime, bool, int, str]:
    """Sort by time. Ties put inactive signals last, and otherwise the places furthest upriver."""
    upriver = {MAINSTEM: 1, SPAWNING: 2}.get(places.get(one.place, BELOW), 0)
    return one.at, one.active is False, upriver, one.place


def _fate(
    release: Release, heard: Sequence[Detection], places: Mapping[str, str]
) -> tuple[str, str, str]:
    """One fish's fate, location and reason.

    A place of no known kind is taken as below the spawning grounds. A fish that drops back out of
    the mainstem alive is not taken to have spawned there.
    """
    grounds = [one.place for one in heard if places.get(one.place) == SPAWNING]
    mainstem = [one for one in heard if places.get(one.place) == MAINSTEM]
    alive = [one for one in heard if one.active is not False]
    last = release.location or (heard[-1].place if heard else "")
    spawned_at = release.location or (grounds or [one.place for one in mainstem] or [last])[-1]
    if release.fate:
        return release.fate, spawned_at if release.fate == SPAWNED else last, "as entered"
    if grounds or places.get(release.location) == SPAWNING:
        return SPAWNED, spawned_at, "tracked to a spawning place"
    if not heard:
        return UNKNOWN, last, "never heard"

    def old_enough(one: Detection) -> bool:
        return one.active is not False and (one.at.date() - release.date).days >= DAYS_TO_SPAWN

    stopped = heard[-1].active is False
    dropped_back = bool(mainstem and alive) and heard.index(alive[-1]) > heard.index(mainstem[-1])
    if dropped_back and (not stopped or any(map(old_enough, mainstem))):
        return UNKNOWN, last, "dropped back, and last heard active below the spawning grounds"
    if mainstem and not dropped_back:
        if any(map(old_enough, heard)):
            return SPAWNED, spawned_at, f"in the mainstem, and active after {DAYS_TO_SPAWN} days"
        if not stopped:
            return SPAWNED, spawned_at, "last heard active in the mainstem"
    if stopped:
        return DIED, last, "inactive before it could spawn"
    return UNKNOWN, last, "last heard active below the spawning grounds"


@dataclass(frozen=True)
class Distribution:
    """The spawning distribution, with the tagging periods and weights behind it."""

    last_days: tuple[dt.date, ...]  # of each period
    weights: tuple[float, ...]
    spawners: Mapping[str, tuple[int, ...]]  # by location, in each period
    shares: Mapping[str, Estimate]


def spawning_distribution(
    spawners: Sequence[tuple[dt.date, str]],
    *,
    last_days: Sequence[dt.date],
    weights: Sequence[float],
    seed: int = SEED,
) -> Distribution:
    """Estimate the proportion of spawners at each location, stratified by tagging period.

    Follows Weller and Evans (2012, equations 24–26). `spawners` holds each fish's release date and
    location, and `weights` each period's catch at the marking site. Assumes that catch is
    proportional to passage, that tagged fish represent their period, and that a tag does not change
    where a fish spawns or, by location, whether it is found. The bootstrap takes the weights as
    known.

    Fish released after the last of `last_days` are in the last period.
    """
    if len(weights) != len(last_days) or not weights or min(weights) < 0 or not sum(weights):
        raise ValueError("give each period a weight, and one of them a weight above 0")
    if not spawners:
        raise NoEstimate("no radio-tagged fish is known to have spawned")
    last_days, weights = zip(*sorted(zip(last_days, weights, strict=True)), strict=True)
    ends = last_days[:-1]
    found = Counter((bisect_left(ends, date), location) for date, location in spawners)
    totals = Counter(name for _, name in spawners)
    locations = sorted(totals, key=lambda name: (-totals[name], name))
    counts = np.array([[found[n, name] for name in locations] for n in range(len(weights))])
    if not counts.any(axis=1).all():
        empty = last_days[counts.sum(axis=1).argmin()]
        raise NoEstimate(f"the period that ends on {empty} has no radio-tagged spawner")
    share_of = np.array(weights) / sum(weights)
    return Distribution(
        tuple(last_days),
        tuple(share_of.tolist()),
        {name: tuple(counts[:, n].tolist()) for n, name in enumerate(locations)},
        {
            name: _share(counts[:, n], counts.sum(axis=1), share_of, seed)
            for n, name in enumerate(locations)
        },
    )


def _share(here: np.ndarray, spawners: np.ndarray, weights: Array, seed: int) -> Estimate:
    """One location's weighted proportion, with a binomial bootstrap within periods.

    The bootstrap cannot vary if each period has all its fish there, or none. The limits are then
    Clopper-Pearson, on the effective size of the weighted sample.
    """
    share = min(1.0, float(weights @ (here / spawners)))
    drawn = np.random.default_rng(seed).binomial(spawners, here / spawners, (DRAWS, len(here)))
    draws = drawn / spawners @ weights
    lower, upper = np.percentile(draws, [2.5, 97.5]).tolist()
    if upper - lower < 1e-12:
        size = 1 / float((weights**2 / spawners).sum())
        lower, upper = share_limits(share * size, size)
    return Estimate(share, round(float(draws.std(ddof=1)), 12), lower, upper, "telemetry")


def even_periods(dates: Sequence[dt.date]) -> list[dt.date]:
    """The last days of up to four tagging periods with about equal numbers of releases."""
    ordered = sorted(dates)
    periods = min(4, max(1, len(ordered) // SPAWNERS_A_PERIOD))
    return sorted(
        {ordered[math.ceil(len(ordered) * n / periods) - 1] for n in range(1, periods + 1)}
    )
