"""Tallies held against their site's other days, and against the other forms."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from estimation import outliers
from estimation.ledger import UPRIVER, Item
from estimation.observations import Role
from estimation.weeks import day_name
from fieldforms.accounting import TALLIED, TRACED
from fieldforms.accounting.summary import held_by
from fieldforms.checks.base import MARKING, Evidence, Mend, Slip, slip_on
from fieldforms.checks.stakes import Stake
from fieldforms.rows import Row, grouped, site_day

DROPPED_DIGIT = 6  # high water stops a trap, so a low day must be this many times under
ALIKE_BY_CHANCE = 10  # under this many fish, two rows can well be the same


def check_tallies(evidence: Evidence) -> Iterator[Slip]:
    tallies = evidence.managed("tally")
    for rows in grouped(tallies, lambda row: row["site"]).values():
        yield from _odd_days(evidence, rows)
    yield from _twice(evidence, evidence.accounts.used("tally"))
    yield from _also_on_fish_rows(evidence, tallies)
    yield from _never_passed(evidence)
    for row in tallies:
        if (row["harvested_se"] or 0) > max(2 * (row["harvested"] or 0), ALIKE_BY_CHANCE):
            yield slip_on(
                [row],
                "unlikely_tally",
                f"The harvest {evidence.where(row)} is {row['harvested'] or 0:,}, with a standard "
                f"error of {row['harvested_se']:,.0f}. That may be a variance, or the harvest.",
                "Both count as they stand.",
                about=[row["harvested"], row["harvested_se"]],
                fields=["harvested", "harvested_se"],
                stake=Stake(fish=row["harvested_se"]),
            )


def _odd_days(evidence: Evidence, tallies: list[Row]) -> Iterator[Slip]:
    """A fishery's catch falls whenever it closes, so only its high days are in doubt."""
    days = grouped(sorted(tallies, key=lambda row: row["date"]), lambda row: row["date"])
    for name in ("harvested", "marked"):
        totals = [(day, float(sum(row[name] or 0 for row in rows))) for day, rows in days.items()]
        if name == "harvested":
            totals = [one for one in totals if one[1]]
        elif evidence.accounts.role(tallies[0]) not in MARKING:
            continue
        for day in outliers.odd_days(totals):
            high, gap = day.fish > day.usual, day.fish - day.usual
            if high or (name == "marked" and day.fish < min(day.beside) / DROPPED_DIGIT):
                rows = days[day.date]
                yield slip_on(
                    rows,
                    "unlikely_tally",
                    f"The tally of {day.fish:,.0f} fish {name} {evidence.where(rows[0])} is "
                    f"unusually {'high' if high else 'low'}. The tallies beside it average "
                    f"{day.usual:,.0f}.",
                    "It counts as it stands.",
                    about=[name, day.fish],
                    fields=[name],
                    stake=Stake(marked=gap) if name == "marked" else Stake(fish=gap),
                )


def _twice(evidence: Evidence, tallies: list[Row]) -> Iterator[Slip]:
    """A day on which every tally that is large enough to tell stands twice."""

    def said(row: Row) -> tuple[object, ...]:
        return tuple(str(row[name]) for name in (*TALLIED, "class", "marked_on", "extra"))

    for rows in grouped(tallies, site_day).values():
        for first, *again in grouped(rows, said).values():
            if again and max(first[name] or 0 for name in TALLIED) >= ALIKE_BY_CHANCE:
                yield slip_on(
                    [first, *again],
                    "entered_twice",
                    f"The tally {evidence.where(first)} has {held_by([first])}, and "
                    "the same again. It may have been entered twice.",
                    "Both count, since a day's tallies add up.",
                    fields=[name for name in TALLIED if first[name]],
                    mends=[Mend("Void the repeat", again[0], {"voided": True}, again[1:])],
                    stake=evidence.stake_of(again),
                )


def _also_on_fish_rows(evidence: Evidence, tallies: list[Row]) -> Iterator[Slip]:
    fish = grouped(evidence.managed(*TRACED), site_day)
    for day, rows in grouped(tallies, site_day).items():
        own = fish.get(day, [])
        on_rows = {"marked": sum(bool(row.get("tag_applied")) for row in own), "examined": len(own)}
        for name, number in on_rows.items():
            if number >= ALIKE_BY_CHANCE / 2 and number == sum(row[name] or 0 for row in rows):
                yield slip_on(
                    rows,
                    "entered_twice",
                    f"The tally {evidence.where(rows[0])} gives {number:,} fish {name}, and just "
                    "as many have rows of their own. They may have been entered twice.",
                    "Both count, since a tally is for fish that are on no other form.",
                    about=[name, number],
                    fields=[name],
                    stake=evidence.stake_of(row | {"harvested": 0} for row in rows),
                )
                break


def _never_passed(evidence: Evidence) -> Iterator[Slip]:
    """The first day by which more fish were taken or handled than the counts had let by."""
    daily: Counter = Counter()
    for days in evidence.passage.values():
        daily.update({day.date: day.fish for day in days})
    if not daily:
        return
    accounts, dates = evidence.accounts, sorted(daily)
    passed = dict(zip(dates, accumulate(daily[date] for date in dates), strict=True))
    above = (r for r in evidence.managed("tally", *TRACED) if accounts.role(r) in UPRIVER)
    for date, rows in sorted(grouped(above, lambda row: row["date"]).items()):
        if date > dates[-1] and not evidence.finished:
            return  # its counts may be still to come
        totals = evidence.ledger.through(date)
        so_far = max([0, *(fish for day, fish in passed.items() if day <= date)])
        numbers = {
            "harvested or removed": totals.taken_at(totals.codes(UPRIVER)).fish,
            "sampled at the counting site": totals.of(Item.EXAMINED, [Role.COUNTING]),
        }
        what, fish = max(numbers.items(), key=lambda one: one[1])
        if fish > so_far + ALIKE_BY_CHANCE:
            yield slip_on(
                rows,
                "never_passed",
                f"By {day_name(date)}, {fish:,.0f} fish had been {what}, but only {so_far:,.0f} "
                "had passed the count. Fish cannot be caught that never passed.",
                "Every inriver fishery is taken to be above the count. One that is below it "
                "should have the role of marine fishery.",
                about=[what, round(fish)],
                fields=["harvested", "date"],
                stake=Stake(fish=fish - so_far),
            )
            return
