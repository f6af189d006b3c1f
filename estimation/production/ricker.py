"""The Ricker curve by regression of ln(R/S) on S, with a residual bootstrap."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import SEED, Z_95, Array, Estimate, NoEstimate, listed, plural
from estimation.production import yields

METHOD = "ricker"
LEAST_BROODS, FEW_BROODS = 6, 12
RESAMPLES = 4000


@dataclass(frozen=True, kw_only=True)
class Brood:
    """One brood year's spawners, and the recruits and smolt that they produced."""

    year: int
    spawners: float
    recruits: float | None = None  # none until they are known
    spawners_se: float = 0.0
    recruits_se: float = 0.0
    females: float | None = None
    smolt: float | None = None


@dataclass(frozen=True)
class Optimum:
    """Reference points at maximum sustained yield (MSY).

    `s_msy` is the spawners and `u_msy` the exploitation rate at MSY, and `largest_yield` is MSY
    itself. `replacement` is the unfished equilibrium, ln α' / β. The ranges are the spawners that
    give at least 90% and 95% of MSY, and are not confidence intervals.
    """

    s_msy: Estimate
    u_msy: float
    replacement: float
    largest_yield: float
    range_90: tuple[float, float]
    range_95: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Ricker:
    """A fitted Ricker curve, with its residual diagnostics and bootstrap draws.

    The parameters are in units of all spawners, at the mean of any covariate. `optimum` is None
    where the curve has no MSY.
    """

    years: list[int]
    ln_alpha: float
    beta: float
    beta_p: float  # the one-sided p-value for β > 0
    variance: float  # σ², of the residuals
    productivity: float  # ln α', which is ln α corrected for lognormal error
    survival_slope: float | None
    optimum: Optimum | None
    residuals: list[float]
    durbin_watson: float | None
    autocorrelation: float | None
    spawner_error_share: float  # measurement error's share of the variance of log spawners
    residual_error_share: float  # and its share of the residual variance
    curves: yields.Curves
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...] = ()


def usable(
    broods: Sequence[Brood], **needs: Callable[[Brood], float | None]
) -> tuple[list[Brood], tuple[Message, ...]]:
    """The broods with a positive value for each of `needs`, by year, and notes on the others."""
    kept, lacking = [], defaultdict(list)
    for one in sorted(broods, key=lambda one: one.year):
        if lacks := [name for name, figure in needs.items() if (figure(one) or 0) <= 0]:
            lacking[lacks[0]].append(one.year)
        else:
            kept.append(one)
    return kept, tuple(
        note("broods_left_out", f"Broods with no figure for {name} are left out: {listed(years)}.")
        for name, years in lacking.items()
    )


def ricker(
    broods: Sequence[Brood], *, females: bool = False, survival: bool = False, seed: int = SEED
) -> Ricker:
    """Fit the spawner-recruit curve R = αS exp(−βS) (Ricker 1975), and estimate S_msy.

    ln(R/S) is regressed on S by least squares, as in McPherson et al. (2010), and ln α' = ln α +
    σ²/2. Assumes independent lognormal errors of constant variance, one curve for all years, and
    spawners known without error. Autocorrelation and measurement error are reported, but not
    corrected for. The interval of S_msy is from a residual bootstrap, among the resamples that have
    an MSY.

    `females` fits to female spawners, rescaled to all spawners. `survival` adds log marine survival
    as a covariate, and its variance to the correction of ln α.
    """
    failed = sorted(one.year for one in broods if one.spawners > 0 and one.recruits == 0)
    broods, notes = usable(
        [one for one in broods if one.year not in failed],
        spawners=lambda one: one.spawners,
        recruits=lambda one: one.recruits,
        females=lambda one: one.females if females else 1,
        smolt=lambda one: one.smolt if survival else 1,
    )
    if len(broods) < LEAST_BROODS:
        raise NoEstimate(f"it has {plural(len(broods), 'brood')} to fit, and needs {LEAST_BROODS}")
    years = np.array([one.year for one in broods])
    spawners, recruits = np.array([(one.spawners, one.recruits) for one in broods], float).T
    if females:  # rescaled to all spawners, at the overall proportion of females
        mothers = np.array([one.females for one in broods], float)
        spawners = mothers * spawners.sum() / mothers.sum()
    y, scale = np.log(recruits / spawners), spawners.mean()
    columns = [np.ones(len(y)), -spawners / scale]
    if survival:
        logs = np.log(recruits / np.array([one.smolt for one in broods], float))
        columns.append(logs - logs.mean())
    x = np.transpose(columns)
    if np.linalg.matrix_rank(x) < len(columns):
        raise NoEstimate("the spawners, or the marine survivals, are all alike")
    solve, df = np.linalg.pinv(x), len(y) - len(columns)

    def fitted(values: Array) -> tuple[Array, Array, Array, Array]:
        """Regress each column: its coefficients, residuals, residual variance and ln α'."""
        found = solve @ values
        resid = values - x @ found
        variance = (resid**2).sum(axis=0) / df
        varying = variance + (found[2] ** 2 * x[:, 2].var(ddof=1) if survival else 0)
        return found, resid, variance, found[0] + varying / 2

    found, resid, variance, productivity = fitted(y)
    noise = np.random.default_rng(seed).choice(resid * math.sqrt(len(y) / df), (len(y), RESAMPLES))
    drawn, _, _, productivities = fitted((y - resid)[:, None] + noise)
    beta, betas = float(found[1] / scale), drawn[1] / scale
    beta_p = float(
        scipy.special.stdtr(df, -found[1] / max(math.sqrt(variance * solve[1] @ solve[1]), 1e-12))
    )
    optimum = _optimum(float(productivity), beta, productivities, betas)
    adjacent, squares = np.diff(years) == 1, float(resid @ resid)
    testable = adjacent.sum() > 2 and squares > 1e-18
    measured = np.array([(b.spawners, b.recruits, b.spawners_se, b.recruits_se) for b in broods])
    errors = ((measured[:, 2:] / measured[:, :2]) ** 2).mean(axis=0)
    return Ricker(
        years=years.tolist(),
        ln_alpha=float(found[0]),
        beta=beta,
        beta_p=beta_p,
        variance=float(variance),
        productivity=float(productivity),
        survival_slope=float(found[2]) if survival else None,
        optimum=optimum,
        residuals=resid.tolist(),
        durbin_watson=float((np.diff(resid)[adjacent] ** 2).mean() * (len(y) - 1) / squares)
        if testable
        else None,
        autocorrelation=float((resid[1:] * resid[:-1])[adjacent].mean() * (len(y) - 1) / squares)
        if testable
        else None,
        spawner_error_share=min(1.0, float(errors[0] / np.log(spawners).var(ddof=1))),
        residual_error_share=min(1.0, float(errors.sum() / max(variance, 1e-12))),
        curves=yields.Curves(productivities.tolist(), betas.tolist()),
        warnings=_warnings(years, spawners, optimum, beta_p, beta > 0, failed),
        notes=notes,
    )


def _optimum(productivity: float, beta: float, drawn: Array, betas: Array) -> Optimum | None:
    sound = (drawn > 0) & (betas > 0)
    if productivity < 1e-3 or beta < 1e-15 or not sound.any():
        return None
    best, rate = float(yields.s_msy(productivity, beta)), float(yields.u_msy(productivity))
    lower, upper = np.percentile(yields.s_msy(drawn[sound], betas[sound]), [2.5, 97.5]).tolist()
    # A β near 0 gives an extreme S_msy, so the standard error is taken from the interval.
    return Optimum(
        Estimate(best, (upper - lower) / (2 * Z_95), lower, upper, METHOD),
        rate,
        productivity / beta,
        best * rate / max(1 - rate, 1e-12),
        yields.yield_range(productivity, beta, 0.9),
        yields.yield_range(productivity, beta, 0.95),
    )


def _warnings(
    years: Array,
    spawners: Array,
    optimum: Optimum | None,
    beta_p: float,
    falls: bool,
    failed: Sequence[int],
) -> tuple[Message, ...]:
    reasons = [f"recruits per spawner do not clearly fall as spawners rise (p = {beta_p:.2f})"] * (
        beta_p > 0.05
    )
    if optimum:
        best = optimum.s_msy
        reasons += yields.weak_evidence(
            spawners=spawners, optimum=best.estimate, lower=best.lower, upper=best.upper
        )
    missing = sorted(set(range(years[0], years[-1])) - set(years.tolist()))
    others = {
        "no_yield": (
            falls and not optimum,
            "The stock has not replaced itself even when few spawned, so there is no MSY.",
        ),
        "few_broods": (len(years) < FEW_BROODS, f"There are only {len(years)} broods."),
        "broods_missing": (bool(missing), f"These broods are missing: {listed(missing)}."),
        "broods_without_recruits": (
            bool(failed),
            f"Broods with 0 recruits have no logarithm, and are left out: {listed(failed)}. If "
            "they did fail, the curve is too productive.",
        ),
        "exact_fit": (
            optimum is not None and optimum.s_msy.se < 1e-9 * optimum.s_msy.estimate,
            "The broods lie exactly on the curve, so the interval is no measure of the error. "
            "Check that the recruits were observed, and not calculated from a curve.",
        ),
    }
    return (
        *yields.little_said(reasons),
        *(warning(code, words, fish=0) for code, (holds, words) in others.items() if holds),
    )
