"""Invented files that are not one plain table, or that say more than their columns do."""

import pytest

from fieldforms.importing.job import Unanswered
from tests.support.files import column, read, said
from tests.support.workbooks import workbook

DAYS = ["2013-06-14", "2013-06-15", "2013-06-16", "2013-06-17"]


def table(text):
    """Rows are parted by bars, and D1 to D4 are days."""
    for number, day in enumerate(DAYS, start=1):
        text = text.replace(f"D{number}", day)
    return text.replace("|", "\n")


@pytest.mark.parametrize(
    ("form", "text", "names", "rows"),
    [
        (
            "asl",
            "Chinook,|Date,Sex|D1,F|Sockeye,|Date,Sex|D1,M",
            "species sex",
            [("chinook", "F"), ("sockeye", "M")],
        ),
        (
            "asl",
            "King Salmon River coho|Snout to fork|Date,Length|D1,600",
            "species length_type",
            [("coho", "FL")],
        ),
        (
            "asl",
            "Date: D1,|Sex,MEF|F,800|Date: D2,|M,700",
            "date sex",
            [(DAYS[0], "F"), (DAYS[1], "M")],
        ),
        (
            "asl",
            "Date,MEF,POH|D1,800,700|Date,POH,MEF|D2,600,690",
            "length_mm poh_mm",
            [(800, 700), (690, 600)],
        ),
        ("asl", 'Date,Card,Sex|D1,007,F|"""","""",M', "date scale_card", [(DAYS[0], "007")] * 2),
        (
            "asl",
            "Date,Sex,Tag,Recap?|D1,F,K1,N|D2,F,K1,Y",
            "tag_applied tag_found",
            [("K1", ""), ("", "K1")],
        ),
        ("asl", "Date,Sex,Tag|D1,F,K1|D1,F,no tag|D1,F,0", "tag_found", ["K1", "", ""]),
        ("asl", "Date,Age|D1,5.2|D1,3.2", "age", ["1.3", "1.1"]),
        ("asl", "Date,Total age,Ocean age|D1,5,3", "age", ["1.3"]),
        ("asl", "Date,Adipose (1=present 2=absent)|D1,1|D1,2", "adipose_clipped", ["no", "yes"]),
        ("asl", "Date,Sex,MEF|D1,F,80|D1,F,81|D2,F,790|,,800", "length_mm", [800, 810, 790]),
        (
            "fishery_sample",
            "Date sampled,Catch date,Sex|D2,D1,F",
            "date sampled_on",
            [(DAYS[0], DAYS[1])],
        ),
        ("count", "Date,Today,Total|D1,5,5|D2,3,8", "count", [5, 3]),
        ("count", "Date,Chinook to date|D1,5|D2,8", "count", [5, 3]),
        ("count", "Date,Direction,Count|D1,Up,40|D1,Down,5", "count", [40, -5]),
        ("count", "Date,Count,,Date,Count|D1,4,,D3,2", "date count", [(DAYS[0], 4), (DAYS[2], 2)]),
        (
            "count",
            "Date,Chinook,Jacks,Coho,Jacks|D1,20,2,9,1",
            "species",
            ["chinook"] * 2 + ["coho"] * 2,
        ),
        ("count", "Date,Chinook male,Chinook female,Chinook|D1,2,3,5", "count", [2, 3]),
        (
            "count",
            "Date,Observed,Estimated,Passage|D1,40,0,40|D2,10,35,45",
            "observed",
            ["yes", "no"],
        ),
        ("count", "Date,Count,Hours counted|D1,12,8", "count minutes_counted", [(12, 480)]),
        (
            "count",
            "Date,Expanded count,Hours counted|D1,36,8",
            "count minutes_counted",
            [(36, None)],
        ),
        (
            "timing",
            ",2011,,2012,|Date,Daily,Cum,Daily,Cum|14-Jun,3,3,4,4",
            "date passage",
            [("2011-06-14", 3), ("2012-06-14", 4)],
        ),
        (
            "fishwheel",
            ",Wheel 1,,Wheel 2,|Date,Hours,Chinook,Hours,Chinook|D1,24,3,6:30,4",
            "wheel hours_turning caught",
            [("Wheel 1", 24, 3), ("Wheel 2", 6.5, 4)],
        ),
        (
            "tally",
            "Date,Large harvested,Large recaps,Small harvested,Small recaps|D1,9,2,5,0",
            "size_class harvested",
            [("large", 9), ("small", 5)],
        ),
        (
            "tally",
            "Date,Tagged,Unmarked,Marked|D1,1,47,3",
            "marked examined recaptured",
            [(1, 50, 3)],
        ),
        ("survey", "Date,Large,Jacks|D1,320,12", "count", [320]),
    ],
)
def test_layouts(form, text, names, rows):
    assert column(read(table(text), form), *names.split()) == rows


def test_a_sheet_named_for_a_species_gives_its_rows_that_species():
    kings, reds = ([["Date", "Count"], [DAYS[0], number]] for number in (3, 90))
    document = read(workbook(Kings=kings, Reds=reds), "count")
    assert column(document, "species", "count") == [("chinook", 3), ("sockeye", 90)]
    assert "The species was taken from" in said(document)


@pytest.mark.parametrize(
    ("text", "option", "answer", "name", "values"),
    [
        ("Date,Total|D1,2|D2,5|D3,9|D4,20", "counts", "cumulative", "count", [2, 3, 4, 11]),
        ("Date,Count|13-06-14,2|13-06-15,1", "date_order", "ymd", "date", DAYS[:2]),
        (
            "Date,Count|2013-12-06,2|14/06/2013,1",
            "date_cells",
            "swap",
            "date",
            ["2013-06-12", DAYS[0]],
        ),
    ],
)
def test_what_could_be_read_two_ways_is_asked(text, option, answer, name, values):
    with pytest.raises(Unanswered, match=f"Give --{option.replace('_', '-')} "):
        read(table(text), "count")
    assert column(read(table(text), "count", **{option: answer}), name) == values
