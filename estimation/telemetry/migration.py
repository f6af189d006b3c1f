"""When each tributary's fish passed the marking site, and how long tagged fish pause."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from estimation.core.quantities import NoEstimate
from estimation.season.histories import Sighting
from estimation.season.observations import Fish


@dataclass(frozen=True)
class MeanDate:
    date: dt.date
    se_days: float | None  # it needs two fish
    fish: int


@dataclass(frozen=True)
class Delay:
    """In days."""

    mean: float
    se: float | None
    longest: float
    fish: int


def mean_date(dates: Sequence[dt.date]) -> MeanDate:
    if not dates:
        raise NoEstimate("no recapture has a marking date")
    mean, se = _mean([date.toordinal() for date in dates])
    return MeanDate(dt.date.fromordinal(round(mean)), se, len(dates))


def delay(days: Sequence[float]) -> Delay:
    if not days:
        raise NoEstimate("no tagged fish was caught again")
    return Delay(*_mean(days), max(days), len(days))


def days_between(released: Fish, caught: Fish) -> float:
    """By the clock where both times were noted, else by the calendar."""
    if released.time is None or caught.time is None:
        return (caught.date - released.date).days
    start, end = (
        dt.datetime.combine(one.date, one.time or dt.time.min) for one in (released, caught)
    )
    return max(0.0, (end - start) / dt.timedelta(days=1))


def handling_delays(sightings: Iterable[Sighting]) -> list[tuple[Fish, float]]:
    """For each fish caught again where it was marked: its record there, and the days since it
    was last let go."""
    last: dict[int, Fish] = {}
    found = []
    for sighting in sightings:
        marking = sighting.marked_as
        if marking and sighting.counts and marking.site == sighting.fish.site:
            found.append((marking, days_between(last.get(id(marking), marking), sighting.fish)))
            last[id(marking)] = sighting.fish
    return found


def _mean(values: Sequence[float]) -> tuple[float, float | None]:
    se = float(np.std(values, ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else None
    return float(np.mean(values)), se
