import datetime as dt

import pytest

from escapement.pipeline.recompute import recompute
from fieldforms.checks.models import KINDS
from fieldforms.models import Season
from tests.support.river import API, DAY, PAGES, fish, found, sheet, tally

AUGUST = "2013-08-01"
TAGGED = [fish("K100"), fish("K101", sex="M", length_mm=930)]


def on_the_grounds(*rows, date=AUGUST):
    return [sheet(rows=TAGGED), sheet("spawning_sample", "creek", rows, date)]


# For each kind: sheets with one slip, and where no correction is offered, a (form, row, values).
MISREAD = {
    "duplicate_tag": ([sheet(rows=[*TAGGED, fish("K101", length_mm=700)])], None),
    "unknown_tag": (on_the_grounds(found("K1O0")), None),
    "recovered_before_marked": (
        on_the_grounds(found("K100"), date="2013-05-01"),
        ("spawning_sample", 0, {"date": AUGUST}),
    ),
    "recovered_twice": (on_the_grounds(found("K100"), found("K100", length_mm=805)), None),
    "length_mismatch": (on_the_grounds(found("K101", sex="M", length_mm=390)), None),
    "sex_mismatch": (on_the_grounds(found("K100", sex="M")), None),
    "duplicate_head": (
        [sheet(rows=[fish(head_number="0451"), fish(head_number="0451", sex="M")])],
        ("asl", 1, {"head_number": "0452"}),
    ),
    "clip_without_head": (
        [sheet(rows=[fish(adipose_clipped="yes")]), sheet("cwt", rows=[{"head_number": "0451"}])],
        None,
    ),
    "totals_disagree": ([sheet(rows=TAGGED), sheet("fishwheel", rows=[{"caught": 3}])], None),
    "length_at_age": (
        [sheet(rows=[fish(age="1.3", length_mm=mm) for mm in (*range(780, 840, 5), 280)])],
        None,
    ),
    "missing_day": ([sheet(), sheet(date="2013-06-04")], None),
}


@pytest.fixture
def findings(season, biologist):
    def fresh(client=biologist):
        recompute(season.pk)
        return client.get(f"{API}findings/").json()["findings"]

    return fresh


@pytest.mark.parametrize("kind", MISREAD)
def test_a_planted_slip_is_found_and_goes_when_mended(
    kind, season, send, biologist, findings, records
):
    sheets, correction = MISREAD[kind]
    send(*sheets)
    (finding,) = findings()
    assert (finding["kind"], bool(finding["meanwhile"])) == (kind, True)
    assert KINDS[kind] in biologist.get(f"{PAGES}findings/").content.decode()

    if correction:
        form, place, values = correction
        row = records(form)[place]
        change = {"version": row["version"], "values": values, "reason": "Checked on paper"}
        biologist.patch(f"{API}records/{form}/{row['id']}/", change, format="json")
    else:
        correction = season.findings.get().corrections[0]["label"]
        biologist.post(f"{PAGES}findings/{finding['id']}/", {"correction": correction})
    assert findings() == []


def test_the_likeliest_near_miss_is_the_fish_most_like_it(send, findings):
    send(*on_the_grounds(found("K102", sex="M", length_mm=925)))
    assert findings()[0]["suggestions"] == ["K101", "K100"]


def test_examined_above_harvested_disagrees(send, findings):
    send(tally("market", harvested=5, examined=9))
    assert [one["kind"] for one in findings()] == ["totals_disagree"]


def test_a_day_that_was_not_fished_and_has_fish_disagrees(send, findings):
    send(sheet(rows=TAGGED), sheet(fished=False))
    assert [one["kind"] for one in findings()] == ["totals_disagree"]


def test_a_day_of_no_catch_or_no_fishing_is_not_missing(send, findings):
    send(sheet(), sheet(date="2013-06-02", fished=False), sheet(date="2013-06-03"))
    assert findings() == []


def test_a_site_with_a_schedule_owes_a_sheet_for_each_day_that_is_over(
    season, send, findings, monkeypatch
):
    monkeypatch.setattr(Season, "today", lambda _: dt.date(2013, 6, 4))
    season.sites.filter(code="wheel").update(first_day=DAY, last_day="2013-07-01")
    send(sheet())
    assert [one["message"] for one in findings()] == [
        "No sheet has come from Wheel for 2 June to 3 June."
    ]


@pytest.mark.parametrize(
    ("row", "due"), [({"length_mm": 690}, 1), ({}, 0), ({"condition": "carcass"}, 1)]
)
def test_only_fish_under_the_seasons_rule_need_a_head_number(send, findings, row, due):
    Season.objects.update(sacrifice="small_or_spent")
    send(sheet("spawning_sample", "creek", [found(adipose_clipped="yes", **row)]))
    assert len(findings()) == due


def test_a_dismissal_needs_a_reason_and_outlasts_later_sheets(send, biologist, findings):
    send(*MISREAD["sex_mismatch"][0])
    url = f"{PAGES}findings/{findings()[0]['id']}/"
    biologist.post(url, {"reason": " "})
    assert len(findings()) == 1
    biologist.post(url, {"reason": "Hard to sex when bright"})
    send(sheet())
    assert findings() == []
    assert "Hard to sex" in biologist.get(f"{PAGES}findings/?dismissed").content.decode()
    biologist.post(url, {"reopen": ""})
    assert len(findings()) == 1


def test_a_crew_sees_the_findings_on_its_own_sheets_and_cannot_resolve_them(
    send, crew, person, findings
):
    send(*MISREAD["unknown_tag"][0])
    (finding,) = findings(crew)
    assert findings(person("crew", "other-crew")) == []
    assert crew.post(f"{PAGES}findings/{finding['id']}/", {"reason": "x"}).status_code == 403
