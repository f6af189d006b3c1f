"""Each kind of habit that real files have, in small invented ones."""

import datetime as dt
import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldforms.core.problems import Refused, TooLarge
from fieldforms.files import limits
from fieldforms.importing.job import TARGETS, Unanswered
from tests.support.files import column, read, said
from tests.support.workbooks import workbook

CLEAN = (
    "Date,Sex,Length,Age,Tag No,Notes\n2013-06-14,F,812.5,1.3,007,café\n2013-06-15,M,640,1.2,008,\n"
)
FISH = [
    ("2013-06-14", "F", 812.5, "1.3", "007", "café"),
    ("2013-06-15", "M", 640, "1.2", "008", ""),
]
DAY = (dt.date(2013, 6, 14), "yyyy-mm-dd")


def with_values(header, *values, **options):
    return read(
        f"Date,Condition,Head #,{header}\n" + "".join(f"2013-06-14,,1,{v}\n" for v in values),
        **options,
    )


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("Date,Sex,Length,Age,Tag No", " SAMPLE_DATE ,sexID,LENGTH (MM),AGE,tag #"),
        "Wheel 2,,Crew: A\n\n" + CLEAN + ",,,,,\n\n",
        CLEAN.replace("\n2013-06-15", "\n" + CLEAN.split("\n")[0] + "\n2013-06-15"),
        CLEAN + "Mean,,726,,,\n* checked against the paper\n",
        CLEAN.replace("Notes\n", "Notes\n,,(mm),,,\n"),
        CLEAN.replace(",007,", ',"=""007""",'),
    ],
    ids=range(14),
)
def test_a_file_reads_the_same_however_it_was_saved(saved):
    assert column(read(saved), "date", "sex", "length_mm", "age", "tag_applied", "comments") == FISH


@pytest.mark.parametrize(
    "written",
    [
        "6/14/2013",
        "14/06/2013",
        "14.6.13",
        "14-Jun-13",
        '"June, 14 2013 00:00:00"',
        "Friday June 14th 2013",
        "20130614",
        "41439",
        "2013/6/14 0:00",
    ],
)
def test_date_spellings(written):
    assert column(read(f"Date,Sex\n{written},F\n"), "date") == ["2013-06-14"]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Day,Sex\n2013,6/14,F\n",
        "Year,Month,Day,Sex\n2013,June,14,F\n",
        "Year,Julian day,Sex\n2013,165,F\n",
        '"Date, 2013",Sex\nJune 14,F\n',
        "Fish wheel log 2013\nDate,Sex\n14-Jun,F\n",
        "When,Sex\n2013-06-14,F\n",
    ],
)
def test_a_year_or_a_date_is_found_where_the_file_has_it(text):
    assert column(read(text), "date") == ["2013-06-14"]


@pytest.mark.parametrize(
    ("text", "option", "answer", "name", "value"),
    [
        ("Date,Sex\n6/7/2013,F\n", "date_order", "dmy", "date", "2013-07-06"),
        ("Date,Sex\n14-Jun,F\n", "year", "2013", "date", "2013-06-14"),
        ("Date,Age\n2013-06-14,32\n", "age_notation", "gilbert_rich", "age", "1.1"),
        ("Date,Length\n2013-06-14,32\n", "length_unit", "in", "length_mm", 812.8),
        ("Date,Sex\n2013-06-14,1\n2013-06-14,0\n", "sex_codes", "1=F", "sex", "F"),
        ("Date,Adipose fin\n2013-06-14,N\n", "adipose", "present", "adipose_clipped", "yes"),
    ],
)
def test_what_the_file_does_not_settle_is_asked_by_the_name_of_its_option(
    text, option, answer, name, value
):
    with pytest.raises(Unanswered, match=f"Give --{option.replace('_', '-')} "):
        read(text)
    assert column(read(text, **{option: answer}), name)[0] == value


@pytest.mark.parametrize(
    ("header", "written", "name", "values"),
    [
        ("Sex", ["1", "2", "-1", "Jack"], "sex", ["M", "F", "", "M"]),
        ("Sex (1=F 2=M)", ["1", "2"], "sex", ["F", "M"]),
        ("Sex f=1 m=0", ["1", ""], "sex", ["F", "M"]),
        ("MEF (cm)", ["810", "ND", "?"], "length_mm", [810, None, None]),
        ("Length", ["81", "76.5"], "length_mm", [810, 765]),
        ("Length (in)", ["30"], "length_mm", [762]),
        ("Snout to fork", ["900"], "length_type", ["FL"]),
        ("Standard length", ["900"], "length_type", ["other"]),
        ("Age", ["52", "62", "32", "4M", "RG"], "age", ["1.3", "1.4", "1.1", "x.4", ""]),
        ("Age", ["13", "03", "32", "1F", "R.3"], "age", ["1.3", "0.3", "3.2", "1.x", "R.3"]),
        ("Age", ["1.3", "1.4", "E3", "4", "NA"], "age_error", ["", "", "E3", "4", ""]),
        ("Ad fin present", ["Y", "N", "N/D"], "adipose_clipped", ["no", "yes", "unknown"]),
        ("Adipose", ["clipped", "intact"], "adipose_clipped", ["yes", "no"]),
        (
            "Species",
            ["King salmon", "420", "411", "Inconnu"],
            "species",
            ["chinook", "sockeye", "chinook", "other"],
        ),
        ("CWT code", ["04-34-00", "43401"], "tag_code", ["043400", "043401"]),
    ],
)
def test_codes_units_and_notations(header, written, name, values):
    assert column(with_values(header, *written), name) == values


def test_a_point_that_could_mark_thousands_is_asked_about():
    text = "Date;Count\n2013-06-14;1.200\n2013-06-15;35\n"
    with pytest.raises(Unanswered, match="Give --point"):
        read(text, "count")
    assert column(read(text, "count", point="thousands"), "count") == [1200, 35]


def test_ages_can_change_notation_from_year_to_year():
    text = "Date,Age\n2011-06-14,52\n2011-06-14,32\n2012-06-14,13\n2012-06-14,32\n"
    assert column(read(text), "age", "age_written") == [
        ("1.3", "52"),
        ("1.1", "32"),
        ("1.3", "13"),
        ("3.2", "32"),
    ]


def test_an_impossible_value_is_kept_as_written_and_named():
    document = with_values("Length,Sex,Vial", "800,F,A1", "790,X,", "85,M,")
    assert column(document, "as_written") == [None, {"sex": "X"}, {"length_mm": "85"}]
    assert column(document, "extra") == [{"Vial": "A1"}, None, None]
    assert "row 4, Length: 85 mm is too short" in said(document)


def test_dates_that_are_written_once_a_day_carry_down_and_identical_rows_are_different_fish():
    document = read("Date,Sex\n2013-06-14,F\n,F\n,F\n2013-06-15,M\n,M\n")
    assert column(document, "date") == ["2013-06-14"] * 3 + ["2013-06-15"] * 2


@pytest.mark.parametrize("total", ["Total,30", ",30", "Week 24,30", "2013-06-15,30,Weekly total"])
def test_a_subtotal_is_not_counted(total):
    document = read(
        f"Date,Count,Crew\n2013-06-14,10,A\n2013-06-15,20,A\n{total}\n2013-06-16,\n", "count"
    )
    assert column(document, "count", "observed") == [(10, "yes"), (20, "yes"), (None, "no")]
    assert "Skipped 1 subtotal row: row 4" in said(document)


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        (
            "Date,Chinook,Chinook cum.,Chum\n2013-06-14,3,3,4\n",
            ["species", "count"],
            [("chinook", 3), ("chum", 4)],
        ),
        (
            "Date,Large,Jacks,Total\n2013-06-14,3,4,7\n",
            ["size_class", "count"],
            [("large", 3), ("jacks", 4)],
        ),
        ("Day,2011,2012\n14-Jun,3,4\n", ["date", "count"], [("2011-06-14", 3), ("2012-06-14", 4)]),
        ("Date,0:00,1:00,2:00,3:00\n2013-06-14,3,,-1,0\n", ["count"], [2]),
        (
            json.dumps(
                {"COLUMNS": ["COUNTDATE", "FISHCOUNT"], "DATA": [["June, 14 2013 00:00:00", 1200]]}
            ),
            ["count"],
            [1200],
        ),
        ('Date,Daily,Cumulative\n2013-06-14,"1,200","5,000"\n', ["count"], [1200]),
    ],
)
def test_counts_in_other_layouts(text, names, rows):
    assert column(read(text, "count"), *names) == rows


def test_a_workbook_keeps_zeros_that_are_only_a_format_and_shows_its_error_cells():
    rows = {
        2: ["", "Date", "Tag", "Head #", "Length"],
        3: ["", DAY, (7, '"K"0000'), (451, "000000"), 800],
    }
    document = read(workbook(Fish=rows | {4: ["", DAY, (8, '"K"0000'), "", "#DIV/0!"]}))
    assert column(document, "tag_applied", "head_number") == [("K0007", "000451"), ("K0008", "")]
    assert "row 5, Length: “#DIV/0!” is not a number" in said(document)


def test_each_wheels_sheet_is_read_under_its_two_row_header_and_a_repeat_is_not():
    header = [["", "Fork", "Adipose clipped"], ["Date", "Length", "Yes/No"]]
    north, south = ([[DAY, first + n, "no"] for n in range(4)] for first in (700, 800))
    document = read(
        workbook(
            Notes=[["Read me"]], North=header + north, South=header + south, Copy=header + north
        )
    )
    assert column(document, "length_mm") == [700, 701, 702, 703, 800, 801, 802, 803]
    assert set(column(document, "length_type", "adipose_clipped")) == {("FL", "no")}
    assert "Worksheet Copy repeats worksheet North" in said(document)


def test_a_column_can_be_told_its_meaning():
    text = "Date,Sex,Body\n2013-06-14,F,800\n"
    told = {"column:Body": "poh_mm", "column:Sex": "keep"}
    assert column(read(text, **told), "length_mm", "length_type", "extra") == [
        (800, "POH", {"Sex": "F"})
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "It is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r" + bytes(range(129, 145)), "not text that can be read"),
        (workbook(Fish=[["Date"]])[:900], "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read as a workbook"),
        (b'{"COLUMNS": 3}', "neither COLUMNS and DATA"),
        (b"Sex,Length\nF,800\n", "no column of dates"),
        (b'Date,Sex\n2013-06-14,"F\n', "row 2: It cannot be read as CSV"),
        (b"Date,Sex\n", "no rows of this form"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_read_says_why(data, message):
    with pytest.raises(Refused, match=message):
        read(data)


def test_the_limits_refuse_a_file_with_their_numbers(monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**21))
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2**20)
    monkeypatch.setattr(limits, "MOST_ROWS", 100)
    for data, message in (
        (bytes(limits.MOST_BYTES + 1), "at most 50 MB"),
        (packed.getvalue(), "unpacks to at most 1 MB"),
        (workbook(Fish={0: ["Date", "Sex"], 1_000_000: [None] * 9000 + [1]}), "stray value"),
        ("Date,Sex\n" + "2013-06-14,F\n" * 101, "at most 100 rows"),
    ):
        with pytest.raises(TooLarge, match=message):
            read(data)


HEADERS = (
    "Date Year Month Sex Length MEF Age Count Chinook 2011 1 2 Tag Species Time Card Scale "
    "Head Catch Adipose"
).split()
CELLS = [
    "",
    "2013-06-14",
    "6/7",
    "31-Feb",
    "0",
    "-3",
    "1.5",
    "800",
    "52",
    "F",
    "Total",
    "NA",
    "é{0}",
    "1e999",
    "²",
]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(list(TARGETS)),
    st.lists(st.sampled_from(HEADERS), min_size=1, max_size=6),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=8), max_size=5),
)
def test_any_table_gives_rows_or_a_refusal(form, headers, rows):
    text = "\n".join(
        ",".join(row) for row in [["Date", *headers], ["2013-06-14", *"1" * len(headers)], *rows]
    )
    try:
        document = read(text, form, year="2013", date_order="mdy")
    except Refused as refusal:
        assert refusal.problems
    else:
        assert json.loads(json.dumps(document, allow_nan=False))["rows"]


def test_hours_counted_are_read_as_people_write_them():
    text = (
        "Date,Count,Hours "
        "counted\n2013-06-01,5,8h\n2013-06-02,5,12:00\n2013-06-03,0,0\n2013-06-04,5,most"
    )
    rows = read(text, "count")["rows"]
    assert [row["minutes_counted"] for row in rows] == [480, 720, None, None]
    assert (rows[2]["count"], rows[2]["observed"]) == (None, "no")
    assert rows[3]["as_written"] == {"minutes_counted": "most"}
