"""Drawing from a posterior with NumPyro's no-U-turn sampler, and judging the draws.

JAX takes seconds to import and must not be forked, so only `sample` imports it. Compiling costs
more than sampling does, so one short stretch of a chain is compiled, and run until there is enough.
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
MOST_DRAWS = 10_000  # a chain
SHORT_TRIAL = 2000  # draws a chain, after which a fit that is far from enough is given up

Values = Mapping[str, Any]
# Of unbounded parameters, and with `jax`: the log density, and what is to be kept of a draw.
Model = Callable[[Any, Values], tuple[Any, Values]]
Progress = Callable[[float], object]


@dataclass(frozen=True)
class Convergence:
    """`ess` is of the main quantity, and `r_hat` the worst of all that are checked."""

    ess: float
    r_hat: float
    divergences: int
    draws: int
    wanted: int = EFFECTIVE_DRAWS

    @property
    def diverges(self) -> bool:
        return self.divergences > MOST_DIVERGENT * self.draws

    @property
    def faults(self) -> list[Message]:
        """Each is a clause, for a sentence that says what the fit is not used for."""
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
    """Runs until the first of `checked` has enough effective draws, and all of them agree."""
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
    """The median, or the mean and standard deviation, with the central 95%."""
    lower, median, upper = np.percentile(draws, [2.5, 50, 97.5]).tolist()
    if mean:
        return Estimate(float(draws.mean()), float(draws.std(ddof=1)), lower, upper, method)
    return Estimate(median, se_of_median(lower, upper), lower, upper, method)


def se_of_median(lower: float, upper: float) -> float:
    """From its 95% interval, since a few far draws can make a standard deviation of any size."""
    return (upper - lower) / (2 * Z_95)


def _with_half_the_step(state: Any) -> Any:
    adapted = state.adapt_state
    return state._replace(adapt_state=adapted._replace(step_size=adapted.step_size / 2))


def _judge(draws: Mapping[str, Array], checked: Sequence[str], wanted: int) -> Convergence:
    """On normal scores of the ranks, so that a long tail hides nothing."""
    from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
    from scipy.special import ndtri

    def scores(chains: Array) -> Array:
        ranks = np.searchsorted(np.sort(chains, axis=None), chains)
        return ndtri((ranks + 0.5) / chains.size)

    with np.errstate(all="ignore"):
        ess = float(effective_sample_size(scores(draws[checked[0]])))
        r_hat = float(np.max([split_gelman_rubin(scores(draws[name])) for name in checked]))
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
