"""The data of a stratified mark-recapture experiment, and the pooling of its strata."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from estimation.core.quantities import Array

Groups = tuple[int, ...]  # for each stratum, the number of the group that it is pooled into
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Matrix:
    """Marks by marking stratum (rows), fish examined by recovery stratum (columns), and recaptures.

    `matrix_of` builds one and checks it.
    """

    marked: Array
    recaptured: Array
    examined: Array  # recaptures included

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of marking and of recovery strata."""
        return len(self.marked), len(self.examined)

    @property
    def never_recaptured(self) -> Array:
        """The marks of each marking stratum that were not recaptured."""
        return np.maximum(self.marked - self.recaptured.sum(axis=1), 0)

    @property
    def unmarked(self) -> Array:
        """The unmarked fish examined in each recovery stratum."""
        return np.maximum(self.examined - self.recaptured.sum(axis=0), 0)

    def mirrored(self) -> "Matrix":
        """The transposed matrix, with the two events exchanged."""
        return Matrix(self.examined, self.recaptured.T, self.marked)

    def pooled(
        self, rows: Sequence[Hashable] | None = None, columns: Sequence[Hashable] | None = None
    ) -> "Matrix":
        """The matrix with strata of the same label pooled: `rows=[1, 1, 2]` pools the first two."""
        down = _membership(rows, self.shape[0], "marking")
        across = _membership(columns, self.shape[1], "recovery")
        return Matrix(down @ self.marked, down @ self.recaptured @ across.T, across @ self.examined)


def matrix_of(*, marked: ArrayLike, recaptured: ArrayLike, examined: ArrayLike) -> Matrix:
    """Build a `Matrix`, or raise `ValueError` if its counts are inconsistent.

    Counts may be fractional, once lost marks are apportioned among strata.
    """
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
    """The pooling that leaves every stratum in a group of its own."""
    return tuple(range(1, strata + 1))


def groups_in_time(groups: Groups, places: int) -> int:
    """The number of leading groups that hold only time strata, and none of the last `places`."""
    return min(groups[-places:]) - 1 if places else max(groups)


def merge_thinnest(groups: Groups, sizes: Array, places: int = 0) -> Groups:
    """Pool the group that has the smallest total of `sizes` with its smallest eligible partner.

    A time stratum is pooled with a neighbour. The last `places` strata, such as tributaries, have
    no order, so each may be pooled with any other. The only group left of one kind is pooled with a
    group of the other.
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
    """Pool the smallest strata until each group's total is at least `least`, or one is left."""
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
