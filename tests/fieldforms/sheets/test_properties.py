"""Properties of the parsers of ages, dates, lengths and the outbox file."""

import datetime as dt
import gzip
import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimation.core.ages import Age, read_age
from estimation.core.calendar import Calendar
from fieldforms.core.columns import Column
from fieldforms.core.problems import Refused
from fieldforms.core.values import BadValue, Context, parse
from fieldforms.files.outbox import read_outbox
from fieldforms.forms.catalogue import FORMS
from fieldforms.importing.cells.dates import split_date
from fieldforms.sheets.validation import clean_values
from tests.support.files import column, read

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)
NEAR_MISSES = st.text("0123456789./-:, eE+RrJuneMay٣²\x00", max_size=14) | st.text(max_size=8)
JSON = st.recursive(
    st.none() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["stock", "year", "sheet"]), inner)
    ),
)


@quick
@given(st.integers(0, 3), st.integers(0, 5))
def test_an_age_is_the_same_in_either_notation(freshwater, ocean):
    age = Age(freshwater, ocean)
    assert read_age(str(age)) == read_age(f"{age.total}{freshwater + 1}", "gilbert_rich") == age


@quick
@given(
    st.dates(dt.date(1950, 1, 1), dt.date(2049, 12, 31)),
    st.sampled_from(
        ["%Y-%m-%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%d-%b-%Y 00:00:00", "%m/%d/%Y", "%d.%m.%Y"]
    ),
)
def test_a_date_is_read_as_itself_or_is_known_to_be_open(day, style):
    parts = split_date(day.strftime(style))
    assert parts.year == day.year
    assert (parts.month, parts.day) == (day.month, day.day) or (
        parts.open and (parts.day, parts.month) == (day.month, day.day)
    )


@quick
@given(
    st.lists(st.integers(400, 1100), min_size=1, max_size=6),
    st.sampled_from([("mm", 1), ("cm", 10)]),
    st.sampled_from(".,"),
)
def test_a_length_comes_to_its_millimetres(lengths, unit, point):
    rows = "".join(f"2013-06-01;{mm / unit[1]:.1f}\n".replace(".", point) for mm in lengths)
    assert column(read(f"Date;MEF ({unit[0]})\n{rows}"), "length_mm") == lengths


@settings(quick, max_examples=300)
@given(NEAR_MISSES)
def test_any_text_is_a_value_in_range_or_a_plain_refusal(text):
    split_date(text)
    assert (age := read_age(text, "gilbert_rich")) is None or min(age.freshwater, age.ocean) >= 0
    for name, sound in (
        ("length_mm", lambda mm: 150 <= mm <= 1600),
        ("date", lambda day: day.year == 2013),
        ("age", lambda age: len(age) <= 3),
    ):
        with suppress(BadValue):
            value = parse(FORMS["asl"].columns[name], text, Context(Calendar(2013)))
            assert not value or sound(value)


@quick
@given(
    st.lists(
        st.fixed_dictionaries(
            {"stock": st.text(), "year": st.integers(), "sheet": st.dictionaries(st.text(), JSON)}
        ),
        max_size=3,
    ),
    st.data(),
)
def test_an_outbox_file_is_read_whole_or_refused(parcels, data):
    packed = gzip.compress(
        json.dumps({"format": "escapement-outbox", "version": 1, "sheets": parcels}).encode(),
        mtime=0,
    )
    whole = read_outbox(packed)
    assert [one.sheet for one in whole] == [one["sheet"] for one in parcels]
    at = data.draw(st.integers(0, len(packed) - 1))
    for damaged in (packed[:at], packed[:at] + bytes([packed[at] ^ 16]) + packed[at + 1 :]):
        with suppress(Refused):
            assert read_outbox(damaged) == whole


@quick
@given(JSON)
def test_any_list_of_sheets_gives_parcels_or_a_refusal(sheets):
    with suppress(Refused):
        parcels = read_outbox(
            json.dumps({"format": "escapement-outbox", "version": 1, "sheets": sheets}).encode()
        )
        assert all(isinstance(one.sheet, dict) for one in parcels)


def test_the_same_text_in_two_fields_is_checked_against_each_range():
    columns = {
        "smolt": Column(kind="number", label="Smolt", minimum=0, maximum=1e9),
        "confidence": Column(kind="number", label="Confidence", minimum=0, maximum=1),
    }
    with pytest.raises(Refused) as refusal:
        clean_values(columns, {"smolt": "5000", "confidence": "5000"})
    assert [one.field for one in refusal.value.problems] == ["confidence"]
