"""A brood's harvest, from its coded wire tags in random samples of the catch, or from ages."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from estimation.core.exact_limits import TAIL, share_limits
from estimation.core.quantities import Estimate, NoEstimate, product_variance, symmetric

METHOD = "coded_wire_tags"


@dataclass(frozen=True)
class Stratum:
    """One fishery stratum's recoveries of the stock's coded wire tags, and its sampling rate."""

    stock_tags: float
    seen: float  # λφ: the decoding rate × the fraction of the harvest sampled
    g_harvest: float = 0.0  # the squared CV of its harvest


def sampled_stratum(
    *,
    harvest: float,
    harvest_var: float | None = None,
    sampled: float,
    clipped: float,
    heads_received: float,
    tags_detected: float,
    tags_decoded: float,
    stock_tags: float,
) -> Stratum:
    """Build a stratum from its catch sample (Weller and Evans 2012, equation 37).

    φ = sampled ÷ harvest, and λ = (heads received ÷ clipped) × (tags decoded ÷ tags detected).
    """
    if not 0 < sampled <= harvest:
        raise NoEstimate("the sample must be of at least one fish, and no more than the harvest")
    if not (stock_tags <= tags_decoded <= tags_detected and heads_received <= clipped):
        raise NoEstimate(
            "there are more of the stock's tags than were decoded, more decoded than "
            "detected, or more heads than clips"
        )
    if not (tags_decoded and heads_received):
        raise NoEstimate("no tag was decoded")
    decoded = heads_received * tags_decoded / (clipped * tags_detected)
    return Stratum(stock_tags, decoded * sampled / harvest, (harvest_var or 0) / harvest**2)


def contribution(stratum: Stratum, *, theta: float, g_inverse_theta: float) -> Estimate:
    """Estimate a brood's harvest in one stratum, as tags ÷ (λφθ) (Bernard and Clark 1996).

    Assumes a random sample of the catch, heads and tags lost at random, and tagged fish that are
    caught like untagged ones. The large-sample variance takes the tags recovered, the harvest and θ
    as independent. `g_inverse_theta` is the squared CV of 1/θ.

    With no tag recovered, the upper limit is the most fish that would all be missed 2.5% of the
    time.
    """
    if not stratum.stock_tags:
        chance = stratum.seen * theta  # that a fish of the stock is found by its tag
        most = math.log(TAIL) / math.log1p(-chance) if 0 < chance < 1 else 0.0
        return Estimate(0.0, 0.0, 0.0, most, METHOD)
    fish = stratum.stock_tags / (stratum.seen * theta)
    own = max(0.0, 1 - stratum.seen * theta) / stratum.stock_tags
    relative = 1 - (1 - own) * (1 - stratum.g_harvest) * (1 - g_inverse_theta)
    return symmetric(fish, fish * math.sqrt(max(relative, 0)), METHOD)


@dataclass(frozen=True)
class Total:
    """A brood's harvest over all strata."""

    harvest: Estimate  # its error allows for the θ that the strata share
    independent_se: float  # with the strata taken as independent, as in the agencies' reports


def total_contribution(parts: Sequence[Estimate], *, g_inverse_theta: float) -> Total:
    """Sum a brood's harvest over strata, with the covariance that their shared θ causes.

    Assumes that the strata are otherwise independent (docs/production.md, "Harvest").
    """
    fish, variance = sum(one.estimate for one in parts), sum(one.se**2 for one in parts)
    shared = (fish**2 - sum(one.estimate**2 for one in parts)) * g_inverse_theta
    total = symmetric(fish, math.sqrt(variance + max(shared, 0)), METHOD)
    if not fish:  # they could all have been in the stratum that was sampled least
        total = replace(total, upper=max((one.upper for one in parts), default=0.0))
    return Total(total, math.sqrt(variance))


def harvest_by_age(
    harvest: float, ages: Mapping[str, float], *, variance: float = 0.0
) -> dict[str, Estimate]:
    """Estimate harvest at age, as the harvest × each age's proportion of the aged sample.

    Assumes a simple random sample, independent of the harvest estimate. The variance is
    Goodman's (1960), with a finite population correction. An age that is all of the sample, or none
    of it, takes a Clopper-Pearson limit on the fish that were not aged.
    """
    if (aged := sum(ages.values())) < 2:
        raise NoEstimate("it needs two aged fish")
    unsampled = max(0.0, 1 - aged / harvest) if harvest else 0.0
    unseen = harvest * unsampled * share_limits(0, aged)[1]
    found = {}
    for age, fish in sorted(ages.items()):
        share = fish / aged
        spread = product_variance(
            harvest, variance, share, unsampled * share * (1 - share) / (aged - 1)
        )
        one = symmetric(harvest * share, math.sqrt(spread), "age_shares")
        if share == 1:
            one = replace(one, lower=max(0.0, harvest - math.hypot(harvest - one.lower, unseen)))
        found[age] = one if share else replace(one, upper=unseen)
    return found
