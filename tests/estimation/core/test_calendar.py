import datetime as dt
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from estimation.core.calendar import Calendar, stat_week
from estimation.projection.timing import RunTiming

YUBA = Calendar(2012, dt.date(2012, 3, 1))
STARTS = st.dates(dt.date(1999, 1, 1), dt.date(2030, 12, 31))


def test_a_week_that_spans_new_year_is_one_week_and_is_week_1():
    week = YUBA.serial_week(dt.date(2012, 12, 30))
    assert week == YUBA.serial_week(dt.date(2013, 1, 5)) == 53
    assert [YUBA.stat_week(n) for n in (52, 53, 54)] == [52, 1, 2]
    assert Calendar(2012).stat_week(53) == 53


def test_a_number_that_comes_twice_is_told_apart_by_its_serial_number():
    assert (YUBA.weeks[0], YUBA.weeks[-1], YUBA.stat_week(61)) == (9, 61, 9)
    assert [YUBA.serial_for(n) for n in (9, 61, 3, 30)] == [9, 61, 55, 30]


def test_29_february():
    assert replace(YUBA, year=2011, starts_on=dt.date(2011, 3, 1)).last == dt.date(2012, 2, 29)
    leap = Calendar(2012, dt.date(2012, 2, 29))
    assert (leap.last, leap.start_of(2013)) == (dt.date(2013, 2, 28), dt.date(2013, 3, 1))
    assert [leap.year_of(dt.date(2016, 2, day)) for day in (28, 29)] == [2015, 2016]
    timing = RunTiming(
        [(dt.date(2011, 3, 5), 30), (dt.date(2012, 2, 29), 10)], year=2012, starts_on=YUBA.first
    )
    assert timing.passed_by(dt.date(2013, 2, 27)) == {2011: 30}
    assert timing.passed_by(YUBA.last) == {2011: 40}


def test_a_season_can_be_named_for_the_year_in_which_it_ends():
    steelhead = Calendar(2013, dt.date(2012, 7, 1))
    assert [steelhead.year_of(dt.date(2012, month, 1)) for month in (6, 7)] == [2012, 2013]
    assert [steelhead.year_for(month, 1, 2013) for month in (6, 7)] == [2013, 2012]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(STARTS)
def test_every_day_is_in_one_run_year_and_one_week(start):
    calendar = Calendar(start.year, start)
    days = [start + dt.timedelta(n) for n in range(-1, 367)]
    inside = [day for day in days if day in calendar]
    assert inside == [day for day in days if calendar.year_of(day) == start.year]
    numbers = list(map(calendar.day_number, inside))
    assert numbers == sorted(set(numbers)) and len(inside) in (365, 366)
    for day in inside:
        week = calendar.serial_week(day)
        assert week in calendar.weeks and 0 <= (calendar.week_end(week) - day).days < 7
        if not (day.month == 12 and day.day > 25):
            assert calendar.stat_week(week) == stat_week(day)
