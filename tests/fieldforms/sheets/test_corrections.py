import pytest

from tests.support.river import API, PAGES, fish, sheet


@pytest.fixture
def stored(send):
    return send(sheet(rows=[fish("K1", key="a"), fish("K2", key="b")], revision=1))


@pytest.fixture
def row(stored, records):
    return records()[0]


def correct(client, row, reason="Checked on paper", **values):
    body = {"version": row["version"], "values": values, "reason": reason}
    return client.patch(f"{API}records/asl/{row['id']}/", body, format="json")


def correct_sheet(client, stored, reason="Checked on paper", **values):
    url = f"{API}sheets/{stored['id']}/"
    body = {"version": client.get(url).json()["version"], "values": values, "reason": reason}
    return client.patch(url, body, format="json")


def amend(client, stored, **changes):
    body = {"sheet": stored | changes, "reason": "Changed at camp"}
    return client.post(f"{API}sheets/{stored['id']}/amend/", body, format="json")


def test_an_edit_keeps_who_what_and_why_and_can_be_reverted(crew, biologist, row, records):
    change = correct(crew, row, length_mm=650).json()["history"][-1]
    assert (change["author"], change["reason"]) == ("crew", "Checked on paper")
    assert (change["before"], change["after"]) == ({"length_mm": 800}, {"length_mm": 650})
    assert records()[0]["size_class"] == "medium"
    biologist.post(f"{API}changes/{change['id']}/revert/", {"reason": "No"}, format="json")
    assert records()[0]["length_mm"] == 800
    assert len(crew.get(f"{API}records/asl/{row['id']}/").json()["history"]) == 3


def test_a_change_that_was_changed_again_cannot_be_reverted_first(crew, row, records):
    first = correct(crew, row, length_mm=650).json()["history"][-1]
    correct(crew, records()[0], length_mm=700)
    response = crew.post(f"{API}changes/{first['id']}/revert/", {"reason": "No"}, format="json")
    assert (response.status_code, records()[0]["length_mm"]) == (409, 700)


@pytest.mark.parametrize("change", [{"reason": "", "sex": "M"}, {"length_mm": 85}, {"nothing": 1}])
def test_a_bad_edit_changes_nothing(crew, row, records, change):
    assert correct(crew, row, **change).status_code == 400
    assert records()[0] == row


def test_a_stale_edit_is_refused_with_both_versions(crew, biologist, row):
    correct(biologist, row, length_mm=810)
    refusal = correct(crew, row, length_mm=820)
    assert refusal.status_code == 409
    assert (refusal.json()["current"]["length_mm"], refusal.json()["yours"]) == (
        810,
        {"length_mm": 820},
    )


def test_a_late_resend_does_not_undo_a_correction(crew, stored, row, records):
    correct(crew, row, sex="M")
    assert crew.post(f"{API}sheets/", stored, format="json").status_code == 200
    assert records()[0]["sex"] == "M"


def test_a_void_row_or_sheet_is_kept_and_leaves_the_estimates(
    crew, stored, row, records, estimates
):
    correct(crew, row, voided=True)
    assert (len(records()), estimates()["weeks"][0]["marked"]) == (1, 1)
    kept = correct_sheet(crew, stored, voided=True).json()
    assert (records(), estimates()["weeks"], len(kept["rows"])) == ([], [], 2)
    correct_sheet(crew, stored, voided=False)
    assert [one["tag_applied"] for one in records()] == ["K2"]


def test_rows_follow_their_sheet_to_another_day(crew, stored, records):
    correct_sheet(crew, stored, date="2013-06-02", site="drift")
    assert {(one["site"], one["date"]) for one in records()} == {("drift", "2013-06-02")}


def test_a_crew_corrects_only_its_own_sheets_until_they_are_reviewed(
    crew, person, biologist, stored, row
):
    assert correct(person("crew", "other-crew"), row, sex="M").status_code == 403
    assert correct_sheet(crew, stored, reviewed=True).status_code == 403
    assert (
        correct_sheet(biologist, stored, reason=None, reviewed=True).json()["status"] == "reviewed"
    )
    assert correct(crew, row, sex="M").status_code == 403
    assert correct(biologist, row, sex="M").status_code == 200


def test_a_locked_season_takes_no_change_but_still_answers_a_resend(crew, biologist, stored, row):
    biologist.post(f"{PAGES}settings/lock/", {"lock": "", "reason": "Final"})
    statuses = [
        crew.post(f"{API}sheets/", one, format="json").status_code for one in (sheet(), stored)
    ]
    assert (statuses, correct(biologist, row, sex="M").status_code) == ([423, 200], 423)
    biologist.post(f"{PAGES}settings/lock/", {"unlock": "", "reason": "One more"})
    assert correct(biologist, row, sex="M").status_code == 200


def test_a_device_amends_its_sheet_row_by_row_and_an_older_version_never_wins(
    crew, stored, row, records
):
    third = [fish("K1", key="a", sex="M"), fish("K3", key="c")]
    assert [amend(crew, stored, rows=third, revision=3).status_code for _ in range(2)] == [200, 200]
    assert amend(crew, stored, rows=[], revision=2).status_code == 409
    assert [(one["tag_applied"], one["sex"]) for one in records()] == [("K1", "M"), ("K3", "F")]
    assert records()[0]["id"] == row["id"]
    amend(crew, stored, revision=4)
    assert [(one["tag_applied"], one["sex"]) for one in records()] == [("K1", "F"), ("K2", "F")]


def test_a_device_cannot_amend_over_a_correction_made_at_the_office(crew, biologist, stored, row):
    correct(biologist, row, sex="M")
    assert amend(crew, stored, rows=[], revision=2).json()["code"] == "stale"


def test_the_page_refuses_a_stale_copy_shows_both_and_then_keeps_both_changes(
    crew, biologist, row, records
):
    url = f"{PAGES}rows/asl/{row['id']}/correct/"
    typed = {"version": row["version"], "reason": "Paper", "was-sex": "F", "sex": "M"}
    typed |= {"was-length_mm": "800", "length_mm": "800"}
    correct(biologist, row, length_mm=810)
    refusal = crew.post(url, typed)
    assert refusal.status_code == 409
    assert {("Sex", "F", "M"), ("Length (mm)", "810", "800")} <= set(refusal.context["versions"])
    shown = {field.name: field.value for field in refusal.context["fields"]}
    shown |= {f"was-{name}": value for name, value in refusal.context["was"]}
    crew.post(url, shown | {"version": records()[0]["version"], "reason": "Paper"})
    assert (records()[0]["sex"], records()[0]["length_mm"]) == ("M", 810)


def test_adding_a_row_twice_from_one_page_adds_it_once(crew, stored, row, records):
    typed = {"version": row["version"], "reason": "Left off", "tag_applied": "K3"}
    statuses = [
        crew.post(f"{PAGES}sheets/{stored['id']}/add/", typed).status_code for _ in range(2)
    ]
    assert (statuses, len(records())) == ([302, 409], 3)
