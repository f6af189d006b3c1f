"""The consistency tests of the pooled Petersen estimator (Seber 1982, page 438)."""

from dataclasses import dataclass

import numpy as np

from estimation.core.chi_square import ALPHA, ChiSquare, chi_square
from estimation.mark_recapture.strata.matrix import Groups, Matrix, apart, merge_thinnest

TESTS = {
    "mixing": "complete mixing",
    "marked_fraction": "an equal marked fraction among recovery strata",
    "recovery_rate": "an equal recovery rate among marking strata",
}


@dataclass(frozen=True)
class Consistency:
    """The three consistency tests. `TESTS` gives the null hypothesis of each."""

    mixing: ChiSquare
    marked_fraction: ChiSquare
    recovery_rate: ChiSquare

    @property
    def tests(self) -> dict[str, ChiSquare]:
        """The three tests, by name."""
        return {name: getattr(self, name) for name in TESTS}

    def allows_pooling(self, alpha: float = ALPHA) -> bool:
        """Whether at least one null hypothesis is retained, which is enough to pool the strata."""
        return any(test.holds(alpha) for test in self.tests.values())


def consistency(matrix: Matrix) -> Consistency:
    """Test whether a pooled Petersen estimate is consistent (Seber 1982, page 438).

    The three χ² tests are of complete mixing, an equal marked fraction among recovery strata, and
    an equal recovery rate among marking strata (Williams et al. 2013, appendix B2). They assume
    that fish move and are caught independently. With one stratum of either kind, mixing cannot be
    tested.
    """
    mixing = ChiSquare(0.0, 0, None)
    if min(matrix.shape) > 1:
        mixing = chi_square(np.column_stack([matrix.recaptured, matrix.never_recaptured]))
    return Consistency(mixing, _equal_rates(matrix.mirrored()), _equal_rates(matrix))


def testable_rows(matrix: Matrix, places: int = 0) -> Groups:
    """Pool the smallest rows until the test of equal rates is not sparse, or two rows are left."""
    groups = apart(matrix.shape[0])
    while max(groups) > 2 and _equal_rates(matrix.pooled(groups)).sparse:
        groups = merge_thinnest(groups, matrix.marked, places)
    return groups


def _equal_rates(matrix: Matrix) -> ChiSquare:
    return chi_square([matrix.recaptured.sum(axis=1), matrix.never_recaptured])
