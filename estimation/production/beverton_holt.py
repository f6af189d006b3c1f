"""The Beverton-Holt curve of smolt against spawners."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import NoEstimate, listed, plural
from estimation.production.ricker import LEAST_BROODS, Brood, usable


@dataclass(frozen=True)
class BevertonHolt:
    """A fitted Beverton-Holt curve. `variance` is that of the log residuals."""

    years: list[int]
    smolt_per_spawner: float  # α
    capacity: float  # K
    variance: float
    s_msy: float | None  # at the mean marine survival; none where the data do not bound it
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...] = ()


def beverton_holt(broods: Sequence[Brood]) -> BevertonHolt:
    """Fit smolt = αS / (1 + αS/K) by least squares on the log scale, and estimate S_msy.

    McPherson et al. (2010) use this curve as a cross-check on the Ricker analysis. Assumes
    independent lognormal errors and spawners known without error. S_msy also assumes that marine
    survival does not depend on density. It uses the mean survival of the broods that have recruits,
    which the curve itself does not need.
    """
    known, notes = usable(broods, smolt=lambda one: one.smolt, spawners=lambda one: one.spawners)
    if len(known) < LEAST_BROODS:
        raise NoEstimate(
            f"it has smolt and spawners for {plural(len(known), 'brood')}, and needs {LEAST_BROODS}"
        )
    spawners, smolt = np.array([(one.spawners, one.smolt) for one in known], float).T
    # A grid search on K/α, the spawners at half capacity. Given that, the best ln K is a mean.
    halves = np.geomspace(spawners.min() / 100, spawners.max() * 100, 4001)
    logs = np.log(smolt) - np.log(spawners / (spawners + halves[:, None]))
    best = int(logs.var(axis=1).argmin())
    half, capacity = float(halves[best]), math.exp(logs[best].mean())
    variance = float(logs[best].var(ddof=2))
    survivals = [
        b.recruits / fish for b, fish in zip(known, smolt, strict=True) if b.recruits is not None
    ]
    per_spawner = capacity / half * math.exp(variance / 2) * fmean(survivals or [0])
    if not survivals:
        words = "No brood has recruits, so there is no marine survival and no S_msy."
        notes += (note("no_marine_survival", words),)
    elif at_sea := [one.year for one in known if one.recruits is None]:
        words = (
            f"Broods with no recruits yet are in the curve, but not in the mean marine survival: "
            f"{listed(at_sea)}."
        )
        notes += (note("broods_without_survival", words),)
    warnings = []
    if half > 10 * spawners.max():
        words = "Smolt rise in step with spawners, so the capacity is not known."
        warnings.append(warning("capacity_unknown", words, fish=0))
    elif half < spawners.min() / 10:
        words = "Smolt do not fall with spawners, so the slope at the origin is not known."
        warnings.append(warning("slope_unknown", words, fish=0))
    optimum = half * (math.sqrt(per_spawner) - 1) if per_spawner > 1 and not warnings else None
    return BevertonHolt(
        [one.year for one in known],
        capacity / half,
        capacity,
        variance,
        optimum,
        tuple(warnings),
        notes,
    )
