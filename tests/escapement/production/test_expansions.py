"""Survey expansion factors and their intervals."""

import json

import numpy as np
import pytest

from escapement.demo import SEASONS
from estimation.core.quantities import skewed
from estimation.surveys.expansion import Paired, cautions, expand, expansion_factor
from fieldforms.files.loading import load_season
from tests.escapement.production.support import said
from tests.support.published import calculate, command, rounded


def test_an_expanded_count_has_students_interval(db):
    load_season(SEASONS / "chickamin-2014")
    found = json.loads(command("estimate", "chickamin", 2014, "--json"))["final"]["escapement"]
    assert rounded(found) == (3101, 455)
    assert (found["lower"], found["upper"]) == pytest.approx((2130, 4514), abs=1)


def test_the_interval_of_an_expansion_covers_another_year():
    random, held = np.random.default_rng(1), []
    for _ in range(2000):
        *past, now = 500 * random.lognormal(1.5, 0.15, 5)
        found = expand(500, expansion_factor([Paired(n, 500, fish) for n, fish in enumerate(past)]))
        held.append(found.lower <= now <= found.upper)
    assert 0.935 <= np.mean(held) <= 0.97


def test_the_king_salmon_rivers_factor_follows_from_the_index_rivers_plans_yearly_factors():
    printed = [1.17, 1.37, 1.57, 1.25, 1.38, 2.02, 1.59, 1.74, 1.38, 1.71]
    factor = expansion_factor([Paired(1983 + n, 100, 100 * one) for n, one in enumerate(printed)])
    assert rounded(factor, 2) == (1.52, 0.27)
    found = calculate("expansion", "index-rivers", "--river", "king-salmon")
    assert rounded(found["factor"], 2) == (1.63, 0.28)
    assert "no direct estimate: 30 rows" in said(found, "note")["rows_left_out"]


def test_an_expansion_with_no_measured_error_has_width_or_a_warning():
    agreeing = expansion_factor([Paired(n, 100 * n, 310 * n) for n in (1, 2, 3)])
    assert agreeing.lower < 3 < 3.2 < agreeing.upper
    assert [one.code for one in cautions(agreeing, 3)] == ["factor_years_agree"]
    assert [one.code for one in cautions(skewed(4, 0, "given"), None)] == ["factor_without_se"]
    given = skewed(4, 0.4, "given")
    assert cautions(given, None, 50) == []
    assert [one.code for one in cautions(given, None, 0)] == ["peak_count_of_zero"]
    assert (expand(0, given).estimate, expand(0, given).upper) == (0, pytest.approx(17.9, abs=0.1))
