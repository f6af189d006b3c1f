"""A selective gear's sample, reweighted by its selectivity against an unbiased one."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from estimation.core.exact_limits import share_limits
from estimation.core.quantities import DRAWS, SEED, Estimate, NoEstimate, symmetric

G = TypeVar("G", bound=Hashable)


def selectivities(*, selective: Mapping[G, float], unbiased: Mapping[G, float]) -> dict[G, float]:
    """Estimate each group's relative selectivity: its proportion in the gear ÷ that in the run.

    Assumes that `unbiased` is a random sample of the fish that the gear sampled. A group that
    either sample lacks is left out, and the proportions are among the rest.
    """
    shared = [group for group, fish in selective.items() if fish and unbiased.get(group)]
    if not shared:
        raise NoEstimate("the two samples have no group in common")
    scale = sum(unbiased[group] for group in shared) / sum(selective[group] for group in shared)
    return {group: scale * selective[group] / unbiased[group] for group in shared}


def reweight(
    sample: Mapping[G, float],
    paired: Sequence[tuple[Mapping[G, float], Mapping[G, float]]],
    *,
    seed: int = SEED,
) -> dict[G, Estimate]:
    """Estimate the true proportions behind a selective sample, weighting by 1 ÷ selectivity.

    `paired` holds the (selective, unbiased) samples of years that had both. Selectivities are
    averaged over those years, and are 1 for a group that none measured. Assumes that this year's
    selectivity is like theirs. The standard errors are the project's own: a Bayesian bootstrap of a
    year, both of its samples, and this sample. docs/postseason.md describes the weighting.
    """
    groups = [group for group, fish in sample.items() if fish]
    if not groups or not paired:
        raise NoEstimate("it needs a sample, and a year with both kinds of sample")
    years = [selectivities(selective=gear, unbiased=fair) for gear, fair in paired]
    mean = np.array([np.mean([y[g] for y in years if g in y] or [1.0]) for g in groups])
    counts = np.array([sample[group] for group in groups], dtype=float)
    random = np.random.default_rng(seed)

    def drawn(fish: np.ndarray, size: int) -> np.ndarray:
        """A Bayesian bootstrap, which never draws an empty group."""
        return random.gamma(fish, size=(size, len(groups))) / fish

    weights = []
    for (gear, fair), year in zip(paired, years, strict=True):
        size = DRAWS // len(years) + 1
        by_gear, unbiased = (
            np.array([s[g] if g in year else 1e12 for g in groups]) for s in (gear, fair)
        )
        point = np.array(
            [year.get(group, usual) for group, usual in zip(groups, mean, strict=True)]
        )
        weights.append(point * drawn(by_gear, size) / drawn(unbiased, size))
    simulated = counts * drawn(counts, sum(map(len, weights))) / np.vstack(weights)
    errors = (simulated / simulated.sum(axis=1)[:, None]).std(axis=0, ddof=1)
    shares = counts / mean / (counts / mean).sum()
    if len(groups) == 1:  # no draw can vary, so it takes the exact limits
        return {groups[0]: Estimate(1.0, 0.0, *share_limits(counts[0], counts[0]), "reweighted")}
    return {
        group: symmetric(float(share), float(se), "reweighted", most=1)
        for group, share, se in zip(groups, shares, errors, strict=True)
    }
