"""Counts that give the same fish twice.

Only the rows are judged, and never the sheets that they came on, so that it makes no difference how
a day's rows were sent.
"""

from collections.abc import Iterator, Sequence

from estimation.counts.daily import MINUTES_A_DAY
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.core.columns import NO

HALF_A_DAY = MINUTES_A_DAY / 2
# It is a site's habit to give a period several rows if it does on this many days, and this share.
LEAST_DAYS, LEAST_SHARE = 3, 0.2


def kind_of(count: Row) -> tuple[str, str | None, str]:
    """The fish that a count is of. Rows of other kinds share its period, and do not repeat it."""
    return count["species"], count["class"], count["adipose_clipped"]


def periods(counts: Sequence[Row]) -> dict[tuple[object, ...], list[Row]]:
    """One site's counts of fish going up, by the day or period and the fish that they are of.

    A row for one fish, and a short count with no time, can rightly be one of many alike.
    """

    def period(row: Row) -> tuple[object, ...]:
        is_a_total = row["time"] is not None or _minutes(row) > HALF_A_DAY
        if not is_a_total or row["observed"] == NO or (row["count"] or 0) < 2:
            return ()
        return row["date"], row["time"], *kind_of(row)

    return grouped(counts, period)


def rows_add(counts: Sequence[Row]) -> bool:
    """Whether a site is in the habit of giving one period's fish on several rows."""
    several = {key[0] for key, rows in periods(counts).items() if len(set(map(_said, rows))) > 1}
    days = len({row["date"] for row in counts})
    return len(several) >= min(max(LEAST_DAYS, LEAST_SHARE * days), max(days, 2))


def repeated_counts(counts: Sequence[Row]) -> Iterator[tuple[Row, Row]]:
    """Of one site: each row that repeats another, with that other."""
    by_period = periods(counts)
    if not rows_add(counts):
        for rows in by_period.values():
            for first, *again in grouped(rows, _said).values():
                yield from ((row, first) for row in again)
    else:  # rows are alike by chance, but not a whole day's
        totals = [row for rows in by_period.values() for row in rows]
        for day in grouped(totals, lambda row: row["date"]).values():
            alike = grouped(day, lambda row: (row["time"], *kind_of(row), _said(row)))
            if len(alike) > 1 and not any(len(rows) % 2 for rows in alike.values()):
                for rows in alike.values():
                    yield from zip(rows[len(rows) // 2 :], rows, strict=False)


def totals_of_periods(counts: Sequence[Row]) -> Iterator[tuple[Row, Row]]:
    """Of one site: each whole day's row that is just the sum of its timed rows, with the first."""
    for rows in grouped(counts, lambda row: (row["date"], *kind_of(row))).values():
        timed = [row for row in rows if row["time"] is not None]
        whole = [row for row in rows if row["time"] is None and row["observed"] != NO]
        if len(timed) > 1 and len(whole) == 1:
            (total,) = whole
            if 1 < (total["count"] or 0) == sum(row["count"] or 0 for row in timed):
                yield total, timed[0]


def reach_of(row: Row) -> str:
    return row["reach"].strip().lower()


def repeated_surveys(surveys: Sequence[Row]) -> Iterator[tuple[Row, Row]]:
    """Each row that gives a named reach the count that it has already on that day."""

    def said(row: Row) -> tuple[object, ...]:
        reach = reach_of(row)
        return (row["site"], row["date"], reach, row["count"], str(row["extra"])) if reach else ()

    for first, *again in grouped(surveys, said).values():
        yield from ((row, first) for row in again)


def totals_of_reaches(surveys: Sequence[Row]) -> Iterator[tuple[Row, list[Row]]]:
    """Each row that is just the sum of its day's other reaches, with those."""
    for rows in grouped(surveys, site_day).values():
        *parts, total = sorted(rows, key=lambda row: row["count"])
        if sum(bool(row["count"]) for row in parts) > 1 and total["count"] == sum(
            row["count"] for row in parts
        ):
            yield total, parts


def _said(row: Row) -> tuple[object, ...]:
    return row["count"], row["downstream"] or 0, _minutes(row), str(row["extra"])


def _minutes(row: Row) -> float:
    return row["minutes_counted"] or MINUTES_A_DAY
