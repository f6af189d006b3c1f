"""The Bayesian age-structured Ricker model (McPherson et al. 2010, appendix F).

Numbers of fish are divided by the geometric mean escapement, so the priors follow the data's scale.
The sampled parameters are each year's spawners, harvest and age proportions, which the data
constrain tightly, and each brood's recruits are derived from those.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import SEED, Array, Estimate, NoEstimate, listed, plural
from estimation.core.sampling import EFFECTIVE_DRAWS, Convergence, Progress, Values, sample, summary
from estimation.production import yields

METHOD = "age_structured"
LEAST_BROODS, MOST_YEARS, MOST_AGES = 6, 120, 7
USUAL_CV, LEAST_CV = 0.1, 0.02
CURVES_KEPT = 2000


@dataclass(frozen=True, kw_only=True)
class Year:
    """One return year's observations. None is a missing value, and a missing CV is taken as 10%."""

    year: int
    harvest: float | None = None
    harvest_cv: float | None = None
    spawners: float | None = None  # a direct estimate
    spawners_cv: float | None = None
    aerial_count: float | None = None
    aged: Mapping[int, float] = field(default_factory=dict)  # the run's sample, by total age


@dataclass(frozen=True)
class FittedBrood:
    """A brood's posterior spawners and recruits, and its median log residual from the curve."""

    year: int
    spawners: Estimate
    recruits: Estimate
    residual: float


@dataclass(frozen=True)
class AgeStructured:
    """A fit of the age-structured model, whose estimates are posterior medians.

    `s_msy` is None if the fit has not converged. `s_msy_90` is its 90% credible interval.
    """

    s_msy: Estimate | None
    s_msy_90: tuple[float, float]
    parameters: dict[str, Estimate]
    broods: list[FittedBrood]
    curves: yields.Curves
    convergence: Convergence
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class _Data:
    """The observations by year, with no gaps. Logs are of fish ÷ `scale`; weight 0 is missing."""

    first: int
    ages: range
    scale: float
    spawners: tuple[Array, Array]  # the log, and its weight, 1 / CV
    harvest: tuple[Array, Array]
    aerial: tuple[Array, Array]
    aged: Array
    warnings: tuple[Message, ...]
    notes: tuple[Message, ...]


def age_structured(
    years: Sequence[Year],
    *,
    effective_draws: int = EFFECTIVE_DRAWS,
    seed: int = SEED,
    progress: Progress = lambda done: None,
) -> AgeStructured:
    """Estimate the Ricker curve and S_msy, allowing for measurement error and missing years.

    This is the state-space model of McPherson et al. (2010, appendix F), with priors scaled to the
    data (docs/production.md). Assumes one curve for all years with β > 0, AR(1) lognormal errors in
    recruits, Dirichlet age at return among broods, and multinomial age samples. Spawners and
    harvest are observed with lognormal errors of known CV. Index counts are a constant fraction of
    the spawners, with lognormal error.

    ln α' = ln α + σ² / (2(1 − φ²)), where φ is the AR(1) coefficient.
    """
    data = prepare(years)
    draws, convergence = sample(
        *_model(data),
        checked=["s_msy", "ln_alpha", "sigma", "phi"],
        warmup=400,
        effective_draws=effective_draws,
        seed=seed,
        progress=progress,
    )
    productivity, beta = draws["productivity"], draws["beta"] / data.scale
    optimum = yields.s_msy(productivity, beta)
    parameters = {name: draws[name] for name in ("ln_alpha", "sigma", "phi")}
    parameters |= {
        "beta": beta,
        "replacement": productivity / beta,
        "u_msy": yields.u_msy(productivity),
    }
    spawners, recruits = (data.scale * np.exp(draws[name]) for name in ("spawners", "recruits"))
    best = summary(optimum, METHOD)
    weak = yields.weak_evidence(
        spawners=np.median(spawners, axis=0),
        optimum=best.estimate,
        lower=best.lower,
        upper=best.upper,
    )
    kept = np.linspace(0, len(beta) - 1, min(CURVES_KEPT, len(beta))).astype(int)
    low, high = np.percentile(optimum, [5, 95]).tolist()
    return AgeStructured(
        best if convergence.converged else None,
        (low, high),
        {name: summary(one, METHOD) for name, one in parameters.items()},
        [
            FittedBrood(
                data.first + n,
                summary(spawners[:, n], METHOD),
                summary(recruits[:, n], METHOD),
                float(residual),
            )
            for n, residual in enumerate(np.median(draws["residuals"], axis=0))
        ],
        yields.Curves(productivity[kept].tolist(), beta[kept].tolist()),
        convergence,
        (*yields.little_said(weak), *data.warnings),
        data.notes,
    )


def prepare(years: Sequence[Year]) -> _Data:
    """Check and scale the data. Raises `NoEstimate` for any that cannot be fitted."""
    seen = sorted({age for one in years for age, fish in one.aged.items() if fish > 0})
    if len(seen) < 2 or seen[-1] - seen[0] >= MOST_AGES:
        raise NoEstimate(f"it needs samples of from 2 to {MOST_AGES} ages")
    ages, by_year = range(seen[0], seen[-1] + 1), {one.year: one for one in years}
    span = range(min(by_year), max(by_year) + 1)
    if len(span) - ages[0] < LEAST_BROODS:
        raise NoEstimate(
            f"it has {plural(len(span), 'year')}, and needs {ages[0] + LEAST_BROODS} for "
            f"{LEAST_BROODS} broods to return"
        )
    if len(span) > MOST_YEARS:
        raise NoEstimate(f"it takes at most {MOST_YEARS} years")
    every = [by_year.get(year, Year(year=year)) for year in span]
    direct = [one.spawners for one in every if one.spawners]
    if not direct:
        raise NoEstimate("no year has a direct estimate of its spawners")
    indexed = sum(bool(one.spawners and one.aerial_count) for one in every) >= 2
    counted = any(one.aerial_count for one in every)
    if counted and not indexed and len(direct) < 2 * len(span) / 3:
        raise NoEstimate("the index counts need two years that have a direct estimate too")
    lacking = {
        "spawners or an index count": [
            y.year for y in every if not (y.spawners or (indexed and y.aerial_count))
        ],
        "harvest": [y.year for y in every if y.harvest is None],
        "ages": [y.year for y in every if not sum(y.aged.values())],
    }
    for what, missing in lacking.items():
        if len(missing) > len(span) / 3:
            raise NoEstimate(f"{len(missing)} of the {len(span)} years have no {what}")
    scale = float(np.exp(np.log(direct).mean()))

    def measured(pairs: list[tuple[float | None, float | None]]) -> tuple[Array, Array]:
        logs = [np.log(max((fish or 0) / scale, 1e-4)) for fish, _ in pairs]
        weights = [
            (fish is not None) / max(USUAL_CV if cv is None else cv, LEAST_CV) for fish, cv in pairs
        ]
        return np.array(logs), np.array(weights)

    return _Data(
        span[0],
        ages,
        scale,
        measured([(one.spawners or None, one.spawners_cv) for one in every]),
        measured([(one.harvest, one.harvest_cv) for one in every]),
        measured([((one.aerial_count or None) if indexed else None, 1.0) for one in every]),
        np.array([[one.aged.get(age, 0) for age in ages] for one in every], float),
        tuple(
            warning(
                "years_filled_in",
                f"These years have no {what}, and the model fills them in: "
                f"{', '.join(map(str, missing))}.",
                fish=0,
            )
            for what, missing in lacking.items()
            if missing
        ),
        tuple(_assumed(every, indexed)),
    )


def _assumed(years: Sequence[Year], indexed: bool) -> Iterator[Message]:
    if not indexed and any(one.aerial_count for one in years):
        yield note(
            "index_counts_unused",
            "The index counts are not used, as fewer than two years also have a direct estimate.",
        )
    for what, without in (
        ("spawners", [one.year for one in years if one.spawners and one.spawners_cv is None]),
        ("harvest", [one.year for one in years if one.harvest and one.harvest_cv is None]),
    ):
        if without:
            which = "every year" if len(without) == len(years) else listed(without)
            yield note(
                "cv_assumed",
                f"The CV of the {what} is not given for {which}, and is taken as {USUAL_CV:.0%}.",
            )


def _model(data: _Data) -> tuple[Any, Values]:
    """The log posterior for `sample`, and its starting values."""
    (seen_s, weight_s), (seen_h, weight_h), (seen_a, weight_a) = (
        data.spawners,
        data.harvest,
        data.aerial,
    )
    (years, width), oldest = data.aged.shape, data.ages[-1]
    broods, linked = years + width - 1, years - data.ages[0]

    # Starting values and their rough SDs. The sampler works on parameters standardised by these.
    both = (weight_s > 0) & (weight_a > 0)
    log_q = float((seen_a - seen_s)[both].mean()) if both.any() else 0.0
    guess_s = np.where(weight_s > 0, seen_s, np.where(weight_a > 0, seen_a - log_q, 0))
    odds = float(np.median((seen_h - guess_s)[weight_h > 0]))
    guess_h = np.where(weight_h > 0, seen_h, guess_s + odds)
    unit_s, unit_h = (weight_s**2 + 16 * weight_a + 6) ** -0.5, (weight_h**2 + 2) ** -0.5
    usual = (data.aged.sum(axis=0) + 1) / (data.aged.sum() + width)
    padded = data.aged + 3 * usual + 0.3
    main = int(usual.argmax())
    others = np.delete(np.arange(width), main)
    guess_ages = np.log(padded[:, others] / padded[:, [main]])
    unit_ages = np.sqrt(1 / padded[:, others] + 1 / padded[:, [main]])
    spread_out = np.eye(width)[others]
    # Each brood's return at each age, as an index into the year-by-age cells. Returns before the
    # first year or after the last are free parameters, indexed after those cells.
    when = np.arange(broods)[:, None] + np.arange(width) - (width - 1)
    outside = (when < 0) | (when >= years)
    places = np.where(
        outside,
        years * width + outside.cumsum().reshape(when.shape) - 1,
        when * width + np.arange(width),
    )
    log_run = float(np.logaddexp(guess_s, guess_h).mean())
    guess_outside = log_run + np.log(usual)[np.nonzero(outside)[1]]
    mean_s = float(np.exp(guess_s[:linked]).mean())

    def model(jax: Any, x: Values) -> tuple[Any, Values]:
        jnp, nn, gammaln = jax.numpy, jax.nn, jax.scipy.special.gammaln

        def normal(errors: Any, log_sd: Any, shape: float, present: Any = None) -> Any:
            """The log density of normal errors, with a Gamma(shape, shape) prior on precision."""
            count = errors.size if present is None else present.sum()
            return -(count + 2 * shape) * log_sd - ((errors**2).sum() / 2 + shape) * jnp.exp(
                -2 * log_sd
            )

        spawners, harvest = guess_s + unit_s * x["spawners"], guess_h + unit_h * x["harvest"]
        run = jnp.logaddexp(spawners, harvest)
        shares = nn.log_softmax((guess_ages + unit_ages * x["ages"]) @ spread_out)
        log_p = (data.aged * shares).sum() + 0.1 * (spawners + harvest - 2 * run).sum()
        log_p -= (
            ((spawners - seen_s) * weight_s) ** 2 + ((harvest - seen_h) * weight_h) ** 2
        ).sum() / 2
        log_p -= (((harvest - spawners - odds) * (weight_h == 0)) ** 2).sum() / 2
        log_p -= (((spawners * (weight_s + weight_a == 0)) / 2) ** 2).sum() / 2
        if both.any():
            off = (seen_a - spawners - log_q - 0.08 * x["q"]) * weight_a
            log_p += normal(off, -1.3 + 0.25 * x["aerial_sd"], 0.1, weight_a)
        else:
            log_p -= (x["q"] ** 2 + x["aerial_sd"] ** 2) / 2

        cells = jnp.concatenate(
            [(run[:, None] + shares).ravel(), guess_outside + 0.6 * x["outside"]]
        )[places]
        recruits = nn.logsumexp(cells, axis=1)
        mean_shares = nn.log_softmax(np.log(usual) + (0.15 * x["maturity"]) @ spread_out)
        log_scale = nn.log_sigmoid(-1.3 + 0.15 * x["dispersion"])
        weights = jnp.exp(mean_shares - 2 * log_scale)
        log_p += (weights * (cells - recruits[:, None])).sum()
        log_p += broods * (gammaln(weights.sum()) - gammaln(weights).sum())
        log_p += mean_shares.sum() + log_scale + jnp.log1p(-jnp.exp(log_scale))

        early = recruits[:oldest] - log_run - 0.25 * x["early_mean"]
        log_p += (
            normal(early, -0.7 + 0.3 * x["early_sd"], 0.1) - (0.25 * x["early_mean"] / 3) ** 2 / 2
        )

        slope = 2.5 + x["beta"]
        beta = 0.3 * nn.softplus(slope) / mean_s
        ln_alpha = 0.2 * x["level"] + beta * mean_s
        phi, log_sigma = jnp.tanh(0.3 * x["phi"]), -0.6 + 0.2 * x["sigma"]
        residuals = (
            recruits[oldest:] - spawners[:linked] - ln_alpha + beta * jnp.exp(spawners[:linked])
        )
        shocks = jnp.append(
            residuals[1:] - phi * residuals[:-1], residuals[0] * jnp.sqrt(1 - phi**2)
        )
        log_p += normal(shocks, log_sigma, 0.01) + 1.5 * jnp.log1p(-(phi**2))
        log_p += nn.log_sigmoid(slope) - ((beta * mean_s) ** 2 + ln_alpha**2) / (2 * 5**2)
        log_p += nn.log_sigmoid(10 * ln_alpha)  # ln α is positive, with a soft edge

        productivity = jnp.maximum(ln_alpha + jnp.exp(2 * log_sigma) / (2 * (1 - phi**2)), 1e-3)
        return log_p, {
            # An approximation, for the diagnostics only. The reported S_msy uses Lambert's W.
            "s_msy": -jnp.expm1(-0.55 * productivity) / beta,
            "productivity": productivity,
            "beta": beta,
            "ln_alpha": ln_alpha,
            "sigma": jnp.exp(log_sigma),
            "phi": phi,
            "spawners": spawners,
            "recruits": recruits[oldest:],
            "residuals": residuals,
        }

    single = "q aerial_sd dispersion early_mean early_sd beta level phi sigma".split()
    shapes = {
        "spawners": years,
        "harvest": years,
        "ages": (years, width - 1),
        "outside": int(outside.sum()),
        "maturity": width - 1,
    }
    return model, dict.fromkeys(single, 0.0) | {
        name: np.zeros(shape) for name, shape in shapes.items()
    }
