"""Whole seasons, from their folders to their known totals."""

import pytest

from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from fieldforms.sheets.selectors import open_findings
from tests.support.running.processes import DEMO
from tests.support.running.tools import outside

pytestmark = pytest.mark.django_db


def computed(folder):
    season = load_season(folder).season
    return season, recompute(season.pk).document


def inputs(one):
    return one["marked"], round(one["marks_lost"], 1), one["examined"], one["recaptured"]


def test_matches_unuk_report_escapement_for_2009():
    escapement = computed(DEMO / "unuk-2009")[1]["final"]["escapement"]
    assert (round(escapement["estimate"]), round(escapement["se"])) == (3157, 354)


def test_matches_simulated_taku_in_week_22_and_on_the_spawning_grounds_with_no_tag_finding():
    season, document = computed(DEMO / "taku-simulated")
    week = next(week for week in document["weeks"] if week["stat_week"] == 22)
    assert inputs(week) == (809, 19.8, 1147, 46)
    assert (round(week["lagged_marine_harvest"]), round(week["share_past"], 3)) == (2470, 0.650)
    assert round(week["standard"]["passage"]["estimate"]) == 19300
    assert round(week["standard"]["terminal_run"]["estimate"]) == 33496

    assert inputs(document["final"]) == (2472, 42.6, 2007, 185)
    assert round(document["final"]["escapement"]["estimate"]) == 26237
    assert {one.kind for one in open_findings(season)} <= {"length_at_age", "missing_day"}


def test_matches_schwarz_and_dempson_passage_for_conne_1987():
    last = computed(outside("seasons/conne-1987"))[1]["weeks"][-1]
    assert (inputs(last), round(last["standard"]["passage"]["estimate"])) == (
        (4975, 0, 14334, 971),
        73385,
    )


def test_matches_pitka_fork_weir_passage_for_2019_and_projects_once_under_way():
    weeks = computed(outside("seasons/pitka-2019"))[1]["weeks"]
    assert round(weeks[-1]["passage"]["estimate"]) == 4794
    assert weeks[0]["standard"]["terminal_run"] is None
    assert all(week["terminal_run"] for week in weeks if week["share_past"] >= 0.05)
    assert weeks[-1]["terminal_run"]["estimate"] == pytest.approx(4794, rel=0.02)
