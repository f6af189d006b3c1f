import datetime as dt

import pytest

from escapement.inseason.models import Result
from escapement.inseason.selectors import seasons_behind
from escapement.pipeline import background
from escapement.pipeline import recompute as services
from fieldforms.models import Season
from tests.support.river import API, sheet, tally


def passages(document):
    return {
        w["stat_week"]: w["passage"] and round(w["passage"]["estimate"]) for w in document["weeks"]
    }


def test_an_empty_season_gives_reasons(estimates):
    document = estimates()
    assert (document["weeks"], document["final"]["escapement"]) == ([], None)
    assert "no fish have been marked" in document["final"]["notes"][0]


def test_estimates_are_stale_until_recomputed_and_a_second_run_adds_nothing(
    season, crew, send, estimates
):
    estimates()
    send(tally("wheel", marked=100))
    assert crew.get(f"{API}estimates/").json()["stale"] is True
    assert estimates()["stale"] is False
    assert services.recompute(season.pk) is None
    assert Result.objects.count() == 2


def test_a_late_sheet_changes_its_own_week_and_later_ones_only(send, estimates):
    send(
        tally("wheel", "2013-05-20", marked=99),
        tally("drift", "2013-05-21", examined=99, recaptured=9),
    )
    send(tally("drift", "2013-06-10", examined=100, recaptured=10))
    assert passages(estimates()) == {21: 999, 22: 999, 23: 999, 24: 999}
    send(tally("wheel", "2013-06-02", marked=100))
    assert passages(estimates()) == {21: 999, 22: 999, 23: 1999, 24: 1999}


def test_an_older_result_never_replaces_a_newer_one(season, send, monkeypatch):
    weekly = services.weekly_passage

    def overtaken(*args, **kwargs):
        monkeypatch.undo()
        send(tally("wheel", marked=100))
        services.recompute(season.pk)
        return weekly(*args, **kwargs)

    monkeypatch.setattr(services, "weekly_passage", overtaken)
    assert services.recompute(season.pk) is None
    assert Result.objects.get().document["weeks"][0]["marked"] == 100


def test_the_sweep_finds_a_season_whose_nudge_was_lost(send):
    send(sheet())
    assert seasons_behind().count() == 1
    background.WORKERS["recompute"].sweep()
    assert seasons_behind().count() == 0


def test_a_week_in_progress_is_projected_from_its_last_day(send, estimates, monkeypatch):
    monkeypatch.setattr(Season, "today", lambda _: dt.date(2013, 5, 28))
    send(
        tally("wheel", "2013-05-27", marked=99),
        tally("drift", "2013-05-27", examined=99, recaptured=9),
    )
    week = estimates()["weeks"][-1]
    assert week["in_progress"]
    assert week["share_past"] == pytest.approx((16 / 40 + 16 / 44) / 2)


def test_a_season_with_no_timing_gives_passage_and_says_why_no_projection(season, send, estimates):
    season.sheets.filter(form="timing").update(voided=True)
    send(tally("wheel", marked=99), tally("drift", examined=99, recaptured=9))
    week = estimates()["weeks"][0]
    assert (round(week["passage"]["estimate"]), week["terminal_run"]) == (999, None)
    assert "no run timing" in week["notes"][0]
