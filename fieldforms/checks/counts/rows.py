"""Counts at a weir, tower or sonar whose rows clash, or that are not what they seem."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from estimation.core.calendar import day_name
from estimation.core.quantities import listed, plural
from estimation.season.passage import DailyPassage
from estimation.season.stakes import Stake
from fieldforms.accounting import reasons, repeats
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.accounting.summary import species_of
from fieldforms.checks.base import Correction, DraftFinding, Evidence, finding_on

RUN_IS_ON = 10  # fish a day, on each side of a day, from which a zero on it is unlikely


def check_counts(evidence: Evidence) -> Iterator[DraftFinding]:
    for rows in grouped(evidence.accounts.used("count"), lambda row: row["site"]).values():
        yield from _second_rows(evidence, rows)
    for days in evidence.passage.values():
        yield from _taken_as_zero(evidence, days)
        yield from _not_on_the_sheet(evidence, days)
        yield from _went_back(evidence, days)
    yield from _sites_added(evidence)


def _second_rows(evidence: Evidence, counts: list[Row]) -> Iterator[DraftFinding]:
    """Two different totals for one day or period: a recount, or more fish."""
    clashes = [] if repeats.rows_add(counts) else list(repeats.periods(counts).values())
    for rows in grouped(counts, lambda row: (row["date"], *repeats.kind_of(row))).values():
        whole = [row for row in rows if row["minutes_counted"] is None and row["time"] is None]
        whole = [row for row in whole if row["observed"] != "no" and row["count"]]
        parts = [row for row in rows if row["minutes_counted"] and row["count"]]
        if whole and parts:
            clashes.append([*whole, *parts])
    for rows in clashes:
        if len(rows) > 1:
            counts_given = [f"{row['count']:,}" for row in rows[:6]]
            rest = sorted(rows, key=lambda row: row["count"])[:-1]
            total = sum(row["count"] for row in rows)
            corrections = [
                Correction(f"Keep only the count of {row['count']:,}", other, {"voided": True})
                for row, other in ((rows, rows[::-1]) if len(rows) == 2 else ())
                if row["count"] != other["count"]
            ]
            yield finding_on(
                rows,
                "counted_twice",
                f"{len(rows)} rows give counts for the same time {evidence.where(rows[0])}: "
                f"{listed(counts_given)}. The same fish may be counted twice.",
                f"They are added, to {total:,}.",
                about=counts_given,
                fields=["count"],
                corrections=corrections,
                stake=evidence.stake_of(rest),
            )


def _taken_as_zero(evidence: Evidence, days: list[DailyPassage]) -> Iterator[DraftFinding]:
    """Days in the thick of the run on which only another species or size class was written down."""
    accounts, stock, rows_on = evidence.accounts, evidence.season.stock, evidence.counts_on
    written = [day for day in days if (day.site, day.date) in rows_on]
    species = (reasons.OTHER_SPECIES, reasons.OTHER_STOCK)
    of_others = [row for why in species for row in accounts.left_out("count", why)]
    others = grouped(
        [*of_others, *accounts.used("count")],
        lambda row: row["count"] and site_day(row),
    )
    ours_ever = any(row["site"] == days[0].site for row in accounts.used("count"))
    usual = {row["species"] for day in written for row in others.get((day.site, day.date), ())}
    for day in days:
        rows = others.get((day.site, day.date), [])
        if not rows or (day.site, day.date) in rows_on:
            continue
        before = [one for one in written if one.date < day.date][-1:]
        after = [one for one in written if one.date > day.date][:1]
        beside = [*before, *after]
        far = len(beside) == 1 and abs(beside[0].date - day.date).days > 1
        if far and any(not row["left_out"] or row["species"] in usual for row in rows):
            continue  # the run had not begun, or was over
        fish = sum(row["count"] for row in rows)
        expected = min((one.fish for one in beside), default=0 if ours_ever else fish)
        if expected < RUN_IS_ON:
            continue
        stray = [row for row in rows if row["left_out"]]
        entered = species_of(stray) if stray else listed(sorted({r["class"] or "" for r in rows}))
        name = stock.species.title() if stray else f"{evidence.data.size_class} fish"
        neighbours = f" The days beside it had {listed([f'{d.fish:,.0f}' for d in beside])}."
        field = "species" if stray else "size_class"
        value = stock.species if stray else evidence.data.size_class
        yield finding_on(
            rows,
            "other_species" if stray else "taken_as_zero",
            f"The count {evidence.where(rows[0])} has {plural(len(rows), 'row')} of {fish:,} "
            f"{entered}{' fish' * (not stray)}, and none of {name}.{neighbours * bool(beside)}",
            f"Those fish are left out, and {day_name(day.date)} is taken as no {name}.",
            fields=[field, "count"],
            corrections=[Correction(f"They were {name}", rows[0], {field: value})]
            * (len(rows) == 1),
            stake=Stake(fish=min(fish, 2 * expected)),
        )


def _not_on_the_sheet(evidence: Evidence, days: list[DailyPassage]) -> Iterator[DraftFinding]:
    """The same, for a stock that reads a field season. It tells nothing of the other species."""
    ours = {site_day(row) for row in evidence.accounts.used("count")}
    watched = {site_day(row) for row in evidence.accounts.stored.watched} - ours
    written = [day for day in days if (day.site, day.date) in ours]
    for before, after in pairwise(written) if watched else ():
        gap = [
            d.date
            for d in days
            if before.date < d.date < after.date and (d.site, d.date) in watched
        ]
        if gap and (fish := min(before.fish, after.fish)) >= RUN_IS_ON:
            name = evidence.season.stock.species.title()
            yield DraftFinding(
                kind="taken_as_zero",
                site=before.site,
                date=gap[0],
                about=[before.site, *gap],
                message=f"The counts at {evidence.site_names[before.site]} have no row of {name} "
                f"on {listed(list(map(day_name, gap)))}. The days beside had "
                f"{before.fish:,.0f} and {after.fish:,.0f}.",
                meanwhile=f"Other species were counted, so that is taken as no {name}.",
                stake=Stake(fish=fish * len(gap)),
            )


def _went_back(evidence: Evidence, days: list[DailyPassage]) -> Iterator[DraftFinding]:
    for day in days:
        if day.fish <= -RUN_IS_ON and (rows := evidence.counts_on.get((day.site, day.date))):
            yield finding_on(
                rows,
                "net_downstream",
                f"{-day.seen:,.0f} more fish went downstream than up {evidence.where(rows[0])}. "
                "The two columns may be swapped, or the fish may be kelts.",
                "They are taken off the passage.",
                about=[day.seen],
                fields=["count", "downstream"],
                stake=Stake(fish=2 * day.fish),
            )


def _sites_added(evidence: Evidence) -> Iterator[DraftFinding]:
    rows_on = evidence.counts_on
    fish = {
        site: {day.date: day.fish for day in days if day.fish}
        for site, days in evidence.passage.items()
    }
    for one, other in combinations(sorted(fish), 2):
        if not (both := sorted(fish[one].keys() & fish[other].keys())):
            continue
        twice = sum(min(fish[one][day], fish[other][day]) for day in both)
        names = listed([evidence.site_names[one], evidence.site_names[other]])
        span = " to ".join(dict.fromkeys(map(day_name, (both[0], both[-1]))))
        yield DraftFinding(
            kind="sites_added",
            site=one,
            date=both[0],
            about=[one, other],
            by_rows=False,
            rows=[row for day in both for s in (one, other) for row in rows_on.get((s, day), [])],
            fields=["count"],
            message=f"Two counting sites, {names}, are added on the same "
            f"{plural(len(both), 'day')} ({span}). If they see the same fish, {twice:,.0f} are "
            "counted twice.",
            meanwhile="They are added, which is right for two banks, ladders or branches.",
            stake=Stake(fish=twice),
        )
