"""The correction of an inseason mark-recapture estimate for handling delay (sulking).

Tagged fish delay their migration, so fewer marks have reached the recapture fishery than Chapman's
estimate assumes. Each mark is weighted by the probability that it has arrived.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from estimation.core.quantities import Array

# The prior for a river's mean delay: centred on the Unuk's, with this SD on the log scale.
USUAL_DELAY_DAYS, DELAY_SIGMA = 4.4, 0.6
USUAL_TRAVEL_DAYS = 1.5
DELAY_SHAPE = 1.3
MOST_DAYS = 60
LEAST_MARKING_DAYS = 3  # with fewer, each could be a total over any period
MISREAD = 0.01  # the share of times that are wrong, as when a tag is misread
SMOOTHING_DAYS = 7.0
_TRAVEL, _DELAY = (
    grid.ravel() for grid in np.meshgrid(np.arange(15), np.geomspace(0.2, 20, 25), indexing="ij")
)


@dataclass(frozen=True)
class HandlingDelay:
    """The estimated handling delay, and the correction for it.

    `factor` multiplies Chapman's estimate, and `sigma` is the posterior SD of its log. `pause_days`
    is the released name of `mean_days`.
    """

    factor: float
    sigma: float
    pause_days: float
    availability: tuple[float, ...]  # by day: marks arriving ÷ those that would with no delay

    @property
    def mean_days(self) -> float:
        """The posterior mean of the mean handling delay, or its usual value if uncorrected."""
        return self.pause_days


def delay_correction(*, marked: Array, examined: Array, recaptures: Array) -> HandlingDelay:
    """Estimate the handling delay, and the factor that removes its bias from passage to date.

    The model is the project's own (docs/projection.md). Assumes that all fish take the same whole
    number of days to reach the recapture site, that tagged fish add a gamma-distributed delay, and
    that daily marks are an index of passage. Travel time and mean delay have a grid posterior. Long
    delays cannot have been seen yet, so each recapture's likelihood is conditional on the days on
    which it could have been caught.

    `marked` and `examined` are by day, to the last day known. `recaptures` has rows of marking day,
    recapture day and number of fish. Weekly totals use the prior alone, and fewer than three days
    of marks get no correction.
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

    lags = np.subtract.outer(np.arange(days), np.arange(times.shape[1]))  # day − days since marking
    delayed = times @ np.where(lags >= 0, marked[lags], 0).T
    prompt = np.subtract.outer(np.arange(days), _TRAVEL).T
    undelayed = np.where(prompt >= 0, marked[np.maximum(prompt, 0)], 0)

    posterior = np.exp(_log_posterior(times, effort, recaptures))
    posterior *= (undelayed @ effort > 0) & (delayed @ effort > 0)
    if not posterior.any():
        return None
    used = posterior > 0
    posterior = posterior[used] / posterior.sum()
    logs = np.log((delayed @ effort)[used] / (undelayed @ effort)[used])
    centre = float(posterior @ logs)
    arriving = _smoothed(posterior @ delayed[used]), _smoothed(posterior @ undelayed[used])
    return HandlingDelay(
        math.exp(centre),
        math.sqrt(posterior @ (logs - centre) ** 2),
        float(posterior @ _DELAY[used]),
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
    log_p = -((np.log(_DELAY / USUAL_DELAY_DAYS) / DELAY_SIGMA) ** 2) / 2
    log_p -= _TRAVEL / USUAL_TRAVEL_DAYS
    if len(recaptures):
        start, end = recaptures[:, :2].astype(int).T
        ahead = np.add.outer(start, np.arange(times.shape[1]))
        could = np.where(ahead < len(effort), effort[np.minimum(ahead, len(effort) - 1)], 0)
        taken = np.minimum(end - start, times.shape[1] - 1)
        seen = times[:, taken] / np.maximum(times @ could.T, 1e-12)
        anywhere = 1 / np.maximum(could.sum(axis=1), 1e-12)
        log_p = log_p + np.log((1 - MISREAD) * seen + MISREAD * anywhere) @ recaptures[:, 2]
    return log_p - log_p.max()


@cache
def _travel_times() -> Array:
    """For each travel time and mean delay, the probability of arrival on each day after marking."""
    waited = np.maximum(np.arange(MOST_DAYS + 1) - 0.5 - _TRAVEL[:, None], 0)
    return np.diff(scipy.special.gammainc(DELAY_SHAPE, waited * DELAY_SHAPE / _DELAY[:, None]))


def _smoothed(daily: Array) -> Array:
    kernel = np.exp(-((np.subtract.outer(*[np.arange(len(daily))] * 2) / SMOOTHING_DAYS) ** 2) / 2)
    return kernel @ daily / kernel.sum(axis=1)
