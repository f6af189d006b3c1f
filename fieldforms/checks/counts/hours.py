"""Counts of part of a day, whose expansion rests on the minutes and hours that they give."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from statistics import median

from estimation.counts.daily import MINUTES_A_DAY
from estimation.season.passage import DailyPassage
from estimation.season.stakes import Stake
from fieldforms.accounting.rows import Row
from fieldforms.checks.base import DraftFinding, Evidence, finding_on

MOSTLY, LEAST_DAYS, LEAST_PERIODS = 0.8, 4, 4
MANY_ONES = 0.15  # of the periods, at which some would have had no fish at all
NOTABLE = 0.15  # of a day's passage
Days = list[tuple[DailyPassage, list[Row]]]


def check_hours(evidence: Evidence) -> Iterator[DraftFinding]:
    """Today's count may be under way, and is not judged."""
    rows_on, today = evidence.counts_on, evidence.accounts.today
    for site, every in evidence.passage.items():
        counted = (day for day in every if day.basis != "filled" and day.date < today)
        days = [(day, rows) for day in counted if (rows := rows_on.get((site, day.date)))]
        if len(days) >= LEAST_DAYS:
            found = [*_zeros_left_out(evidence, days)] or [*_odd_minutes(evidence, days)]
            yield from found or _hours_missed(evidence, days)


def _minutes(day: DailyPassage) -> float:
    return MINUTES_A_DAY / (1 + day.unwatched)


def _odd_minutes(evidence: Evidence, days: Days) -> Iterator[DraftFinding]:
    """Minutes counted that are far from the site's usual, as when given in hours or left off."""
    usual = median(_minutes(day) for day, _ in days)
    odd = [(day, rows) for day, rows in days if not usual / 2 <= _minutes(day) <= usual * 2]
    for day, rows in odd if len(odd) <= (1 - MOSTLY) * len(days) + 1e-9 else ():
        shorter = len(rows) < median(len(its) for _, its in days) / 2  # and so rightly expanded
        if not shorter:
            yield finding_on(
                rows,
                "odd_minutes",
                f"The count {evidence.where(rows[0])} is for {_minutes(day):,.0f} minutes, and "
                f"most of that site's days are for {usual:,.0f}.",
                f"Its {day.seen:,.0f} fish are taken as {day.fish:,.0f} for the day.",
                about=[_minutes(day)],
                fields=["minutes_counted", "count"],
                stake=Stake(fish=day.fish - day.seen * MINUTES_A_DAY / usual),
            )


def _zeros_left_out(evidence: Evidence, days: Days) -> Iterator[DraftFinding]:
    timed = [row for _, rows in days for row in rows if row["time"] and row["minutes_counted"]]
    counts, most = Counter(row["count"] for row in timed), max(_minutes(day) for day, _ in days)
    uneven = min(_minutes(day) for day, _ in days) < most / 2
    if uneven and not counts[0] and counts[1] > max(LEAST_PERIODS, MANY_ONES * len(timed)):
        yield finding_on(
            timed,
            "hours_missed",
            f"No period at {evidence.site_names[timed[0]['site']]} has a count of 0, though "
            f"{counts[1]:,} have 1. Periods with no fish may have been left off the sheets.",
            "They are taken as not counted, and are expanded from the others. Enter each zero.",
            about=[timed[0]["site"]],
            by_rows=False,
            fields=["time", "count"],
            stake=Stake(fish=sum(day.fish - day.seen * MINUTES_A_DAY / most for day, _ in days)),
        )


def _hours_missed(evidence: Evidence, days: Days) -> Iterator[DraftFinding]:
    """A day that lacks hours in which the site's whole days have more fish, or fewer."""
    hours = [{row["time"].hour for row in rows if row["time"]} for _, rows in days]
    whole = max(hours, key=len)
    usual: Counter[int] = Counter()
    for (_, rows), own in zip(days, hours, strict=True):
        for row in rows if own == whole else ():
            usual.update({(row["time"] or dt.time()).hour: row["count"] or 0})
    if len(whole) < LEAST_PERIODS or hours.count(whole) < LEAST_DAYS - 1 or not usual.total():
        return
    for (day, rows), own in zip(days, hours, strict=True):
        if own and own < whole and day.basis == "expanded":
            share, of_time = sum(usual[h] for h in own) / usual.total(), len(own) / len(whole)
            if share and abs(of_time / share - 1) > NOTABLE:
                yield finding_on(
                    rows,
                    "hours_missed",
                    f"The count {evidence.where(rows[0])} covers {of_time:.0%} of the usual hours, "
                    f"which on whole days have {share:.0%} of the fish.",
                    f"It is expanded by its minutes, to {day.fish:,.0f}. By that pattern it would "
                    f"be {day.fish * of_time / share:,.0f}.",
                    fields=["time", "count"],
                    stake=Stake(fish=day.fish * (of_time / share - 1)),
                )
