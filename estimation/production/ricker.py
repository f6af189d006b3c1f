"""The Ricker curve by regression of ln(R/S) on S, with a residual bootstrap."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import SEED, Z_95, Array, Estimate, NoEstimate, listed, plural
from estimation.production import yields

METHOD = "ricker"
LEAST_BROODS, FEW_BROODS = 6, 12
RESAMPLES = 4000


@dataclass(frozen=True, kw_only=True)
class Brood:
    year: int
    spawners: float
    recruits: float | None = None  # none until they are known
    spawners_se: float = 0.0
    recruits_se: float = 0.0
    females: float | None = None
    smolt: float | None = None


@dataclass(frozen=True)
class Optimum:
    s_msy: Estimate
    u_msy: float
    replacement: float
    largest_yield: float
    range_90: tuple[float, float]
    range_95: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Ricker:
    """The parameters are for all spawners, at the mean of any covariate."""

    years: list[int]
    ln_alpha: float
    beta: float
    beta_p: float  # one-sided
    variance: float
    productivity: float  # ln α'
    survival_slope: float | None
    optimum: Optimum | None
    residuals: list[float]
    durbin_watson: float | None
    autocorrelation: float | None
    spawner_error_share: float  # of the variance of log spawners, that is measurement error
    residual_error_share: float
    curves: yields.Curves
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...] = ()


def usable(
    broods: Sequence[Brood], **needs: Callable[[Brood], float | None]
) -> tuple[list[Brood], tuple[Message, ...]]:
    """The broods that have each figure, in order, and a note that names the others."""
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
    """On all spawners or on `females`. `survival` adds the log of marine survival as a term."""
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
    if females:  # as the spawners that they would be, at the usual share of females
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
        """For each column: the coefficients, the residuals, their variance and ln α'."""
        found = solve @ values
        left = values - x @ found
        variance = (left**2).sum(axis=0) / df
        varying = variance + (found[2] ** 2 * x[:, 2].var(ddof=1) if survival else 0)
        return found, left, variance, found[0] + varying / 2

    found, left, variance, productivity = fitted(y)
    again = np.random.default_rng(seed).choice(left * math.sqrt(len(y) / df), (len(y), RESAMPLES))
    drawn, _, _, productivities = fitted((y - left)[:, None] + again)
    beta, betas = float(found[1] / scale), drawn[1] / scale
    beta_p = float(stdtr(df, -found[1] / max(math.sqrt(variance * solve[1] @ solve[1]), 1e-12)))
    optimum = _optimum(float(productivity), beta, productivities, betas)
    follows, squares = np.diff(years) == 1, float(left @ left)
    testable = follows.sum() > 2 and squares > 1e-18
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
        residuals=left.tolist(),
        durbin_watson=float((np.diff(left)[follows] ** 2).mean() * (len(y) - 1) / squares)
        if testable
        else None,
        autocorrelation=float((left[1:] * left[:-1])[follows].mean() * (len(y) - 1) / squares)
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
    # A β near 0 gives a vast draw, so the standard error is from the interval.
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
            "The stock has not replaced itself even when few spawned, so there is no yield.",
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
