"""How far the pause after tagging pushes a mark-recapture estimate, to date.

A mark takes as long as any fish to reach the recovery site, and a gamma-distributed pause besides.
Both are learned from the season's times from tag to recapture. Long times cannot have been seen
yet, so each recapture is judged against the days on which it could have been caught.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import gammainc

from estimation.core.quantities import Array

USUAL_DELAY_DAYS, DELAY_SIGMA = 4.4, 0.6  # the Unuk's mean, and the spread of its log among rivers
USUAL_TRAVEL_DAYS = 1.5
DELAY_SHAPE = 1.3
MOST_DAYS = 60
LEAST_MARKING_DAYS = 3  # fewer may be totals for any length of time
MISREAD = 0.01  # the share of times that are wrong, as when a tag is misread
SMOOTHING_DAYS = 7.0
_TRAVEL, _DELAY = (
    grid.ravel() for grid in np.meshgrid(np.arange(15), np.geomspace(0.2, 20, 25), indexing="ij")
)


@dataclass(frozen=True)
class HandlingDelay:
    """`factor` multiplies Chapman's estimate, and `sigma` is the error of its log."""

    factor: float
    sigma: float
    pause_days: float
    availability: tuple[float, ...]  # by day: the marks arriving, against those with no pause


def delay_correction(*, marked: Array, examined: Array, recaptures: Array) -> HandlingDelay:
    """The first two are by day, to the last day known.

    `recaptures` has a row for each whose marking day is known: that day, its own, and its number.
    """
    days, gaps = len(marked), np.diff(np.flatnonzero(marked))
    uncorrected = HandlingDelay(1.0, 0.0, USUAL_DELAY_DAYS, (1.0,) * days)
    if len(gaps) + 1 < LEAST_MARKING_DAYS:
        return uncorrected
    if np.median(gaps) >= 6:  # weekly totals, each of the days up to its date
        by_day = (np.convolve(one, np.ones(7) / 7) for one in (marked, examined))
        found = _correction(next(by_day), next(by_day), np.empty((0, 3)))
        return replace(found, availability=found.availability[3:-3]) if found else uncorrected
    return _correction(marked, examined, recaptures) or uncorrected


def _correction(marked: Array, examined: Array, recaptures: Array) -> HandlingDelay | None:
    days = len(marked)
    times = _travel_times()[:, :days]
    steady = _smoothed(marked)
    effort = _effort(marked, examined)

    lags = np.subtract.outer(np.arange(days), np.arange(times.shape[1]))  # each day less each time
    paused = times @ np.where(lags >= 0, marked[lags], 0).T
    prompt = np.subtract.outer(np.arange(days), _TRAVEL).T
    unpaused = np.where(prompt >= 0, marked[np.maximum(prompt, 0)], 0)

    chances = np.exp(_log_posterior(times, effort, recaptures))
    chances *= (unpaused @ effort > 0) & (paused @ effort > 0)
    if not chances.any():
        return None
    used = chances > 0
    chances = chances[used] / chances.sum()
    logs = np.log((paused @ effort)[used] / (unpaused @ effort)[used])
    centre = float(chances @ logs)
    arriving = _smoothed(chances @ paused[used]), _smoothed(chances @ unpaused[used])
    return HandlingDelay(
        math.exp(centre),
        math.sqrt(chances @ (logs - centre) ** 2),
        float(chances @ _DELAY[used]),
        tuple(((arriving[0] + 1e-3 * steady.max()) / (arriving[1] + 1e-3 * steady.max())).tolist()),
    )


def _effort(marked: Array, examined: Array) -> Array:
    """An index of the share of passing fish that was examined on each day."""
    steady = _smoothed(marked)
    return _smoothed(examined) / (steady + 0.1 * steady.max()) * _fishing(examined)


def _fishing(examined: Array) -> Array:
    """Days within half a week of a sample, as a tally may stand for its whole week."""
    return np.minimum(np.convolve(examined > 0, np.ones(7))[3 : len(examined) + 3], 1.0)


def _log_posterior(times: Array, effort: Array, recaptures: Array) -> Array:
    height = -((np.log(_DELAY / USUAL_DELAY_DAYS) / DELAY_SIGMA) ** 2) / 2
    height -= _TRAVEL / USUAL_TRAVEL_DAYS
    if len(recaptures):
        start, end = recaptures[:, :2].astype(int).T
        ahead = np.add.outer(start, np.arange(times.shape[1]))
        could = np.where(ahead < len(effort), effort[np.minimum(ahead, len(effort) - 1)], 0)
        taken = np.minimum(end - start, times.shape[1] - 1)
        seen = times[:, taken] / np.maximum(times @ could.T, 1e-12)
        anywhere = 1 / np.maximum(could.sum(axis=1), 1e-12)
        height = height + np.log((1 - MISREAD) * seen + MISREAD * anywhere) @ recaptures[:, 2]
    return height - height.max()


@cache
def _travel_times() -> Array:
    """For each travel and mean pause, the chance of each whole number of days."""
    waited = np.maximum(np.arange(MOST_DAYS + 1) - 0.5 - _TRAVEL[:, None], 0)
    return np.diff(gammainc(DELAY_SHAPE, waited * DELAY_SHAPE / _DELAY[:, None]))


def _smoothed(daily: Array) -> Array:
    kernel = np.exp(-((np.subtract.outer(*[np.arange(len(daily))] * 2) / SMOOTHING_DAYS) ** 2) / 2)
    return kernel @ daily / kernel.sum(axis=1)
