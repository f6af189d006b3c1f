import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from fieldforms.importing.services import jobs as import_jobs
from fieldforms.models import Import, Season
from tests.support.river import API, PAGES, fish, found, sheet

HEADER = "Date,Sex,Length,Age,Tag\n"
MONDAY = "6/17/2013,F,800,,K1\n6/17/2013,M,700,,\n6/17/2013,M,700,,\n"
TUESDAY = "6/18/2013,F,810,,K2\n6/18/2013,F,820,,K3\n"
IMPORTS = f"{PAGES}data/imports/"


def outcome(report):
    return report["new"], report["changed"], report["already_stored"]


def correct(client, row, **values):
    change = {"version": row["version"], "values": values, "reason": "Paper"}
    response = client.patch(f"{API}records/asl/{row['id']}/", change, format="json")
    assert response.status_code == 200, response.json()


def test_a_file_twice_adds_nothing_and_a_longer_copy_only_what_is_new(imported, records):
    assert outcome(imported(HEADER + MONDAY, site="wheel")) == (3, 0, 0)
    version = Season.objects.get().data_version
    assert outcome(imported(HEADER + MONDAY, site="wheel")) == (0, 0, 3)
    assert Season.objects.get().data_version == version
    third_twin = "6/17/2013,M,700,,\n"
    assert outcome(imported(HEADER + TUESDAY + MONDAY + third_twin, site="wheel")) == (3, 0, 3)
    assert outcome(imported(HEADER + MONDAY + TUESDAY + third_twin, site="wheel")) == (0, 0, 6)
    assert len(records()) == 6


def test_what_changed_in_the_file_is_shown_and_stored_but_a_correction_stands(
    imported, records, biologist
):
    imported(HEADER + MONDAY + TUESDAY, site="wheel")
    correct(biologist, records()[3], length_mm=815)
    correct(biologist, records()[4], voided=True)
    edited = HEADER + MONDAY.replace("800,", "805,1.3") + TUESDAY.replace("810", "811")
    report = imported(edited, site="wheel")
    assert report["changes"] == [
        ["row 2", "length_mm", "800", "805", ""],
        ["row 2", "age", "", "1.3", ""],
        ["row 5", "length_mm", "815", "811", "It has been corrected since."],
    ]
    assert [row["length_mm"] for row in records()] == [805, 700, 700, 815]
    assert outcome(imported(edited, site="wheel"))[:2] == (0, 0)


def test_another_crews_file_with_one_fish_alike_loses_none(imported):
    imported(HEADER + MONDAY, site="wheel")
    other = "6/17/2013,M,700,,\n6/17/2013,F,910,,K8\n6/17/2013,F,920,,K9\n"
    assert outcome(imported(HEADER + other, site="wheel")) == (3, 0, 0)


def test_fish_that_a_crew_has_entered_are_not_doubled_by_its_workbook(imported, send):
    send(sheet(rows=[fish("K2", length_mm=810), fish("K3", length_mm=820)], date="2013-06-18"))
    assert outcome(imported(HEADER + MONDAY + TUESDAY, site="wheel")) == (3, 0, 2)


def test_other_counts_for_the_same_days_are_asked_about(imported, records):
    options = {"form": "count", "site": "creek", "size_class": "large"}
    imported("Date,Count\n2013-06-17,10\n2013-06-18,-2\n", **options)
    assert [(row["count"], row["downstream"]) for row in records("count")] == [(10, None), (0, 2)]
    again = "Date,Count\n2013-06-17,12\n"
    assert imported(again, status=400, **options)["questions"][0]["option"] == "repeats"
    assert outcome(imported(again, repeats="match", **options)) == (0, 1, 0)


def test_doubtful_rows_are_stored_flagged_and_left_out_until_they_are_mended(
    imported, records, estimates, biologist
):
    imported(
        HEADER + TUESDAY + "6/18/2013,F,85,,K4\n6/18/2031,F,800,,K5\n6/31/2013,F,800,,K6\n",
        site="wheel",
    )
    assert [row["as_written"] for row in records()[2:]] == [
        {"length_mm": "85"},
        {"date": "6/18/2031"},
        {"date": "6/31/2013"},
    ]
    assert [(week["stat_week"], week["marked"]) for week in estimates()["weeks"]] == [(25, 2)]
    assert {one["kind"] for one in biologist.get(f"{API}findings/").json()["findings"]} == {
        "doubtful_value"
    }
    correct(biologist, records()[3], sex="M")
    for row, correction in zip(
        records()[2:],
        ({"length_mm": 850}, {"date": "2013-06-18"}, {"date": "2013-06-19"}),
        strict=True,
    ):
        correct(biologist, row, **correction)
    assert estimates()["weeks"][0]["marked"] == 5
    assert biologist.get(f"{API}findings/").json()["findings"] == []


def test_a_length_that_cannot_be_converted_is_not_passed_off_as_mef(imported, records):
    imported("Date,Fork length,MEF\n2013-06-17,700,640\n2013-06-17,700,\n", site="wheel")
    assert [(row["length_type"], row["size_class"]) for row in records()] == [
        ("FL", "medium"),
        ("FL", ""),
    ]


def test_an_import_is_undone_whole_keeps_its_original_and_can_be_made_again(
    imported, records, biologist, crew
):
    imported(HEADER + MONDAY, site="wheel")
    before, longer = records(), HEADER + MONDAY.replace("800,", "800,1.3") + TUESDAY
    number = imported(longer, site="wheel")["id"]
    undo = [f"{API}imports/{number}/undo/", {"reason": "Wrong file"}]
    assert [one.post(*undo, format="json").status_code for one in (crew, biologist, biologist)] == [
        403,
        200,
        409,
    ]
    assert [row | {"version": 0} for row in records()] == [row | {"version": 0} for row in before]
    assert (
        b"".join(biologist.get(f"{IMPORTS}{number}/original/").streaming_content) == longer.encode()
    )
    assert outcome(imported(longer, site="wheel")) == (2, 1, 2)


def test_an_open_question_or_a_locked_season_stores_nothing(imported, records):
    assert "Give --site" in imported(HEADER + MONDAY, status=400)["detail"]
    Season.objects.update(locked=True)
    imported(HEADER + MONDAY, site="wheel", status=423)
    assert (records(), Import.objects.count()) == ([], 0)


def test_ages_join_by_site_card_and_position_and_the_unmatched_are_listed(
    imported, send, records, crew
):
    send(sheet(rows=[fish(scale_card="007", scale_position=n) for n in (1, 2)]))
    send(sheet(site="drift", rows=[fish(scale_card="007", scale_position=1)]))
    lab = "Site,Card,Fish #,Age,AEC\nWheel,7,1,52,\nwheel,7,2,,3\nwheel,8,1,62,\n,7,1,62,\n"
    imported(lab, "scale_ages", crew, 403)
    assert imported(lab, "scale_ages")["unmatched"] == [
        "Row 4: Card # 8, Scale # 1 matches no fish at wheel.",
        "Row 5: Card # 7, Scale # 1 matches 2 fish: give the site or the date, "
        "or correct the repeat.",
    ]
    assert [(row["age"], row["age_error"]) for row in records()] == [
        ("1.3", ""),
        ("", "3"),
        ("", ""),
    ]


def test_tag_codes_join_by_head_number_on_both_forms(imported, send, records):
    send(
        sheet("spawning_sample", "creek", [found(head_number="0451")]),
        sheet("cwt", "creek", [{"head_number": "0451"}]),
    )
    report = imported("Head Number,Tag Code,Status\n451,04-34-00,1\n999,,No tag\n", "tag_codes")
    assert (report["changed"], len(report["unmatched"])) == (1, 1)
    assert [records(form)[0]["tag_code"] for form in ("spawning_sample", "cwt")] == ["043400"] * 2


def test_past_years_counts_become_run_timing_and_replace_only_their_own_years(
    imported, records, biologist
):
    counts = (
        "Date,Species,Count\n2012-06-01,Chinook,5\n2012-06-01,Chinook,2\n2012-06-01,Chum,"
        "90\n2013-06-01,Chinook,1\n"
    )
    report = imported(counts, "timing")
    assert [(row["date"], row["passage"]) for row in records("timing")[40:]] == [("2012-06-01", 7)]
    assert outcome(imported(counts, "timing")) == (0, 0, 1)
    biologist.post(f"{API}imports/{report['id']}/undo/", {"reason": "No"}, format="json")
    assert len(records("timing")) == 84


def test_the_page_previews_asks_stores_and_keeps_the_answers_for_the_next_file(crew, records):
    def upload(text, **fields):
        return crew.post(
            IMPORTS, {"file": SimpleUploadedFile("a.csv", text.encode()), "form": "asl", **fields}
        ).url

    url = upload("Date,Sex,Body\n6/7/2013,F,800\n")
    assert {field.name for field in crew.get(url).context["questions"]} == {
        "option-date_order",
        "option-site",
    }
    answers = {
        "option-date_order": "dmy",
        "option-site": "wheel",
        "column-2": "length_mm",
        "store": "",
    }
    report = crew.post(url, answers, follow=True).context["report"]
    assert (records(), report["lengths"], report["by_age_and_sex"][-1]) == (
        [],
        [[800, 1]],
        ["All", 0, 1, 0, 1],
    )
    for _ in range(2):
        crew.post(url, answers)
    crew.post(url, {"save_profile": "", "profile": "Wheel crew"})
    crew.post(upload("Date,Sex,Body\n7/7/2013,M,700\n", profile="Wheel crew"), {"store": ""})
    assert [(row["date"], row["length_mm"]) for row in records()] == [
        ("2013-07-06", 800),
        ("2013-07-07", 700),
    ]


def test_a_long_file_is_left_to_a_worker_and_shows_its_progress(
    imported, biologist, records, monkeypatch
):
    monkeypatch.setattr(import_jobs, "AT_ONCE_BYTES", 0)
    number = imported(HEADER + MONDAY, site="wheel", status=202)["id"]
    assert (records(), import_jobs.waiting()) == ([], [number])
    seen, store = [], import_jobs.imports.store

    def watched(*arguments):
        seen.append(
            import_jobs.progress_of(Import(pk=number, state="storing", digest="x"))["stage"]
        )
        return store(*arguments)

    monkeypatch.setattr(import_jobs.imports, "store", watched)
    assert "<progress" in biologist.get(f"{IMPORTS}{number}/").content.decode()
    for _ in range(2):
        import_jobs.work(number)
    assert (seen, len(records())) == (["Comparing with what is stored"], 3)


def test_the_command_dry_runs_with_no_season_and_names_the_option_that_it_needs(
    season, tmp_path, capsys, records
):
    path = tmp_path / "book.csv"
    path.write_text("Date,Sex\n6/7/2013,F\n")
    with pytest.raises(CommandError, match=r"Give --date-order mdy\|dmy"):
        call_command("import_form", "asl", str(path), "--dry-run")
    command = ["import_form", "asl", str(path), "--date-order", "mdy", "--json"]
    call_command(*command, "--dry-run")
    assert (json.loads(capsys.readouterr().out)["rows"][0]["date"], records()) == ("2013-06-07", [])
    call_command(*command, "--stock", "river", "--year", "2013", "--site", "wheel")
    number = json.loads(capsys.readouterr().out)["id"]
    assert len(records()) == 1
    call_command("undo_import", "river", "2013", str(number), "--reason", "No")
    assert records() == []


def by_api(client, form, text, **more):
    file = SimpleUploadedFile("book.csv", text.encode())
    return client.post(f"{API}imports/", {"file": file, "form": form, **more})


def test_a_day_not_fished_cannot_have_fish_and_comes_back_after_an_undo(season, crew, person):
    assert (
        "the row has data"
        in by_api(crew, "asl", "site,date,fished,length_mm\nwheel,2013-06-01,no,800").text
    )
    idle = "site,date,fished\nwheel,2013-06-01,no"
    undo = f"{API}imports/{by_api(crew, 'asl', idle).json()['id']}/undo/"
    assert [
        who.post(undo, {"reason": "x"}, format="json").status_code
        for who in (person("crew", "mate"), crew)
    ] == [403, 200]
    by_api(crew, "asl", idle)
    assert season.standing_sheets().get().fished is False


def test_timing_that_a_later_import_replaced_is_not_undone_beside_it(biologist):
    first, _ = (by_api(biologist, "timing", f"date,passage\n2012-06-01,{n}").json() for n in (5, 6))
    assert (
        biologist.post(
            f"{API}imports/{first['id']}/undo/", {"reason": "x"}, format="json"
        ).status_code
        == 409
    )


def test_a_date_that_was_guessed_can_be_confirmed(crew, records, estimates):
    by_api(crew, "asl", "Date,Length,Tag\n2013-06-01,800,K1\nsmudged,800,K2", site="wheel")
    row = records()[1]
    assert estimates()["weeks"][0]["marked"] == 1
    change = {"version": row["version"], "values": {"date": "2013-06-01"}, "reason": "Paper"}
    crew.patch(f"{API}records/asl/{row['id']}/", change, format="json")
    assert estimates()["weeks"][0]["marked"] == 2


def test_a_survey_of_live_and_dead_fish_keeps_both_and_counts_their_sum(imported, records):
    imported("Date,Live,Dead\n2013-08-06,210,4\n2013-08-13,340,36\n", "survey", site="creek")
    stored = [(r["live"], r["dead"], r["count"], r["percent_dead"]) for r in records("survey")]
    assert stored == [(210, 4, 214, None), (340, 36, 376, None)]
