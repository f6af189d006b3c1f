"""Survey counts held against the stream's other surveys, and its earlier years."""

import datetime as dt
from collections.abc import Iterator

from estimation.observations import Role
from estimation.quantities import listed
from estimation.surveys import Peak, expand_surveys, peak_counts
from estimation.weeks import day_name
from fieldforms.checks.base import Evidence, Slip, slip_on
from fieldforms.checks.stakes import Stake
from fieldforms.rows import Row, grouped

LEAST_YEARS, LEAST_FISH = 3, 20
TIMES_THE_RECORD, UNDER_THE_LEAST, TIMES_A_NEAR_SURVEY = 3, 5, 5
NEAR = dt.timedelta(days=7)
LEAST_SEEN = 50  # percent
PEAK = "It stands as the stream's peak count."


def check_surveys(evidence: Evidence) -> Iterator[Slip]:
    data = evidence.data
    peaks = peak_counts(data.surveys)
    streams = grouped(evidence.accounts.used("survey"), lambda row: row["site"])
    on_peak = {s: [r for r in streams[s] if r["date"] == peak.date] for s, peak in peaks.items()}
    unlikely = False
    for stream, peak in peaks.items():
        rows, name = on_peak[stream], evidence.site_names[stream]
        what = f"The peak survey count {evidence.where(rows[0])}"
        past = [one.counts.get(stream) for y, one in data.history.items() if y < data.year]
        odd = [*_unlike_past(evidence, rows, what, peak.count, past)]
        odd = odd or [*_unlike_near(evidence, rows, what, peak)]
        unlikely |= bool(odd)
        yield from odd
        yield from _reaches(evidence, rows, streams[stream], name)
        yield from _poorly_seen(evidence, rows)
    grounds = [code for code, site in data.sites.items() if site.role is Role.SPAWNING_GROUNDS]
    indices = expand_surveys(peaks, data.history, data.factors, data.year, grounds)
    index = next((one for one in indices if one.streams and not one.missing), None)
    if index and not unlikely:
        past = [one.index(index.streams) for y, one in data.history.items() if y < data.year]
        rows, count = [row for stream in index.streams for row in on_peak[stream]], index.index
        yield from _unlike_past(evidence, rows, "The sum of the peak survey counts", count, past)


def _unlike_past(
    evidence: Evidence, rows: list[Row], what: str, count: int, years: list[float | None]
) -> Iterator[Slip]:
    """A low count may only be an early one, until the season has ended."""
    past = [fish for fish in years if fish is not None]
    if len(past) < LEAST_YEARS:
        return
    least, most = min(past), max(past)
    high = count > TIMES_THE_RECORD * most + LEAST_FISH
    low = evidence.finished and least >= LEAST_FISH and count < least / UNDER_THE_LEAST
    if high or low:
        yield slip_on(
            rows,
            "unlikely_survey",
            f"{what}, {count:,} fish, is unusually {'high' if high else 'low'}. In {len(past)} "
            f"earlier years it was {least:,.0f} to {most:,.0f}.",
            "It counts as it stands.",
            about=[count],
            fields=["count"],
            stake=Stake(surveyed=count - sum(past) / len(past)),
        )


def _unlike_near(evidence: Evidence, rows: list[Row], what: str, peak: Peak) -> Iterator[Slip]:
    near = [
        one
        for one in evidence.data.surveys
        if one.stream == peak.stream and dt.timedelta() < abs(one.date - peak.date) <= NEAR
    ]
    other = peak_counts(near).get(peak.stream)
    if (
        other
        and other.rating != "poor"
        and peak.count > TIMES_A_NEAR_SURVEY * (other.count + LEAST_FISH / 2)
    ):
        yield slip_on(
            rows,
            "unlikely_survey",
            f"{what}, {peak.count:,} fish, is unusually high. The survey of "
            f"{day_name(other.date)} found {other.count:,}.",
            PEAK,
            about=[peak.count],
            fields=["count"],
            stake=Stake(surveyed=peak.count - other.count),
        )


def _reach(row: Row) -> str:
    return row["reach"].strip().lower()


def _reaches(evidence: Evidence, rows: list[Row], every: list[Row], name: str) -> Iterator[Slip]:
    """On the peak day: a reach on several rows, and reaches that only other days have."""
    for (reach,), same in grouped(rows, lambda row: (_reach(row),)).items():
        sheets = grouped(same, lambda row: row["sheet_id"])
        counts = sorted(row["count"] for row in same)
        added = len(sheets) < len(same) and (reach or len(set(counts)) == 1 < counts[0])
        if added or (not reach and len(sheets) > 1 and len(set(counts)) > 1):
            which = f"reach “{same[0]['reach']}”" if reach else "no named reach"
            yield slip_on(
                same,
                "counted_twice",
                f"The survey {evidence.where(same[0])} has {len(same)} counts of {which}: "
                f"{listed([f'{count:,}' for count in counts[:6]])}. They may be the same fish, "
                "counted twice, or different reaches.",
                "Rows on one sheet are added. Two sheets are two passes, and the higher counts.",
                about=counts,
                fields=["reach", "count"],
                stake=Stake(surveyed=sum(counts[:-1])),
            )
    covered = {_reach(row) for row in rows}
    others = grouped(every, lambda row: _reach(row) not in covered and _reach(row))
    missed = [max(its, key=lambda row: row["count"]) for _, its in sorted(others.items())]
    if "" not in covered and (fish := sum(row["count"] for row in missed)):
        yield slip_on(
            [*rows, *missed],
            "reach_missing",
            f"The peak survey of {name}, on {day_name(rows[0]['date'])}, lacks the reaches "
            f"{listed([row['reach'] for row in missed])}, which held {fish:,} fish on other days.",
            "Reaches add up only within a day, so those fish are not in the peak count.",
            fields=["reach", "count", "date"],
            stake=Stake(surveyed=fish),
        )


def _poorly_seen(evidence: Evidence, rows: list[Row]) -> Iterator[Slip]:
    def poor(row: Row) -> bool:
        seen = row["percent_seen"]
        return row["rating"] == "poor" or (
            not row["rating"] and seen is not None and seen < LEAST_SEEN
        )

    if rated := list(filter(poor, rows)):
        yield slip_on(
            rated,
            "poor_survey",
            f"The peak survey {evidence.where(rated[0])} had poor visibility, so it may be low.",
            f"{PEAK} The expansion factor makes no allowance for that.",
            fields=["rating", "percent_seen", "count"],
            stake=Stake(surveyed=max(1, sum(row["count"] for row in rated)), unknown=True),
        )
