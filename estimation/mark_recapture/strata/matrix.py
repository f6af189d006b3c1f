"""Marks, recaptures and samples by stratum."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimation.core.quantities import Array

Groups = tuple[int, ...]  # for each stratum, the number of the group that it is pooled into
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Matrix:
    """A row for each marking stratum, and a column for each recovery stratum. See `matrix_of`."""

    marked: Array
    recaptured: Array
    examined: Array  # recaptures included

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.marked), len(self.examined)

    @property
    def never_recaptured(self) -> Array:
        return np.maximum(self.marked - self.recaptured.sum(axis=1), 0)

    @property
    def unmarked(self) -> Array:
        return np.maximum(self.examined - self.recaptured.sum(axis=0), 0)

    def mirrored(self) -> "Matrix":
        """With the two events exchanged."""
        return Matrix(self.examined, self.recaptured.T, self.marked)

    def pooled(
        self, rows: Sequence[Hashable] | None = None, columns: Sequence[Hashable] | None = None
    ) -> "Matrix":
        """Strata with the same label are added up, as by `rows=[1, 1, 2]`."""
        down = _membership(rows, self.shape[0], "marking")
        across = _membership(columns, self.shape[1], "recovery")
        return Matrix(down @ self.marked, down @ self.recaptured @ across.T, across @ self.examined)


def matrix_of(*, marked: ArrayLike, recaptured: ArrayLike, examined: ArrayLike) -> Matrix:
    """A checked matrix. Counts may be fractional, once lost marks are shared out."""
    matrix = Matrix(*(np.array(one, dtype=float) for one in (marked, recaptured, examined)))
    parts = matrix.marked, matrix.recaptured, matrix.examined
    if (matrix.marked.ndim, matrix.examined.ndim) != (1, 1) or parts[1].shape != matrix.shape:
        raise ValueError("recaptured needs a row for each of marked, a column for each of examined")
    if not all(one.size and np.isfinite(one).all() and (one >= 0).all() for one in parts):
        raise ValueError("marked, recaptured and examined must be 0 or more")
    if (matrix.recaptured.sum(axis=1) > matrix.marked + ROUNDING).any():
        raise ValueError("a marking stratum has more recaptures than marks")
    if (matrix.recaptured.sum(axis=0) > matrix.examined + ROUNDING).any():
        raise ValueError("a recovery stratum has more recaptures than fish examined")
    return matrix


def numbered(labels: Sequence[Hashable]) -> Groups:
    """The same pooling, with its groups numbered from 1 in order."""
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(label, len(numbers) + 1) for label in labels)


def apart(strata: int) -> Groups:
    return tuple(range(1, strata + 1))


def groups_in_time(groups: Groups, places: int) -> int:
    """How many groups, from the first, hold none of the last `places` strata."""
    return min(groups[-places:]) - 1 if places else max(groups)


def merge_thinnest(groups: Groups, sizes: Array, places: int = 0) -> Groups:
    """The group with the least in `sizes` is merged with the smallest that it may be.

    Strata of time merge with a neighbour. The last `places` strata, such as tributaries, have no
    neighbours, so each may merge with any other. The last of either kind merges with the other.
    """
    totals = np.bincount(groups, sizes)[1:]
    thinnest, timed = int(totals.argmin()), groups_in_time(groups, places)
    others = [n for n in range(len(totals)) if n != thinnest]
    if thinnest < timed:
        allowed = [n for n in others if n < timed and abs(n - thinnest) == 1] or others
    else:
        allowed = [n for n in others if n >= timed] or [timed - 1]
    into = min(allowed, key=lambda n: totals[n])
    return numbered([into + 1 if group == thinnest + 1 else group for group in groups])


def thickened(sizes: Array, least: float, places: int = 0) -> Groups:
    """The thinnest strata merged until each group has `least`."""
    groups = apart(len(sizes))
    while max(groups) > 1 and np.bincount(groups, sizes)[1:].min() < least:
        groups = merge_thinnest(groups, sizes, places)
    return groups


def _membership(labels: Sequence[Hashable] | None, strata: int, kind: str) -> Array:
    if labels is None:
        return np.eye(strata)
    if len(labels) != strata:
        raise ValueError(f"there are {strata} {kind} strata, and {len(labels)} groups are given")
    groups = np.array(numbered(labels))
    return (groups == np.arange(1, groups.max() + 1)[:, None]).astype(float)
