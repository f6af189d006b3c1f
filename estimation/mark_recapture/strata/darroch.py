"""Darroch's stratified mark-recapture estimate, by maximum likelihood.

The counts are independent and Poisson. Recaptures `m[i, j]` have means `θ[i, j]`, and the unmarked
fish of recovery stratum j have the mean `Σ θ[i, j] β[i]`, where `β = (1 − p) / p` is the number of
unmarked fish to each mark of a marking stratum. For given β, θ is profiled out through one
multiplier λ for each column, so the search is over β alone.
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
MOST_CONDITION = 50.0  # condition number of the recaptures, with rows scaled to unit length
MOST_STEPS = 200
SETTLED = 1e-9  # the convergence tolerance, in log likelihood


@dataclass(frozen=True)
class Darroch:
    """A fit of Darroch's model. An inadmissible fit has no `abundance`, and `reason` says why.

    `gof` is Pearson's goodness-of-fit test. `strata` and `capture_probabilities` are by marking
    stratum, or by recovery stratum if `by_recovery_strata`, which is when those are fewer.
    """

    abundance: Estimate | None
    reason: str = ""
    gof: ChiSquare | None = None
    by_recovery_strata: bool = False
    strata: tuple[float, ...] = ()  # each one's abundance
    capture_probabilities: tuple[float, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def admissible(self) -> bool:
        """Whether the fit gave an estimate."""
        return self.abundance is not None


class _Inadmissible(Exception):
    pass


def darroch(matrix: Matrix, *, marks_variance: float = 0.0) -> Darroch:
    """Abundance where capture probability varies among strata in both events (Darroch 1961).

    Assumes that the fish of a stratum share one capture probability, that marked and unmarked fish
    move among strata alike, and that no mark is lost or missed. With more marking than recovery
    strata the events are exchanged, and the population must then be closed. Its fits match those of
    the program SPAS (docs/methods.md); docs/postseason.md lists what makes one inadmissible.

    `marks_variance` is the variance of the total of marks, where marks lost were estimated. The
    interval is lognormal in the fish never seen.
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
    """The maximum likelihood β and θ, for a matrix with no more rows than columns."""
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
    """The better of two maximisations, started from the pooled and the least-squares estimates."""
    pooled = np.full(len(recaptured), max(unmarked.sum() / recaptured.sum(), LEAST_ODDS))
    weights = 1 / np.sqrt(unmarked + 1)
    line = np.linalg.lstsq((recaptured * weights).T, unmarked * weights)[0]
    starts = [pooled, np.maximum(line, pooled / 20)][: len(recaptured)]
    _, odds, means = max((_climb(recaptured, unmarked, s) for s in starts), key=lambda top: top[0])
    return odds, means


def _climb(recaptured: Array, unmarked: Array, odds: Array) -> tuple[float, Array, Array]:
    """Maximise the likelihood by Fisher scoring on log β, halving each step until it gains."""
    log_lik, means, lambdas = _profile(recaptured, unmarked, odds, np.zeros(len(unmarked)))
    for _ in range(MOST_STEPS):
        spread = np.maximum((odds + odds**2) @ means, 1e-12)
        slope = -(means @ lambdas)
        step = np.linalg.lstsq((means / spread) @ means.T, slope)[0] / odds
        if slope @ (step * odds) < SETTLED or not LEAST_ODDS < odds.min() <= odds.max() < MOST_ODDS:
            return log_lik, odds, means
        step /= max(1.0, np.abs(step).max() / 3)
        for _ in range(12):
            tried = odds * np.exp(step)
            there = _profile(recaptured, unmarked, tried, lambdas)
            if there[0] > log_lik + SETTLED:
                break
            step /= 2
        else:
            return log_lik, odds, means
        odds, (log_lik, means, lambdas) = tried, there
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
    lambdas = np.where(filled, floor, np.maximum(start, floor / 2))
    lambdas[unmarked == 0] = 1.0
    free = ~filled & (unmarked > 0)
    lambdas[free] = _solve(stood_for[:, free], unmarked[free], by_row, lambdas[free], floor)

    means = recaptured / (1 + by_row * lambdas)
    means[top, filled] += (unmarked / (1 - floor) - odds @ means)[filled] / odds[top]
    counted = unmarked > 0
    log_lik = -(recaptured * np.log1p(by_row * lambdas)).sum()
    return float(log_lik - unmarked[counted] @ np.log1p(-lambdas[counted])), means, lambdas


def _solve(stood_for: Array, unmarked: Array, odds: Array, value: Array, floor: float) -> Array:
    """Solve `1 / mean − (1 − λ) / unmarked = 0` for each column's λ, by Newton's method.

    The function is increasing, concave and nearly linear, so the steps converge from below.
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
    """The variance of abundance, by the delta method on the observed information of θ and β.

    The Poisson variance of the population's own size is subtracted.
    """
    rows, columns = np.nonzero(means > 0)
    cells, expected = len(rows), odds @ means
    # The derivatives of each column's mean of unmarked fish, by each θ and then by each β.
    jacobian = np.zeros((cells + len(odds), len(expected)))
    jacobian[np.arange(cells), columns] = odds[rows]
    jacobian[cells:] = means
    information = (jacobian * (matrix.unmarked / expected**2)) @ jacobian.T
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
    """Warn if a square matrix implies a recovery stratum's capture probability outside 0 to 1."""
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
