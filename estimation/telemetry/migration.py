"""Migratory timing past the marking site, and the handling delay of tagged fish."""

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
    """A mean date of passage, with its SE in days and its sample size."""

    date: dt.date
    se_days: float | None  # it needs two fish
    fish: int


@dataclass(frozen=True)
class Delay:
    """The mean handling delay, its SE and the longest delay, in days, with the sample size."""

    mean: float
    se: float | None
    longest: float
    fish: int


def mean_date(dates: Sequence[dt.date]) -> MeanDate:
    """The mean date of migration, from the marking dates of one tributary's recaptures.

    Follows Weller and Evans (2012, equations 18 and 19). Dates are not weighted, so it assumes that
    the probabilities of marking and of recapture were constant through the run.
    """
    if not dates:
        raise NoEstimate("no recapture has a marking date")
    mean, se = _mean([date.toordinal() for date in dates])
    return MeanDate(dt.date.fromordinal(round(mean)), se, len(dates))


def delay(days: Sequence[float]) -> Delay:
    """The mean handling delay, from each fish's days between release and recapture.

    Assumes that fish caught again at the marking site are a random sample of those tagged
    (docs/postseason.md, "Timing and telemetry").
    """
    if not days:
        raise NoEstimate("no tagged fish was caught again")
    return Delay(*_mean(days), max(days), len(days))


def days_between(released: Fish, caught: Fish) -> float:
    """Days from release to recapture: fractional if both times were noted, or else whole."""
    if released.time is None or caught.time is None:
        return (caught.date - released.date).days
    start, end = (
        dt.datetime.combine(one.date, one.time or dt.time.min) for one in (released, caught)
    )
    return max(0.0, (end - start) / dt.timedelta(days=1))


def handling_delays(sightings: Iterable[Sighting]) -> list[tuple[Fish, float]]:
    """Each recapture at the marking site: the marking record, and days since the last release."""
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
