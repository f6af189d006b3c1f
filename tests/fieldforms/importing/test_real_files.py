"""Agencies' own files, against a reading of them that was made apart from this project."""

import json
from collections import Counter
from statistics import fmean

import pytest

from fieldforms.importing.job import Unanswered
from tests.support.files import column, read, said
from tests.support.running.tools import outside

FISH = """asl_yukon_eagle_2012_2015.csv asl_kusko_pitka.csv asl_copper_chitina_2019.csv
    asl_copper_chitina_2021.csv tag_yukon_fishwheel_1987.xlsx asl_yukon_fishwheel_1999.xlsx
    asl_yukon_fishwheel_2012.xls asl_dfo_conuma_2022.xlsx""".split()


def real(name, form, **options):
    expected = json.loads(outside("field-files/expected.json").read_text())[name]
    return read(outside(f"field-files/{name}").read_bytes(), form, **options), expected


def dates_of(rows):
    dates = sorted({row["date"] for row in rows})
    return dates[0], dates[-1], len(dates)


def counted(values):
    return Counter(value for value in values if value)


def assert_days(rows, amount, expected):
    days = Counter()
    for row in (row for row in rows if row[amount] is not None):
        days[row["date"]] += row[amount]
    assert (len(rows), len(days), days.total()) == (
        expected["rows"],
        expected["days_with_a_number"],
        expected["total"],
    )
    assert dates_of(rows) == (expected["first_date"], expected["last_date"], expected["days"])
    assert days.most_common(1) == [(expected["peak_date"], expected["peak"])]


@pytest.mark.parametrize("name", FISH)
def test_fish_match_with_no_option(name):
    document, expected = real(name, "asl")
    rows = document["rows"]
    lengths = [length for length in column(document, "length_mm") if length]
    assert len(rows) == expected["fish"]
    assert Counter(row["sex"] or "U" for row in rows) == +Counter(expected["sex"])
    assert (len(lengths), round(fmean(lengths), 2)) == (
        expected["lengths"],
        expected["mean_length_mm"],
    )
    assert (min(lengths), max(lengths)) == (expected["min_length_mm"], expected["max_length_mm"])
    (kind,) = set(column(document, "length_type"))
    assert kind in expected["length_type"].replace(")", "").split()
    assert dates_of(rows) == (
        expected["first_date"],
        expected["last_date"],
        expected["distinct_dates"],
    )

    nothing = ("(blank)", "x.x", "ND", "NA")
    ages = {age: n for age, n in expected["age_as_written"].items() if age not in nothing}
    assert counted(row["age_written"] or row["age"] for row in rows) == ages
    if "age_error_as_written" in expected:
        errors = {
            code: n for code, n in expected["age_error_as_written"].items() if code not in nothing
        }
        assert counted(column(document, "age_error")) == errors
    if "numeric_tags" in expected:
        tags = counted(row["tag_applied"] or row["tag_found"] for row in rows)
        assert tags.total() == expected["numeric_tags"]
        assert sorted(int(tag) for tag, n in tags.items() if n > 1) == expected["repeated_tags"]


@pytest.mark.parametrize(
    ("name", "clipped"),
    [
        (FISH[2], lambda expected: expected["adipose_PRESENT"]["N"]),
        (FISH[5], lambda expected: expected["adipose_CLIPPED"]["yes"]),
        (FISH[6], lambda expected: expected["adipose_clipped"]),
        (FISH[7], lambda expected: expected["marks"]["Clipped"]),
    ],
)
def test_clips_match_however_they_were_asked(name, clipped):
    document, expected = real(name, "asl")
    assert column(document, "adipose_clipped").count("yes") == clipped(expected)


def test_the_known_faults_are_flagged_and_a_second_length_is_kept():
    document, expected = real(FISH[4], "asl")
    assert (
        sum("date" in (row["as_written"] or ()) for row in document["rows"])
        == expected["rows_dated_another_year"]
    )
    document, expected = real(FISH[6], "asl")
    mef = [length for length in column(document, "mef_mm") if length]
    assert (len(mef), round(fmean(mef), 2)) == (expected["mef_lengths"], expected["mean_mef_mm"])
    assert [row["fish_number"] for row in document["rows"] if row["as_written"]] == [451]


@pytest.mark.parametrize("name", ["count_situk_2017_2018.csv", "count_kusko_pitka.csv"])
def test_counts_of_several_species_and_years_match(name):
    document, expected = real(name, "count")
    assert counted(map(str.title, column(document, "species"))) == expected["rows_by_species"]
    for year, days in expected["chinook"].items():
        rows = [r for r in document["rows"] if r["species"] == "chinook" and r["date"][:4] == year]
        assert_days(rows, "count", days)


@pytest.mark.parametrize(
    ("name", "form", "amount", "options"),
    [
        ("count_kenai_late_2024.json", "count", "count", {}),
        ("count_salcha_tower_2024.csv", "count", "count", {"year": "2024"}),
        ("effort_albion_gillnet_2018.csv", "gillnet", "caught", {}),
    ],
)
def test_daily_totals_match(name, form, amount, options):
    document, expected = real(name, form, **options)
    assert_days(document["rows"], amount, expected)


def test_the_tower_file_is_asked_for_its_year_and_its_minutes():
    with pytest.raises(Unanswered, match="Give --year"):
        real("count_salcha_tower_2024.csv", "count")
    assert "give --minutes" in said(real("count_salcha_tower_2024.csv", "count", year="2024")[0])
    document, expected = real("count_salcha_tower_2024.csv", "count", year="2024", minutes="20")
    assert (
        sum(filter(None, column(document, "minutes_counted"))) == 20 * expected["periods_counted"]
    )


def test_the_surveys_match():
    document, expected = real("survey_seak_aerial_foot_2023_2024.csv", "survey")
    rows = document["rows"]
    sums = {name: sum(int(row["extra"].get(name, 0)) for row in rows) for name in expected["sums"]}
    assert sums | {"Live Count": sum(row["count"] or 0 for row in rows)} == expected["sums"]
    assert counted(column(document, "method")) == expected["by_type"]
    assert len({row["extra"]["Stream Number"] for row in rows}) == expected["streams"]
    assert dates_of(rows) == (
        expected["first_date"],
        expected["last_date"],
        expected["distinct_dates"],
    )
