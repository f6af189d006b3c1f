"""A search for the simplest pooling of strata that Darroch's model fits."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from estimation.core.chi_square import ALPHA, LEAST_EXPECTED
from estimation.mark_recapture.strata.darroch import Darroch, darroch
from estimation.mark_recapture.strata.matrix import (
    Groups,
    Matrix,
    apart,
    groups_in_time,
    merge_thinnest,
    numbered,
    thickened,
)

MOST_STRATA = 16  # of each kind; more are merged first, since they cannot be told apart
MOST_SET_APART = 2  # places split off at once; enough for every split of up to five places


@dataclass(frozen=True)
class Pooling:
    """One pooling of the marking (`rows`) and recovery (`columns`) strata, with its Darroch fit."""

    rows: Groups
    columns: Groups
    fit: Darroch

    @property
    def parameters(self) -> int:
        """The number of capture probabilities that the fit estimates."""
        return min(max(self.rows), max(self.columns))

    def passes(self, alpha: float = ALPHA) -> bool:
        """Whether the fit is admissible, and is not rejected by the goodness-of-fit test.

        A square matrix leaves that test no degrees of freedom, so it passes if it is admissible.
        """
        return self.fit.gof is not None and not self.fit.gof.differs(alpha)


@dataclass(frozen=True)
class Search:
    """The poolings tried, and the one chosen, which is None if none passes."""

    chosen: Pooling | None
    tried: tuple[Pooling, ...]

    @property
    def spread(self) -> tuple[float, float] | None:
        """The least and the greatest estimate among the admissible poolings."""
        found = [one.fit.abundance.estimate for one in self.tried if one.fit.abundance]
        return (min(found), max(found)) if found else None


def pool_automatically(
    matrix: Matrix,
    *,
    alpha: float = ALPHA,
    marks_variance: float = 0.0,
    least_strata: int = 1,
    places: int = 0,
) -> Search:
    """Search for the pooling of strata with the fewest parameters that Darroch's model fits.

    The search is the project's own (docs/postseason.md, "Darroch"). It assumes that strata are in
    order of time, and the standard error of the chosen fit does not allow for the search.

    Strata with under 5 recaptures are pooled first. One event's strata are then kept separate, to
    leave the goodness-of-fit test its degrees of freedom. The other event's begin as one group,
    which is split stepwise where that improves the fit most. If no fit passes, the smallest
    separate stratum is pooled, and the search begins again. A single stratum gives the pooled
    Petersen estimate.

    The last `places` columns are places, such as tributaries, and not times. They have no order, so
    any of them may be pooled.
    """
    tried: dict[tuple[Groups, Groups], Pooling] = {}

    def attempt(rows: Groups, columns: Groups) -> Pooling:
        if (rows, columns) not in tried:
            fit = darroch(matrix.pooled(rows, columns), marks_variance=marks_variance)
            tried[rows, columns] = Pooling(rows, columns, fit)
        return tried[rows, columns]

    by_row, by_column = matrix.recaptured.sum(axis=1), matrix.recaptured.sum(axis=0)
    rows, columns = _to_begin_with(by_row), _to_begin_with(by_column, places)
    finest = rows, columns
    attempt(apart(len(rows)), apart(len(columns)))
    while True:
        fits = [attempt(one, columns) for one in _splits(matrix, finest[0], columns)]
        fits += [attempt(rows, one) for one in _splits(matrix.mirrored(), finest[1], rows, places)]
        fits = [one for one in fits if one.passes(alpha) and one.parameters >= least_strata]
        if fits or max(max(rows), max(columns)) <= 2:
            return Search(min(fits, key=_preference, default=None), tuple(tried.values()))
        if max(rows) > max(columns):
            rows = merge_thinnest(rows, by_row)
        else:
            columns = merge_thinnest(columns, by_column, places)


def _to_begin_with(recaptures: np.ndarray, places: int = 0) -> Groups:
    groups = thickened(recaptures, LEAST_EXPECTED, places)
    while max(groups) > MOST_STRATA:
        groups = merge_thinnest(groups, recaptures, places)
    return groups


def _preference(pooling: Pooling) -> tuple[object, ...]:
    """Prefer fewer parameters, then marking strata (which need no closure), then a better fit."""
    gof = pooling.fit.gof
    return pooling.parameters, pooling.fit.by_recovery_strata, -((gof and gof.p) or 0)


def _splits(matrix: Matrix, finest: Groups, columns: Groups, places: int = 0) -> Iterator[Groups]:
    """Poolings of the rows into 1, 2, … groups, each from the one before by its best split.

    A split is judged by weighted least squares, which is quick and close to the fit test.
    """
    fine = matrix.pooled(finest, columns)
    overall = fine.unmarked.sum() / max(fine.recaptured.sum(), 1)
    weights = 1 / np.sqrt((fine.unmarked + 1) * (1 + overall))

    def misfit(groups: Groups) -> tuple[bool, float]:
        recaptured = np.eye(max(groups))[:, np.array(groups) - 1] @ fine.recaptured * weights
        odds = np.linalg.lstsq(recaptured.T, fine.unmarked * weights)[0]
        residuals = odds @ recaptured - fine.unmarked * weights
        return bool(odds.min() <= 0), float(residuals @ residuals)

    groups: Groups = (1,) * max(finest)
    while True:
        yield numbered([groups[group - 1] for group in finest])
        if max(groups) >= min(fine.shape):
            return
        groups = min(_one_more(groups, groups_in_time(finest, places)), key=misfit)


def _one_more(groups: Groups, timed: int) -> Iterator[Groups]:
    """Each split of one group in two: between its time strata, or by taking out some places."""
    for group in range(1, max(groups) + 1):
        members = [n for n, one in enumerate(groups) if one == group]
        places = [n for n in members if n >= timed]
        parts = [tuple(members[n:]) for n in range(1, len(members)) if members[n - 1] < timed]
        for size in range(1, min(MOST_SET_APART, len(members) - 1) + 1):
            parts += combinations(places, size)
        for part in parts:
            yield numbered([0 if n in part else one for n, one in enumerate(groups)])
