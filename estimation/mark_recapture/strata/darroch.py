"""Darroch's stratified mark-recapture estimate, by maximum likelihood.

The counts are independent and Poisson. Recaptures `m[i, j]` have means `θ[i, j]`, and the unmarked
fish of recovery stratum j have the mean `Σ θ[i, j] β[i]`, where `β = (1 − p) / p` is the number of
unmarked fish to each mark of a marking stratum. For given β the best θ follow from one number for
each column, so the search is over β alone.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimation.core.chi_square import ChiSquare, tested
from estimation.core.messages import Message, warning
from estimation.core.quantities import Array, Estimate, skewed
from estimation.mark_recapture.strata.matrix import ROUNDING, Matrix

LEAST_ODDS = 1e-3  # a capture probability within 0.001 of 1 is on the boundary
MOST_ODDS = 1e7
MOST_CONDITION = 50.0  # of the recaptures, with each row scaled to the same length
MOST_STEPS = 200
SETTLED = 1e-9  # a gain in log likelihood that is no gain


@dataclass(frozen=True)
class Darroch:
    """An inadmissible fit has no `abundance`, and `reason` says why."""

    abundance: Estimate | None
    reason: str = ""
    gof: ChiSquare | None = None
    by_recovery_strata: bool = False  # the next two are for them, as there are fewer of them
    strata: tuple[float, ...] = ()  # each one's abundance
    capture_probabilities: tuple[float, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def admissible(self) -> bool:
        return self.abundance is not None


class _Inadmissible(Exception):
    pass


def darroch(matrix: Matrix, *, marks_variance: float = 0.0) -> Darroch:
    """Abundance where neither event caught all fish alike, for any numbers of strata.

    `marks_variance` is that of the total of marks, where marks lost were estimated.
    The interval is lognormal in the fish never seen.
    """
    rows, columns = matrix.marked > 0, matrix.examined > 0
    used = Matrix(
        matrix.marked[rows], matrix.recaptured[rows][:, columns], matrix.examined[columns]
    )
    mirror = used.shape[0] > used.shape[1]
    fitted, kind = (used.mirrored(), "recovery") if mirror else (used, "marking")
    try:
        odds, means = _fit(fitted, kind, np.flatnonzero(columns if mirror else rows) + 1)
        variance = _variance(fitted, odds, means)
    except _Inadmissible as fault:
        return Darroch(None, str(fault), by_recovery_strata=mirror)

    strata = fitted.marked * (1 + odds)
    total = float(strata.sum())
    se = math.sqrt(variance + marks_variance * (total / used.marked.sum()) ** 2)
    seen = float(used.marked.sum() + used.unmarked.sum())
    warnings = []
    if not (rows.all() and columns.all()):
        warnings.append(warning("empty_strata", "Strata with no fish are left out.", fish=0))
    if used.shape[0] == used.shape[1]:
        warnings += _other_side(used)
    return Darroch(
        _with_interval(total, se, min(seen, total)),
        gof=tested(_pearson(fitted, odds, means), abs(used.shape[0] - used.shape[1])),
        by_recovery_strata=mirror,
        strata=tuple(strata.tolist()),
        capture_probabilities=tuple((1 / (1 + odds)).tolist()),
        warnings=tuple(warnings),
    )


def _fit(matrix: Matrix, kind: str, numbers: np.ndarray) -> tuple[Array, Array]:
    """β and θ, for no more rows than columns."""
    recaptured, unmarked = matrix.recaptured, matrix.unmarked
    if not recaptured.any():
        raise _Inadmissible("there are no recaptures")
    if not recaptured.any(axis=1).all():
        raise _Inadmissible(
            f"{kind} stratum {numbers[recaptured.sum(1).argmin()]} has no recaptures"
        )
    if matrix.never_recaptured.sum() < ROUNDING:
        raise _Inadmissible("one event caught every fish of the other, which is on the boundary")
    if np.linalg.cond(recaptured / np.linalg.norm(recaptured, axis=1)[:, None]) > MOST_CONDITION:
        raise _Inadmissible(
            f"the matrix is near singular: the recaptures do not tell the {kind} strata apart"
        )
    if matrix.shape[0] == matrix.shape[1]:
        odds, means = np.linalg.solve(recaptured.T, unmarked).astype(float), recaptured
    else:
        odds, means = _maximise(recaptured, unmarked)
    if odds.min() <= LEAST_ODDS or odds.max() >= MOST_ODDS:
        place = odds.argmin() if odds.min() <= LEAST_ODDS else odds.argmax()
        fault = "a capture probability on the boundary"
        if odds[place] < -LEAST_ODDS:
            fault = "a negative abundance" if odds[place] < -1 else "a capture probability over 1"
        raise _Inadmissible(f"{kind} stratum {numbers[place]} has {fault}")
    return odds, means


def _maximise(recaptured: Array, unmarked: Array) -> tuple[Array, Array]:
    """The better of two climbs: from the pooled estimate, and from a least-squares one."""
    pooled = np.full(len(recaptured), max(unmarked.sum() / recaptured.sum(), LEAST_ODDS))
    weights = 1 / np.sqrt(unmarked + 1)
    line = np.linalg.lstsq((recaptured * weights).T, unmarked * weights)[0]
    starts = [pooled, np.maximum(line, pooled / 20)][: len(recaptured)]
    _, odds, means = max((_climb(recaptured, unmarked, s) for s in starts), key=lambda top: top[0])
    return odds, means


def _climb(recaptured: Array, unmarked: Array, odds: Array) -> tuple[float, Array, Array]:
    """Fisher scoring on log β, with each step halved until it gains."""
    height, means, shortfall = _profile(recaptured, unmarked, odds, np.zeros(len(unmarked)))
    for _ in range(MOST_STEPS):
        spread = np.maximum((odds + odds**2) @ means, 1e-12)
        slope = -(means @ shortfall)
        step = np.linalg.lstsq((means / spread) @ means.T, slope)[0] / odds
        if slope @ (step * odds) < SETTLED or not LEAST_ODDS < odds.min() <= odds.max() < MOST_ODDS:
            return height, odds, means
        step /= max(1.0, np.abs(step).max() / 3)
        for _ in range(12):
            tried = odds * np.exp(step)
            there = _profile(recaptured, unmarked, tried, shortfall)
            if there[0] > height + SETTLED:
                break
            step /= 2
        else:
            return height, odds, means
        odds, (height, means, shortfall) = tried, there
    raise _Inadmissible("the fit did not converge")


def _profile(
    recaptured: Array, unmarked: Array, odds: Array, start: Array
) -> tuple[float, Array, Array]:
    """For given β: the log likelihood less a constant, θ, and each column's λ.

    `λ = 1 − unmarked / its mean`, and `θ = m / (1 + β λ)`. An empty cell has a θ above zero only
    in the row of the largest β, where its column's unmarked fish cannot be explained otherwise.
    """
    by_row = odds[:, None]
    stood_for = recaptured * by_row
    top = int(odds.argmax())
    floor = -(1 - 1e-10) / odds[top]
    filled = (stood_for / (1 + by_row * floor)).sum(axis=0) * (1 - floor) <= unmarked
    filled &= unmarked > 0
    shortfall = np.where(filled, floor, np.maximum(start, floor / 2))
    shortfall[unmarked == 0] = 1.0
    free = ~filled & (unmarked > 0)
    shortfall[free] = _solve(stood_for[:, free], unmarked[free], by_row, shortfall[free], floor)

    means = recaptured / (1 + by_row * shortfall)
    means[top, filled] += (unmarked / (1 - floor) - odds @ means)[filled] / odds[top]
    counted = unmarked > 0
    height = -(recaptured * np.log1p(by_row * shortfall)).sum()
    return float(height - unmarked[counted] @ np.log1p(-shortfall[counted])), means, shortfall


def _solve(stood_for: Array, unmarked: Array, odds: Array, value: Array, floor: float) -> Array:
    """Each column's λ by Newton's method, on `1 / mean − (1 − λ) / unmarked`.

    That rises, is concave and is nearly straight, so the steps close in from below.
    """
    for _ in range(60):
        scale = 1 / (1 + odds * value)
        terms = stood_for * scale
        mean = terms.sum(axis=0)
        slope = (terms * scale * odds).sum(axis=0) / mean**2 + 1 / unmarked
        step = (1 / mean - (1 - value) / unmarked) / slope
        value = np.maximum(value - step, floor + (value - floor) / 100)
        if not (np.abs(step) > -floor * 1e-7).any():
            break
    return value


def _variance(matrix: Matrix, odds: Array, means: Array) -> float:
    """By the delta method on the observed information of θ and β.

    The Poisson variance of the population's own size is taken off.
    """
    rows, columns = np.nonzero(means > 0)
    cells, expected = len(rows), odds @ means
    # How each column's mean of unmarked fish moves with each θ, and then with each β.
    moves = np.zeros((cells + len(odds), len(expected)))
    moves[np.arange(cells), columns] = odds[rows]
    moves[cells:] = means
    information = (moves * (matrix.unmarked / expected**2)) @ moves.T
    own = np.arange(cells)
    information[own, own] += matrix.recaptured[rows, columns] / means[rows, columns] ** 2
    for place in ((own, cells + rows), (cells + rows, own)):
        information[place] += (1 - matrix.unmarked / expected)[columns]
    marked = matrix.never_recaptured + means.sum(axis=1)
    gradient = np.concatenate([1 + odds[rows], marked])
    try:
        variance = (np.linalg.solve(np.linalg.cholesky(information), gradient) ** 2).sum()
    except np.linalg.LinAlgError:
        raise _Inadmissible("the likelihood has no clear peak") from None
    variance += matrix.never_recaptured @ (1 + odds) ** 2 - marked @ (1 + odds)
    if variance <= 0:
        raise _Inadmissible("the fit gives no standard error")
    return float(variance)


def _pearson(matrix: Matrix, odds: Array, means: Array) -> float:
    expected = np.vstack([means, odds @ means])
    misfit = np.vstack([matrix.recaptured, matrix.unmarked]) - expected
    return float((misfit[expected > 0] ** 2 / expected[expected > 0]).sum())


def _other_side(matrix: Matrix) -> list[Message]:
    """With as many strata of each kind, the fit implies the recovery strata's values too."""
    if np.linalg.solve(matrix.recaptured, matrix.never_recaptured).min() >= 0:
        return []
    return [
        warning(
            "darroch_out_of_range",
            "The marking strata are in range, but the fit implies a capture probability outside "
            "0 to 1 for a recovery stratum.",
        )
    ]


def _with_interval(total: float, se: float, seen: float) -> Estimate:
    return skewed(total - seen, se, "darroch").plus(seen, method="darroch")
