"""The time-stratified Bayesian mark-recapture estimate (Bonner and Schwarz 2011).

The penalised spline is integrated out analytically, which leaves the sampler far fewer parameters.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimation.core.messages import Message, warning
from estimation.core.quantities import SEED, Array, Estimate, NoEstimate, plural
from estimation.core.sampling import EFFECTIVE_DRAWS, Convergence, Progress, Values, sample, summary
from estimation.mark_recapture.strata.matrix import Matrix
from estimation.season.observations import MIN_RECAPTURES

METHOD = "time_stratified"
LEAST_STRATA = 3
STRATA_A_KNOT = 4


@dataclass(frozen=True)
class TimeStratified:
    """A fit of the time-stratified model. `abundance` is None if it has not converged.

    The estimates in tuples are by recovery stratum. `abundance` and the cumulative `to_date` are
    posterior means, and the others are medians.
    """

    abundance: Estimate | None
    convergence: Convergence
    run: tuple[Estimate, ...]  # unmarked fish, and the marks released in that stratum
    curve: tuple[float, ...]  # the smooth part of the unmarked fish
    to_date: tuple[Estimate, ...]
    capture_probabilities: tuple[Estimate | None, ...]
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True)
class _Data:
    marked: Array
    recaptured: Array  # by release, and by strata travelled
    arrives: np.ndarray  # the recovery stratum of each of those cells
    open: Array  # whether a mark could be caught there, and be counted
    unmarked: Array
    counted: Array  # whether each stratum's unmarked fish are known


def time_stratified(
    matrix: Matrix,
    *,
    bad_rows: Collection[int] = (),
    bad_columns: Collection[int] = (),
    not_fished: Collection[int] = (),
    drop_out: tuple[float, float] = (0.0, 0.0),
    effective_draws: int = EFFECTIVE_DRAWS,
    seed: int = SEED,
    progress: Progress = lambda done: None,
) -> TimeStratified:
    """Abundance and run timing from releases and recaptures by period (Bonner and Schwarz 2011).

    Assumes that the log of the unmarked fish is a penalised spline plus normal noise, that capture
    probabilities are drawn from one logit-normal, and that each release has its own lognormal
    travel time. Marked and unmarked fish in a recovery stratum are caught alike, and no mark is
    lost except by drop-out. Unlike in the program BTSPAS, the SDs have lognormal priors
    (docs/postseason.md).

    Row and column n, counted from 0, are the same period. The recaptures of `bad_rows`, and the
    unmarked fish of `bad_columns`, are not used, nor is any catch in the columns `not_fished`.
    `drop_out` is the proportion of marks that never reach the recovery site, and its standard
    error.
    """
    data = _prepare(matrix, bad_rows, bad_columns, not_fished)
    share, error = drop_out
    if not (0 <= share < 1 and 0 <= error <= share * (1 - share) + 0.1 * bool(share)):
        raise ValueError("the drop-out rate is from 0 to under 1, with a smaller standard error")
    model, start = _model(data, share, error)
    draws, convergence = sample(
        model,
        start,
        checked=["total", "mean_logit", "noise"],
        effective_draws=effective_draws,
        seed=seed,
        progress=progress,
    )
    strata = matrix.shape[1]
    marks = np.bincount(np.minimum(np.arange(matrix.shape[0]), strata - 1), matrix.marked, strata)
    # Abundance is the unmarked fish caught, a Poisson draw of those not caught, and the marks.
    missed = np.exp(draws["log_fish"]) * (1 - draws["caught"] * data.counted)
    drawn = np.random.default_rng(seed).poisson(np.minimum(missed, 1e12))
    fish = drawn + data.unmarked * data.counted + marks
    total = summary(fish.sum(axis=1), METHOD, mean=True)
    return TimeStratified(
        total if convergence.converged else None,
        convergence,
        tuple(summary(one, METHOD) for one in fish.T),
        tuple(np.exp(np.median(draws["curve"], axis=0)).tolist()),
        tuple(summary(one, METHOD, mean=True) for one in fish.cumsum(axis=1).T),
        tuple(
            None if n in not_fished else summary(one, METHOD)
            for n, one in enumerate(draws["caught"].T)
        ),
        _caught_with_no_effort(matrix, not_fished),
    )


def _caught_with_no_effort(matrix: Matrix, not_fished: Collection[int]) -> tuple[Message, ...]:
    fish = sum(matrix.examined[n] for n in set(not_fished))
    words = f"The strata that are given as not fished hold {fish:,.0f} fish, which are left out."
    return (warning("catch_without_effort", words),) if fish else ()


def _prepare(
    matrix: Matrix, bad_rows: Collection[int], bad_columns: Collection[int], idle: Collection[int]
) -> _Data:
    releases, strata = matrix.shape
    for places, most, kind in (
        (bad_rows, releases, "marking"),
        ((*bad_columns, *idle), strata, "recovery"),
    ):
        if any(not 0 <= place < most for place in places):
            raise ValueError(f"there are only {most} {kind} strata")
    fished = ~np.isin(np.arange(strata), list(idle))
    counted = fished & ~np.isin(np.arange(strata), list(bad_columns))
    rows = np.flatnonzero((matrix.marked > 0) & ~np.isin(np.arange(releases), list(bad_rows)))
    recaptured = matrix.recaptured[rows] * fished
    if counted.sum() < LEAST_STRATA:
        raise NoEstimate(f"it needs {LEAST_STRATA} recovery strata that were fished")
    if recaptured.sum() < MIN_RECAPTURES:
        raise NoEstimate(f"{plural(recaptured.sum(), 'recapture')}, and it needs {MIN_RECAPTURES}")
    if not matrix.unmarked[counted].any():
        raise NoEstimate("no unmarked fish was caught")
    row, column = np.nonzero(recaptured)
    taken = column - rows[row]
    # Marking and recovery strata may be numbered with an offset, so a lag can be negative.
    arrives = rows[:, None] + np.arange(min(taken.min(), 0), taken.max() + 3)
    inside = (arrives >= 0) & (arrives < strata)
    arrives = arrives.clip(0, strata - 1)
    return _Data(
        matrix.marked[rows],
        np.take_along_axis(recaptured, arrives, axis=1) * inside,
        arrives,
        (inside & fished[arrives]).astype(float),
        matrix.unmarked,
        counted.astype(float),
    )


def _spline(strata: int) -> tuple[Array, Array]:
    """The eigenvectors and eigenvalues of the spline's prior covariance about a straight line."""
    from scipy.interpolate import BSpline

    spans = max(1, round(strata / STRATA_A_KNOT))
    knots = np.arange(-3, spans + 4) / spans
    places = np.linspace(0, 1 - 1e-9, strata)
    basis = BSpline.design_matrix(places, knots, 3).toarray()
    bends = basis @ np.linalg.pinv(np.diff(np.eye(basis.shape[1]), 2, axis=0))
    off_line = np.linalg.qr(np.vander(places, 2), mode="complete")[0][:, 2:]
    freedom, directions = np.linalg.eigh(off_line.T @ bends @ bends.T @ off_line)
    return off_line @ directions, np.maximum(freedom, 0)


def _model(data: _Data, drop_out: float, drop_out_se: float) -> tuple[Any, Values]:
    (releases, lags), strata = data.recaptured.shape, len(data.unmarked)
    directions, freedom = _spline(strata)
    never = np.maximum(data.marked - data.recaptured.sum(axis=1), 0)
    rate = np.clip(data.recaptured.sum() / data.marked.sum(), 1e-4, 0.9)
    usual_logit = np.log(rate / (1 - rate))
    times = np.log(np.arange(lags) + 0.5)
    usual_time = np.average(times, weights=data.recaptured.sum(axis=0))
    edges = np.log(np.arange(1, lags + 1))
    # The data nearly fix each stratum's expected catch, so its standardised log is what is sampled.
    known = np.flatnonzero(data.counted)
    log_catch = np.interp(np.arange(strata), known, np.log(data.unmarked[known] + 0.5))
    catch_unit = 1 / np.sqrt(data.unmarked * data.counted + 1)

    def model(jax: Any, x: Values) -> tuple[Any, Values]:
        jnp = jax.numpy

        def spread(name: str, median: float, sigma: float = 0.7) -> Any:
            """A standard deviation, with a lognormal prior."""
            return median * jnp.exp(sigma * x[name])

        mean_logit = usual_logit + 0.2 * x["mean_logit"]
        logit = mean_logit + spread("logit_sd", 0.4) * x["logit"]
        log_caught = -jnp.logaddexp(0, -logit)
        log_expected = log_catch + catch_unit * x["catch"]
        log_fish = log_expected - log_caught
        noise, bend = spread("noise", 0.4), spread("bend", 0.7, 1.0)
        off_line, variances = log_fish @ directions, noise**2 + bend**2 * freedom
        log_p = -(off_line**2 / variances + jnp.log(variances)).sum() / 2
        log_p += data.counted @ (data.unmarked * log_expected - jnp.exp(log_expected))

        centre = usual_time + 0.2 * x["mean_time"] + spread("time_sd", 0.2) * x["time"]
        width = 0.5 * jnp.exp(0.2 * x["mean_width"] + spread("width_sd", 0.2) * x["width"])
        arrived = jax.scipy.special.erfc((centre[:, None] - edges) / (width[:, None] * 2**0.5)) / 2
        staying = 1 - drop_out
        if drop_out_se:
            odds = (
                drop_out
                / (1 - drop_out)
                * jnp.exp(x["drop_out"] * drop_out_se / (drop_out * (1 - drop_out)))
            )
            staying = 1 / (1 + odds)
        # A little of each release is spread evenly, so one misread tag cannot dominate the fit.
        moves = 0.999 * jnp.diff(arrived, prepend=0.0) + 0.001 / lags
        seen = moves * jnp.exp(log_caught)[data.arrives] * staying
        log_p += (data.recaptured * jnp.log(seen)).sum()
        log_p += never @ jnp.log1p(-(seen * data.open).sum(axis=1))

        wide = {"mean_logit": 10.0, "mean_time": 8.0, "mean_width": 4.0}
        log_p -= sum(((x[n] / wide.get(n, 1.0)) ** 2).sum() for n in x if n != "catch") / 2
        return log_p, {
            "total": jnp.exp(log_fish).sum(),
            "log_fish": log_fish,
            "caught": jnp.exp(log_caught),
            "curve": log_fish - directions @ (off_line * noise**2 / variances),
            "mean_logit": mean_logit,
            "noise": noise,
        }

    single = "mean_logit logit_sd noise bend mean_time time_sd mean_width width_sd drop_out".split()
    sizes = {"logit": strata, "catch": strata, "time": releases, "width": releases}
    return model, dict.fromkeys(single, 0.0) | {name: np.zeros(n) for name, n in sizes.items()}
