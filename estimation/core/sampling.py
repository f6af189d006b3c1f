"""Posterior sampling with NumPyro's no-U-turn sampler (NUTS), and convergence diagnostics.

JAX takes seconds to import and must not be forked, so only `sample` imports it. Compiling costs
more than sampling does, so one block of `STRETCH` iterations is compiled, and then run repeatedly.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from estimation.core.messages import Message, warning
from estimation.core.quantities import SEED, Z_95, Array, Estimate, NoEstimate

EFFECTIVE_DRAWS = 2000
MOST_R_HAT = 1.01
MOST_DIVERGENT = 0.001  # of the draws
MOST_RETRIES = 2
CHAINS, STRETCH = 4, 100
MOST_DRAWS = 10_000  # per chain
SHORT_TRIAL = 2000  # draws per chain, after which a fit with a tenth of its ESS is given up

Values = Mapping[str, Any]
# Takes the `jax` module and unconstrained parameters. Gives the log density and the values to keep.
Model = Callable[[Any, Values], tuple[Any, Values]]
Progress = Callable[[float], object]


@dataclass(frozen=True)
class Convergence:
    """The convergence diagnostics of an MCMC fit.

    `ess` is the effective sample size of the main quantity, and `wanted` its target. `r_hat` is the
    largest R-hat among the quantities checked. `draws` counts all chains, after warm-up.
    """

    ess: float
    r_hat: float
    divergences: int
    draws: int
    wanted: int = EFFECTIVE_DRAWS

    @property
    def diverges(self) -> bool:
        """Whether more than one draw in 1,000 was a divergent transition."""
        return self.divergences > MOST_DIVERGENT * self.draws

    @property
    def faults(self) -> list[Message]:
        """A warning for each diagnostic that fails, worded as a clause for a longer sentence."""
        checks = {
            "chains_disagree": (
                self.r_hat < MOST_R_HAT,
                f"its chains disagree (R-hat {self.r_hat:.3f})",
            ),
            "few_effective_draws": (
                self.ess >= self.wanted,
                f"it has only {self.ess:,.0f} effective draws",
            ),
            "draws_diverged": (
                not self.diverges,
                f"{self.divergences:,} of its {self.draws:,} draws diverged",
            ),
        }
        return [warning(code, fault) for code, (sound, fault) in checks.items() if not sound]

    @property
    def converged(self) -> bool:
        """Whether R-hat, the effective sample size and the divergences all meet their limits."""
        return not self.faults


def sample(
    model: Model,
    start: Mapping[str, Array | float],
    *,
    checked: Sequence[str],
    warmup: int = 300,
    effective_draws: int = EFFECTIVE_DRAWS,
    seed: int = SEED,
    progress: Progress = lambda done: None,
) -> tuple[dict[str, Array], Convergence]:
    """Draw from a posterior by NUTS, and give the pooled draws with their diagnostics.

    Four chains begin near `start`. They run until the first quantity in `checked` has
    `effective_draws` and all in `checked` have an R-hat under 1.01, or until a limit on the draws.
    A divergence discards the draws and halves the step size, at most twice. The stopping rule is
    the project's own (docs/postseason.md gives its limits).

    A fit that has not converged is returned too, so check `Convergence.converged`.
    """
    jax, hmc = _libraries()

    shapes = {name: np.shape(value) for name, value in start.items()}
    edges = np.cumsum([0, *(int(np.prod(shape)) for shape in shapes.values())])
    centre = np.concatenate([np.ravel(value) for value in start.values()]).astype(float)

    def named(flat: Any) -> Values:
        return {
            name: flat[low:high].reshape(shape)
            for (name, shape), low, high in zip(shapes.items(), edges, edges[1:], strict=False)
        }

    begin, step = hmc(lambda flat: -model(jax, named(flat))[0])

    @jax.jit
    def first_state(flat: Any, number: Any) -> Any:
        return begin(
            flat,
            warmup,
            step_size=0.05,
            target_accept_prob=0.9,
            max_tree_depth=8,
            rng_key=jax.random.PRNGKey(number),
        )

    @jax.jit
    def stretch(state: Any) -> Any:
        def once(state: Any, _: None) -> Any:
            state = step(state)
            return state, {**model(jax, named(state.z))[1], "diverged": state.diverging}

        return jax.lax.scan(once, state, None, length=STRETCH)

    random = np.random.default_rng(seed)
    states = [
        first_state(centre + random.normal(0, 0.1, len(centre)), seed + n) for n in range(CHAINS)
    ]
    advance = stretch.lower(states[0]).compile()
    kept: list[Any] = []
    retries = MOST_RETRIES
    with ThreadPoolExecutor(min(CHAINS, os.cpu_count() or 1)) as pool:
        for done in range(STRETCH, warmup + MOST_DRAWS + 1, STRETCH):
            results = list(pool.map(lambda state: jax.block_until_ready(advance(state)), states))
            states = [state for state, _ in results]
            if done <= warmup:
                progress(0.4 * done / warmup)
                continue
            kept.append({n: np.array([chain[n] for _, chain in results]) for n in results[0][1]})
            draws = {name: np.concatenate([one[name] for one in kept], axis=1) for name in kept[0]}
            found = _judge(draws, checked, effective_draws)
            progress(0.4 + 0.6 * min(0.99, found.ess / effective_draws))
            if found.divergences and retries:  # begin the draws again, with shorter steps
                states, kept, retries = (
                    [_with_half_the_step(one) for one in states],
                    [],
                    retries - 1,
                )
                continue
            hopeless = len(kept) * STRETCH >= SHORT_TRIAL and found.ess < effective_draws / 10
            if hopeless or (found.ess >= effective_draws and found.r_hat < MOST_R_HAT):
                break
    del draws["diverged"]
    return {name: np.concatenate(list(chains)) for name, chains in draws.items()}, found


def summary(draws: Array, method: str, *, mean: bool = False) -> Estimate:
    """The posterior median, or with `mean` the mean and SD, and the central 95% interval."""
    lower, median, upper = np.percentile(draws, [2.5, 50, 97.5]).tolist()
    if mean:
        return Estimate(float(draws.mean()), float(draws.std(ddof=1)), lower, upper, method)
    return Estimate(median, se_of_median(lower, upper), lower, upper, method)


def se_of_median(lower: float, upper: float) -> float:
    """The SE reported with a posterior median: the width of its 95% interval ÷ 3.92.

    The posterior SD is not used, since a few extreme draws can make it any size.
    """
    return (upper - lower) / (2 * Z_95)


def _with_half_the_step(state: Any) -> Any:
    adapted = state.adapt_state
    return state._replace(adapt_state=adapted._replace(step_size=adapted.step_size / 2))


def _judge(draws: Mapping[str, Array], checked: Sequence[str], wanted: int) -> Convergence:
    """Rank-normalised R-hat and effective sample size, after Vehtari et al. (2021).

    R-hat is the larger of the split R-hats of the draws and of the folded draws, which are their
    distances from the median. Folding finds chains that agree in location but not in spread. The
    effective sample size is NumPyro's, on whole chains.
    """
    from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
    from scipy.special import ndtri

    def scores(chains: Array) -> Array:
        ranks = np.searchsorted(np.sort(chains, axis=None), chains)
        return ndtri((ranks + 0.5) / chains.size)

    series = [draws[name] for name in checked]
    folded = [np.abs(chains - np.median(chains)) for chains in series]
    with np.errstate(all="ignore"):
        ess = float(effective_sample_size(scores(series[0])))
        r_hat = float(np.max([split_gelman_rubin(scores(chains)) for chains in series + folded]))
    return Convergence(
        min(max(ess, 0.0), draws["diverged"].size) if np.isfinite(ess) else 0.0,
        r_hat if np.isfinite(r_hat) else 9.999,
        int(draws["diverged"].sum()),
        draws["diverged"].size,
        wanted,
    )


def _libraries() -> tuple[Any, Any]:
    try:
        import jax
        from numpyro.infer.hmc import hmc
    except ImportError:
        raise NoEstimate(
            "the Bayesian fits need JAX and NumPyro, which are not installed here"
        ) from None
    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_enable_x64", True)
    return jax, hmc
