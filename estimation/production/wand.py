"""Smolt, parr and overwinter survival, where spring fish carry a second tag that a wand can find.

A clipped adult reads as fall-tagged with probability (1 − ω₊)π + ω₋(1 − π), where π is the fall
fish's share of the clips, and ω₊ and ω₋ are the wand's false positive and false negative rates. The
clipped fraction is independent of the rest and has a beta posterior, so survival is integrated on a
grid over draws of the error rates, and no MCMC is needed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from estimation.core.chi_square import ChiSquare, chi_square
from estimation.core.quantities import DRAWS, SEED, Array, Estimate, NoEstimate
from estimation.core.sampling import summary

METHOD = "wand"
ERROR_PRIOR = (0.5, 4.5)  # a beta with a mean of 10%, worth five fish
ERROR_DRAWS, GRID = 1000, 250


@dataclass(frozen=True, kw_only=True)
class Readings:
    """Wand readings of the second tag, for one size class.

    The last four fields measure the wand's error rates. They count fish of any brood whose decoded
    tag gave the true season of tagging.
    """

    absent: float = 0  # this brood's clipped adults, by whether the second tag was found
    present: float = 0
    fall_absent: float = 0
    fall_present: float = 0  # false positives
    spring_present: float = 0
    spring_absent: float = 0  # false negatives


@dataclass(frozen=True)
class WandFit:
    """Posterior medians from `wand_model`, and a χ² test that error rates are equal among sizes."""

    smolt: Estimate
    parr: Estimate
    overwinter_survival: Estimate
    false_positive: dict[str, Estimate]  # by size
    false_negative: dict[str, Estimate]
    errors_by_size: ChiSquare


def wand_model(
    *,
    parr_tagged: float,
    smolt_tagged: float,
    examined: float,
    clipped: float,
    readings: Mapping[str, Readings],
    fall_recovered: float = 0,
    spring_recovered: float = 0,
    seed: int = SEED,
) -> WandFit:
    """Estimate a brood's smolt, parr and overwinter survival, allowing for wand errors.

    This is the Bayesian model of ADF&G's Copper River smolt plan; docs/production.md notes where it
    differs. Assumes that fall-tagged, spring-tagged and untagged smolt survive alike at sea, that
    adults are examined and scanned at random, and that a size class's error rates are the same in
    every brood. Survival has a uniform prior, smolt a log-uniform one, and each error rate the beta
    `ERROR_PRIOR`.

    `fall_recovered` and `spring_recovered` are decoded tags from fish that are not counted in
    `Readings.absent` or `Readings.present`.
    """
    scanned = sum(one.absent + one.present for one in readings.values())
    if not (parr_tagged and smolt_tagged):
        raise NoEstimate("it needs both parr and smolt to have been tagged")
    if not scanned <= clipped <= examined:
        raise NoEstimate("more adults were scanned than clipped, or clipped than examined")
    if clipped < 3:
        raise NoEstimate("it needs three clipped adults")
    if not scanned + fall_recovered + spring_recovered:
        raise NoEstimate("no clipped adult was scanned, and no tag was recovered")

    random = np.random.default_rng(seed)
    survival = (np.arange(GRID) + 0.5) / GRID
    fall = survival * parr_tagged / (survival * parr_tagged + smolt_tagged)
    log_p = fall_recovered * np.log(fall) + spring_recovered * np.log1p(-fall)
    errors = {}
    for size, one in readings.items():
        positive, negative = (
            random.beta(wrong + ERROR_PRIOR[0], right + ERROR_PRIOR[1], ERROR_DRAWS)
            for wrong, right in (
                (one.fall_present, one.fall_absent),
                (one.spring_absent, one.spring_present),
            )
        )
        absent = np.outer(1 - positive, fall) + np.outer(negative, 1 - fall)
        logs = one.absent * np.log(absent) + one.present * np.log1p(-absent)
        weights = np.exp(logs - logs.max())
        errors[size] = positive, negative, weights
        log_p = log_p + np.log(weights.mean(axis=0) + 1e-300)
    posterior = np.exp(log_p - log_p.max())

    def drawn(weights: Array) -> np.ndarray:
        return random.choice(len(weights), DRAWS, p=weights / weights.sum())

    survived = survival[drawn(posterior)] + random.uniform(-0.5, 0.5, DRAWS) / GRID
    smolt = (survived * parr_tagged + smolt_tagged) / random.beta(
        clipped, examined - clipped + 1, DRAWS
    )
    rates: list[dict[str, Estimate]] = [{}, {}]
    for size, (*both, weights) in errors.items():
        chosen = drawn(weights @ (posterior / (weights.mean(axis=0) + 1e-300)))
        for found, rate in zip(rates, both, strict=True):
            found[size] = summary(rate[chosen], METHOD)
    right_and_wrong = [
        [one.fall_absent + one.spring_present, one.fall_present + one.spring_absent]
        for one in readings.values()
    ]
    return WandFit(
        summary(smolt, METHOD),
        summary(smolt / survived, METHOD),
        summary(survived, METHOD),
        rates[0],
        rates[1],
        chi_square(right_and_wrong or [[0, 0]]),
    )
