import csv
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import hypergeom

from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.chapman import chapman
from estimation.season.ledger import LostMarks
from tests.support.running.processes import ROOT

with (ROOT / "tests/data/unuk-mark-recapture.csv").open() as file:
    UNUK = {int(row["year"]): {k: int(v) for k, v in row.items()} for row in csv.DictReader(file)}


def unuk(year):
    return chapman(**{name: UNUK[year][name] for name in ("marked", "examined", "recaptured")})


@pytest.mark.parametrize("year", range(1997, 2010))
def test_matches_unuk_report_abundance_to_the_fish(year):
    assert round(unuk(year).estimate) == UNUK[year]["abundance"]


@pytest.mark.parametrize("year", range(1997, 2010))
def test_matches_unuk_report_standard_errors_exactly_from_2007_and_within_7_percent_before(year):
    tolerance = {"abs": 0.5} if year >= 2007 else {"rel": 0.07}
    assert UNUK[year]["se"] == pytest.approx(unuk(year).se, **tolerance)


def test_matches_unuk_report_bootstrap_interval_for_2009():
    assert (unuk(2009).lower, unuk(2009).upper) == pytest.approx((2570, 4020), rel=0.02)


def test_matches_schwarz_and_dempson_for_conne_1987():
    assert round(chapman(marked=4975, examined=14334, recaptured=971).estimate) == 73385


def test_lost_marks_are_expanded_and_widen_the_error():
    exact = chapman(marked=480, examined=900, recaptured=40)
    sampled = chapman(marked=500, examined=900, recaptured=40, lost=[LostMarks(4, 0.2)])
    assert sampled.estimate == pytest.approx(exact.estimate)
    assert sampled.se > exact.se


def test_the_interval_covers_a_known_population_about_95_times_in_100():
    random = np.random.default_rng(7)
    recaptures = random.hypergeometric(400, 4600, 600, size=2000)
    intervals = [chapman(marked=400, examined=600, recaptured=int(r)) for r in recaptures]
    assert 0.92 < np.mean([one.lower <= 5000 <= one.upper for one in intervals]) < 0.98


@pytest.mark.parametrize(
    ("marked", "examined", "recaptured", "reason"),
    [
        (100, 100, 6, "6 recaptures, and an estimate needs 7"),
        (0, 100, 0, "no fish have been marked"),
        (100, 0, 0, "no fish have been examined"),
        (100, 8, 9, "among only 8"),
        (8, 100, 9, "only 8 marks at large"),
    ],
)
def test_too_few_data_give_a_reason(marked, examined, recaptured, reason):
    with pytest.raises(NoEstimate, match=reason):
        chapman(marked=marked, examined=examined, recaptured=recaptured)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(7, 500), st.integers(0, 10**6), st.integers(0, 10**6))
def test_an_estimate_is_finite_inside_its_interval_and_no_less_than_the_fish_seen(r, m, c):
    one = chapman(marked=r + m, examined=r + c, recaptured=r)
    assert math.isfinite(one.se + one.upper)
    assert one.lower <= one.estimate < one.upper
    assert one.estimate >= r + m + c - 1e-6


@pytest.mark.parametrize(
    ("marked", "examined", "recaptured"), [(90, 12, 12), (12, 90, 12), (90, 12, 11), (900, 9, 7)]
)
def test_where_few_fish_were_missed_the_upper_limit_is_the_exact_one(marked, examined, recaptured):
    fish = np.arange(marked + examined - recaptured, 5000)
    exact = fish[hypergeom.sf(recaptured - 1, fish, marked, examined) >= 0.025].max()
    found = chapman(marked=marked, examined=examined, recaptured=recaptured)
    assert found.upper == pytest.approx(exact)
