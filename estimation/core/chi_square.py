"""Pearson's χ² test of a contingency table."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

ALPHA = 0.05
LEAST_EXPECTED = 5
MOST_THIN_CELLS = 0.25


@dataclass(frozen=True)
class ChiSquare:
    chi2: float
    df: int
    p: float | None  # None with no degrees of freedom
    sparse: bool = False  # over a quarter of the expected counts are under 5

    def holds(self, alpha: float = ALPHA) -> bool:
        """Whether it finds no difference. A test on a sparse table counts for nothing."""
        return self.p is not None and not self.sparse and self.p >= alpha

    def differs(self, alpha: float = ALPHA) -> bool:
        return self.p is not None and not self.sparse and self.p < alpha


def chi_square(table: ArrayLike) -> ChiSquare:
    """With no continuity correction. Empty rows and columns are left out."""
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
    """A statistic with its p-value."""
    return ChiSquare(chi2, df, float(chdtrc(df, max(chi2, 0.0))) if df else None, sparse)
