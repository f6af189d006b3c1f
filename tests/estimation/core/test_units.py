"""Weeks, sizes, ages and tags."""

import datetime as dt

import pytest

from estimation.core.ages import read_age
from estimation.core.calendar import stat_week, week_end
from estimation.core.sizes import Conversion, SizeClasses
from estimation.core.tags import near_misses, next_in_series, series_bounds

TAKU = SizeClasses(
    {"small": 0, "medium": 401, "large": 660},
    {"small": 0, "medium": 340, "large": 571},
    {"POH": Conversion(20, 1.1)},
)


@pytest.mark.parametrize(
    ("day", "week"),
    [
        ("2000-07-01", 27),
        ("2000-07-02", 28),
        ("2017-07-01", 26),
        ("2000-01-01", 1),
        ("2000-12-31", 54),
    ],
)
def test_statistical_weeks_are_the_agencies(day, week):
    assert stat_week(dt.date.fromisoformat(day)) == week


@pytest.mark.parametrize("year", range(2010, 2017))
def test_a_week_ends_on_its_saturday(year):
    saturday = week_end(year, 22)
    assert saturday.weekday() == 5
    assert [stat_week(saturday + dt.timedelta(n)) for n in (-7, -6, 0, 1)] == [21, 22, 22, 23]


@pytest.mark.parametrize(
    ("fish", "size"),
    [
        ((400,), "small"),
        ((401,), "medium"),
        ((659.5,), "medium"),
        ((660,), "large"),
        ((575, "CAF"), "large"),
        ((570, "CAF"), "medium"),
        ((600, "POH"), "large"),
        ((900, "FL"), None),
        ((900, "FL", "large"), "large"),
        ((500, "MEF", "large"), "medium"),
        ((None, "MEF", "large"), "large"),
        ((None,), None),
    ],
)
def test_size_class(fish, size):
    assert TAKU.classify(*fish) == size


def test_ages_in_both_notations():
    assert str(read_age("52", "gilbert_rich")) == str(read_age("13", "european")) == "1.3"
    assert (read_age("1.3").total, read_age("1.3").brood_year(2013)) == (5, 2008)
    assert [read_age("R.3"), read_age("32"), read_age("25", "gilbert_rich")] == [None] * 3


@pytest.mark.parametrize("slip", ["K10243", "K10235", "K1O234", "K1023", "K102344", "KIO234"])
def test_near_misses_are_one_slip_away(slip):
    assert near_misses(slip, {"K10234", "K55555"}) == ["K10234"]


def test_two_slips_are_no_near_miss():
    assert near_misses("K10399", {"K10234"}) == []


def test_series_keep_their_leading_zeros():
    assert [next_in_series(tag) for tag in ("K0199", "009", "lost")] == ["K0200", "010", ""]
    assert series_bounds("k 0100", "K0200") == ("K", 100, 200)
    assert series_bounds("K0100", "Y0200") is None
