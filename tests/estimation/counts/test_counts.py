import datetime as dt

import pytest

from estimation.core.quantities import NoEstimate
from estimation.counts.daily import counted_passage
from estimation.season.observations import Count


def count(day, fish, size_class="all", **more):
    return Count(site="weir", date=dt.date(2019, 7, day), size_class=size_class, fish=fish, **more)


def test_a_whole_count_has_no_error():
    total = counted_passage([count(1, 10), count(2, 0), count(2, 5)], "all").total
    assert (total.estimate, total.se, total.lower, total.upper) == (15, 0, 15, 15)


@pytest.mark.parametrize(
    "missed", [[], [count(2, None, observed=False)], [count(2, 0, observed=False)]]
)
def test_missed_days_are_filled_on_a_line_and_shown_as_filled(missed):
    passage = counted_passage([count(1, 10), *missed, count(4, 40)], "all")
    assert [(day.fish, day.basis) for day in passage.days] == [
        (10, "counted"),
        (20, "filled"),
        (30, "filled"),
        (40, "counted"),
    ]
    assert 50 <= passage.total.lower < passage.total.estimate == 100


def test_a_counted_zero_is_not_filled():
    assert counted_passage([count(1, 10), count(2, 0), count(3, 10)], "all").total.estimate == 20


def test_twenty_minutes_an_hour_are_expanded_threefold():
    hours = [count(1, hour % 3, minutes=20, time=dt.time(hour)) for hour in range(24)]
    passage = counted_passage(hours, "all")
    assert (passage.total.estimate, passage.days[0].basis) == (72, "expanded")
    assert passage.total.se > 0


def test_a_day_with_only_another_class_is_a_zero():
    days = [count(1, 10, "large"), count(2, 7, "small"), count(3, 10, "large")]
    assert counted_passage(days, "large").total.estimate == 20


def test_no_counted_day_gives_a_reason():
    with pytest.raises(NoEstimate, match="no day has been counted"):
        counted_passage([count(1, None, observed=False)], "all")
