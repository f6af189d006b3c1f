"""Statistical weeks: Sunday to Saturday, with week 1 ending on the year's first Saturday."""

from datetime import date, timedelta
from functools import lru_cache

SATURDAY = 5


@lru_cache(4096)
def week_end(year: int, week: int) -> date:
    """The Saturday of a week. The last week of a year can end in January."""
    new_year = date(year, 1, 1)
    return new_year + timedelta(days=(SATURDAY - new_year.weekday()) % 7 + 7 * (week - 1))


@lru_cache(4096)
def stat_week(day: date) -> int:
    """The statistical week of a date. These are not ISO weeks."""
    return ((day - week_end(day.year, 1)).days + 6) // 7 + 1


def day_name(day: date) -> str:
    """`1 June`, for use in a sentence."""
    return f"{day.day} {day:%B}"
