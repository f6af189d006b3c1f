"""Tallies compared with their site's other days, and with the other forms."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from estimation.core import outliers
from estimation.core.calendar import day_name, saturday_of
from estimation.core.outliers import Days
from estimation.season.ledger import UPRIVER, Item
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.accounts import TALLIED, TRACED
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.accounting.summary import held_by
from fieldforms.checks.base import MARKING, Correction, DraftFinding, Evidence, finding_on
from fieldforms.checks.counts.passage import span, told

DROPPED_DIGIT = 7  # high water stops a trap, so a low day must be this many times under
AT_THE_PEAK = 0.6
ALIKE_BY_CHANCE = 10  # under this many fish, two rows can well be the same


def check_tallies(evidence: Evidence) -> Iterator[DraftFinding]:
    tallies = evidence.managed("tally")
    for rows in grouped(evidence.accounts.used("tally"), lambda row: row["site"]).values():
        yield from _daily_totals(evidence, rows)
    yield from _twice(evidence, evidence.accounts.used("tally"))
    yield from _also_on_fish_rows(evidence, tallies)
    yield from _never_passed(evidence)
    for row in tallies:
        if (row["harvested_se"] or 0) > max(2 * (row["harvested"] or 0), ALIKE_BY_CHANCE):
            yield finding_on(
                [row],
                "unlikely_tally",
                f"The harvest {evidence.where(row)} is {row['harvested'] or 0:,}, with a standard "
                f"error of {row['harvested_se']:,.0f}. That may be a variance, or the harvest.",
                "Both count as they stand.",
                about=[row["harvested"], row["harvested_se"]],
                fields=["harvested", "harvested_se"],
                stake=Stake(fish=row["harvested_se"]),
            )


def _daily_totals(evidence: Evidence, tallies: list[Row]) -> Iterator[DraftFinding]:
    """Checks one site's daily totals. A day with only another size class counts as zero."""
    days = grouped(sorted(tallies, key=lambda row: row["date"]), lambda row: row["date"])
    ended = evidence.finished
    marks_here = evidence.accounts.role(tallies[0]) in MARKING
    for name in ("harvested", "marked") if marks_here else ("harvested",):
        totals = [
            (day, float(sum(r[name] or 0 for r in rows if r["class"] == evidence.data.size_class)))
            for day, rows in days.items()
        ]
        if name == "harvested":  # a catch falls whenever the fishery closes
            totals = [one for one in totals if one[1]]
        for kind, its, words, fish in _troubles(totals, marks=name == "marked", ended=ended):
            yield finding_on(
                [row for day, _ in its for row in days[day]],
                kind,
                f"The tally of fish {name} at {evidence.site_names[tallies[0]['site']]} {words}",
                "The tallies count as they stand, and are added.",
                about=[name, *(total for _, total in its[:1])],
                fields=[name],
                stake=Stake(marked=fish) if name == "marked" else Stake(fish=fish),
            )


def _troubles(totals: Days, *, marks: bool, ended: bool) -> Iterator[tuple[str, Days, str, float]]:
    """Faults in a site's daily totals, each as its kind, days, wording and fish in doubt."""
    if not totals:
        return
    for odd in outliers.odd_days(totals):
        dropped = max(fish for _, fish in odd.days) < min(odd.beside) / DROPPED_DIGIT
        if odd.excess > 0 or (marks and dropped):
            yield "unlikely_tally", odd.days, told(odd), odd.excess
    if days := outliers.running_total(totals):
        words = f"never falls from {span(days)}. They look like cumulative totals, not daily ones."
        yield "running_total", days, words, sum(fish for _, fish in days[:-1])
    elif marks and ended and len(totals) >= outliers.LEAST_DAYS:
        (day, last), daily = totals[-1], (totals[-1][0] - totals[0][0]).days < 2 * len(totals)
        at_the_peak = last >= AT_THE_PEAK * max(n for _, n in totals) >= ALIKE_BY_CHANCE
        if daily and last > 2 * totals[0][1] and at_the_peak:
            words = (
                f"ends on {day_name(day)}, near its peak, with {last:,.0f}. Sheets may be missing."
            )
            yield "run_cut_off", totals[-1:], words, last * 7 / 2


def _twice(evidence: Evidence, tallies: list[Row]) -> Iterator[DraftFinding]:
    """Identical tallies on one day, too large to be alike by chance."""

    def said(row: Row) -> tuple[object, ...]:
        return tuple(str(row[name]) for name in (*TALLIED, "class", "marked_on", "extra"))

    for rows in grouped(tallies, site_day).values():
        for first, *again in grouped(rows, said).values():
            if again and max(first[name] or 0 for name in TALLIED) >= ALIKE_BY_CHANCE:
                void = Correction("Void the repeat", again[0], {"voided": True}, again[1:])
                yield finding_on(
                    [first, *again],
                    "entered_twice",
                    f"The tally {evidence.where(first)} has {held_by([first])}, and "
                    "the same again. It may have been entered twice.",
                    "Both count, since a day's tallies add up.",
                    fields=[name for name in TALLIED if first[name]],
                    corrections=[void],
                    stake=evidence.stake_of(again),
                )


def _also_on_fish_rows(evidence: Evidence, tallies: list[Row]) -> Iterator[DraftFinding]:
    """A tally that is the total of its site's fish rows, for its day, its week or the season."""
    fish = grouped(evidence.managed(*TRACED), lambda row: row["site"])
    for (site, day), rows in grouped(tallies, site_day).items():
        if not (every := fish.get(site)) or not any(r["marked"] or r["examined"] for r in rows):
            continue
        spans = {
            "that day": [row for row in every if row["date"] == day],
            "that week": [row for row in every if saturday_of(row["date"]) == saturday_of(day)],
            "in the season": every,
        }
        totals = (
            (name, when, sum(bool(row.get("tag_applied")) or name == "examined" for row in own))
            for when, own in spans.items()
            for name in ("marked", "examined")
        )
        for name, when, number in totals:
            if number >= ALIKE_BY_CHANCE / 2 and number == sum(row[name] or 0 for row in rows):
                yield finding_on(
                    rows,
                    "entered_twice",
                    f"The tally {evidence.where(rows[0])} gives {number:,} fish {name}, and just "
                    f"as many have rows of their own {when}. They may have been entered twice.",
                    "Both count, since a tally is for fish that are on no other form.",
                    about=[name, number],
                    fields=[name],
                    stake=evidence.stake_of(row | {"harvested": 0} for row in rows),
                )
                break


def _never_passed(evidence: Evidence) -> Iterator[DraftFinding]:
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
            yield finding_on(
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
