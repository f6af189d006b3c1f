"""Tests for selectivity by size and by sex, and the four cases that follow from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from estimation.core.chi_square import ALPHA, chi_square
from estimation.core.quantities import NoEstimate

FEW_RECAPTURES = 30
FEW_FISH = 100
NOT_LARGE, FAIRLY_LARGE = 0.20, 0.30  # p-values, in the rules for an unclear result
MEANINGS = {
    "I": "neither event was selective",
    "II": "the second event was selective, and the first was not",
    "III": "the first event was selective, and the second was not",
    "IV": "both events were selective",
}


@dataclass(frozen=True)
class Comparison:
    """A two-sample test's statistic, p-value and sample sizes. `sparse` is as in `ChiSquare`."""

    statistic: float  # D for lengths, χ² for sexes
    p: float
    sizes: tuple[int, int]
    sparse: bool = False


@dataclass(frozen=True)
class Selectivity:
    """The three selectivity tests, and the case, I to IV, that they lead to. See `MEANINGS`."""

    marked_recaptured: Comparison
    examined_recaptured: Comparison
    marked_examined: Comparison
    case: str
    rule: str = ""  # "A" to "D" where one settled an unclear result, "none" where none fits


def kolmogorov_smirnov(one: Sequence[float], other: Sequence[float]) -> Comparison:
    """The two-sample Kolmogorov-Smirnov test of equal length distributions (Conover 1980).

    Assumes independent random samples. The p-value is two-sided and asymptotic. Tied lengths are
    accepted, and make it conservative.
    """
    if not len(one) or not len(other):
        raise NoEstimate("a sample has no lengths")
    gap = float(np.abs(length_gaps(one, other)[1]).max())
    effective = len(one) * len(other) / (len(one) + len(other))
    return Comparison(
        gap, float(scipy.special.kolmogorov(gap * math.sqrt(effective))), (len(one), len(other))
    )


def length_gaps(one: Sequence[float], other: Sequence[float]) -> tuple[np.ndarray, np.ndarray]:
    """Each length, and the difference between the two cumulative distributions there."""
    lengths = np.unique(np.concatenate([one, other]))
    return lengths, cumulative(one, lengths) - cumulative(other, lengths)


def cumulative(sample: Sequence[float], lengths: np.ndarray) -> np.ndarray:
    """The empirical distribution function: the sample's proportion at or under each length."""
    return np.searchsorted(np.sort(sample), lengths, side="right") / len(sample)


def size_selectivity(
    *,
    marked: Sequence[float],
    examined: Sequence[float],
    recaptured: Sequence[float],
    recaptured_at_marking: Sequence[float] | None = None,
    alpha: float = ALPHA,
) -> Selectivity:
    """Test each event for size selectivity, by three Kolmogorov-Smirnov tests of lengths.

    Follows Williams et al. (2013, appendix B1). Marked against recaptured fish tests the second
    event, and examined against recaptured the first. Marked against examined checks the other two.
    `examined` includes the recaptures, so the samples overlap, though each test takes them as
    independent.

    Assumes that lengths are comparable between events. With `recaptured_at_marking`, each of the
    first two tests compares lengths taken by the same crews.
    """
    at_marking = recaptured if recaptured_at_marking is None else recaptured_at_marking
    return _judge(
        kolmogorov_smirnov(marked, at_marking),
        kolmogorov_smirnov(examined, recaptured),
        kolmogorov_smirnov(marked, examined),
        alpha,
    )


def sex_selectivity(
    *,
    marked: Sequence[str],
    examined: Sequence[str],
    recaptured: Sequence[str],
    recaptured_at_marking: Sequence[str] | None = None,
    alpha: float = ALPHA,
) -> Selectivity:
    """Test each event for sex selectivity, by three χ² tests of sexes given as "M" or "F".

    The comparisons and cases are those of `size_selectivity` (Williams et al. 2013, appendix B1).
    Assumes that fish are sexed correctly. A sparse table is not taken to show a difference.
    """

    def compare(one: Sequence[str], other: Sequence[str]) -> Comparison:
        if not one or not other:
            raise NoEstimate("a sample has no sexes")
        test = chi_square([[sample.count(sex) for sex in "MF"] for sample in (one, other)])
        p = 1.0 if test.p is None else test.p
        return Comparison(test.chi2, p, (len(one), len(other)), test.sparse)

    at_marking = recaptured if recaptured_at_marking is None else recaptured_at_marking
    return _judge(
        compare(marked, at_marking), compare(examined, recaptured), compare(marked, examined), alpha
    )


def _judge(second: Comparison, first: Comparison, both: Comparison, alpha: float) -> Selectivity:
    """Assign the case from the tests of the second event, the first, and marked with examined."""
    differ = tuple(one.p < alpha and not one.sparse for one in (second, first, both))
    clear = {(False, False, False): "I", (True, False, True): "II", (False, True, True): "III"}
    if differ in clear or (differ[0] and differ[1]):
        return Selectivity(second, first, both, clear.get(differ, "IV"))  # type: ignore[arg-type]
    case, rule = _unclear(second, first) if differ[2] else ("IV", "none")
    return Selectivity(second, first, both, case, rule)


def _unclear(second: Comparison, first: Comparison) -> tuple[str, str]:
    """The case where only marked and examined fish differ, by rules A to D of appendix B1."""
    small_second, small_first = (
        one.sizes[0] < FEW_FISH or one.sizes[1] < FEW_RECAPTURES for one in (second, first)
    )
    weak_second = small_second and second.p <= NOT_LARGE
    weak_first = small_first and first.p <= NOT_LARGE
    if not small_second and not small_first:
        return "I", "A"
    if weak_second and weak_first:
        return "IV", "D"
    if weak_second and (not small_first or first.p >= FAIRLY_LARGE):
        return "II", "B"
    if weak_first and (not small_second or second.p >= FAIRLY_LARGE):
        return "III", "C"
    return "IV", "none"
