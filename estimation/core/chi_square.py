"""Pearson's χ² test of a contingency table."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

ALPHA = 0.05
LEAST_EXPECTED = 5
MOST_THIN_CELLS = 0.25


@dataclass(frozen=True)
class ChiSquare:
    """The result of a χ² test."""

    chi2: float
    df: int
    p: float | None  # None with no degrees of freedom
    sparse: bool = False  # over a quarter of the expected counts are under 5

    def holds(self, alpha: float = ALPHA) -> bool:
        """Whether the null hypothesis is retained. False for a sparse or untestable table."""
        return self.p is not None and not self.sparse and self.p >= alpha

    def differs(self, alpha: float = ALPHA) -> bool:
        """Whether the null hypothesis is rejected. False for a sparse or untestable table."""
        return self.p is not None and not self.sparse and self.p < alpha


def chi_square(table: ArrayLike) -> ChiSquare:
    """Pearson's χ² test that a table's rows and columns are independent.

    Assumes independent counts that are large enough for the χ² approximation. The result is marked
    `sparse` if over a quarter of the expected counts are under 5 (docs/postseason.md). There is no
    continuity correction, and empty rows and columns are left out.
    """
    counts = np.asarray(table, dtype=float)
    if counts.ndim != 2 or not np.isfinite(counts).all() or (counts < 0).any():
        raise ValueError("a contingency table is rows of counts, each 0 or more")
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return ChiSquare(0.0, 0, None)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return tested(
        float(((counts - expected) ** 2 / expected).sum()),
        (counts.shape[0] - 1) * (counts.shape[1] - 1),
        sparse=bool((expected < LEAST_EXPECTED).mean() > MOST_THIN_CELLS),
    )


def tested(chi2: float, df: int, *, sparse: bool = False) -> ChiSquare:
    """A χ² statistic with its upper-tail p-value."""
    return ChiSquare(
        chi2, df, float(scipy.special.chdtrc(df, max(chi2, 0.0))) if df else None, sparse
    )
