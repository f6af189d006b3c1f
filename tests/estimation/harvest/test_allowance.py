"""The treaty's sums, the chances of a further harvest, and the forecast."""

from statistics import NormalDist

import pytest

from estimation.harvest.allowance import TAKU, TAKU_GOAL, Goal, Treaty, allowable_catch, years_under
from estimation.harvest.risk import chances, largest_harvest
from tests.support.published import calculate


def taku(run, inseason=True):
    return allowable_catch(run, goal=TAKU_GOAL, treaty=TAKU, inseason=inseason)


def test_matches_the_taku_plans_treaty_terms(tmp_path):
    (tmp_path / "runs.csv").write_text("run,inseason\n26088,no\n40000,yes\n22000,yes\n")
    forecast, strong, weak = calculate("allowable-catch", tmp_path / "runs.csv")["rows"]
    assert (forecast["target"], forecast["allowable_catch"]) == (27500, 0)
    assert strong["allowable_catch"] == 8100
    assert [round(party["share"]) for party in strong["parties"]] == [2273, 5827]
    assert [round(party["base_catch"]) for party in weak["parties"]] == [2100, 900]


def test_beyond_the_treatys_table_the_last_slope_goes_on_and_says_so():
    found = taku(110_000 + 25_500 + 6400)
    assert found.parties[0].share == pytest.approx(63_000 + 6500)
    assert "last slope" in found.notes[0]
    assert [party.base_catch for party in taku(15_000).parties] == [0, 0]


def test_with_no_treaty_it_is_the_surplus_above_the_goal():
    found = allowable_catch(5000, goal=Goal(1800), treaty=Treaty(base_catches={}), inseason=True)
    assert (found.allowable_catch, found.parties) == (3200, ())


def test_only_unbroken_years_under_the_goal_count_for_a_review():
    escapements = {2008: 5, 2009: 20, 2010: 5, 2011: 5, 2012: 5}
    assert years_under(escapements, dict.fromkeys(escapements, 10), 2012) == [2010, 2011, 2012]
    assert years_under(escapements, dict.fromkeys(escapements, 10), 2009) == []


def test_chances_and_the_largest_harvest_follow_the_distribution():
    run = NormalDist(30_000, 5000)
    points = [run.inv_cdf(n / 100) for n in range(1, 100)]
    found = chances(points, harvest=2000, goal=TAKU_GOAL)
    assert found.below == pytest.approx(run.cdf(21_000), abs=0.002)
    assert found.above == pytest.approx(1 - run.cdf(38_000), abs=0.002)
    most = largest_harvest(points, harvest=2000, goal=TAKU_GOAL, chance=0.9)
    assert chances(points, harvest=2000 + most, goal=TAKU_GOAL).below == pytest.approx(0.1)


def test_matches_mcpherson_runs_by_age_for_the_sibling_back_test():
    found = calculate("forecast", "taku-run-by-age", "--ages", "1.3,1.4", "--year", "2008")
    assert found["backtest_years"] == list(range(1998, 2008))
    assert [round(found[k], 3) for k in ("error", "recent_mean_error")] == [0.290, 0.738]


def test_a_projection_from_a_file_is_exact_for_a_run_that_never_varies(tmp_path):
    days = [
        f"{y}-06-{d:02},{100 * min(d, 30 - d)}" for y in range(2000, 2011) for d in range(1, 30)
    ]
    (tmp_path / "days.csv").write_text("date,passage\n" + "\n".join(days))
    found = calculate("projection", tmp_path / "days.csv", "--date", "2010-06-15")
    assert found["standard"] == pytest.approx(22_500)
    assert found["run"]["estimate"] == pytest.approx(22_500, rel=0.05)
