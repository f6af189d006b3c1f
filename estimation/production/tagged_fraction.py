"""θ, the fraction of a brood's adults that carry its coded wire tags."""

import math
from dataclasses import dataclass

import numpy as np

from estimation.core.exact_limits import share_limits
from estimation.core.messages import Message, warning
from estimation.core.quantities import DRAWS, SEED, Estimate, NoEstimate


@dataclass(frozen=True)
class TaggedFraction:
    """An estimate of θ, with the relative variance of 1/θ that a harvest estimate needs."""

    theta: Estimate
    g_inverse: float  # the squared CV of 1/θ
    warnings: tuple[Message, ...] = ()


def tagged_fraction(
    *, examined: int, clipped: int, heads: int, valid_tags: int, seed: int = SEED
) -> TaggedFraction:
    """Estimate θ = (clipped ÷ examined) × (valid tags ÷ heads), pooled over return years.

    The estimator and its parametric bootstrap follow Weller and Evans (2012, equations 35 and 36).
    Assumes that the adults examined are a random sample of the brood, and the heads a random sample
    of the clips. Another stock's tag is not valid.

    In the bootstrap, clips are binomial and the valid tags among their heads hypergeometric. Draws
    with no tag are dropped. Where the draws do not vary, the limits are Clopper-Pearson.
    """
    if not valid_tags <= heads <= clipped <= examined:
        raise NoEstimate("valid tags, heads, clips and adults must each be no more than the next")
    if not valid_tags:
        raise NoEstimate("none of its tags has been found in the river")
    random = np.random.default_rng(seed)
    clips = random.binomial(examined, clipped / examined, DRAWS)
    clips = clips[clips > 0]
    tagged = np.rint(clips * valid_tags / heads).astype(int)
    taken = np.maximum(np.rint(clips * heads / clipped).astype(int), 1)
    draws = clips / examined * random.hypergeometric(tagged, clips - tagged, taken) / taken
    draws = draws[draws > 0]
    theta = clipped / examined * valid_tags / heads
    lower, upper = np.percentile(draws, [2.5, 97.5]).tolist()
    se, warnings = math.sqrt(draws.var(ddof=1)), []
    if upper - lower < 1e-12:
        lower, upper = share_limits(valid_tags, valid_tags / theta)
        words = (
            f"Of {examined:,} adults examined, {clipped:,} were clipped, so the SE of θ is no "
            "measure of its error, and the SE of a harvest from it is too small."
        )
        warnings.append(warning("theta_se_of_zero", words, fish=0))
    return TaggedFraction(
        Estimate(theta, se, lower, upper, "bootstrap"),
        float((1 / draws).var(ddof=1) * theta**2),
        tuple(warnings),
    )
