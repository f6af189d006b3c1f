"""Survey counts compared with the stream's other surveys, and its earlier years."""

import datetime as dt
from collections.abc import Iterator

from estimation.core.calendar import day_name
from estimation.core.quantities import listed
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from estimation.surveys.peaks import Peak, expand_surveys, peak_counts
from fieldforms.accounting import repeats
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.checks.base import Correction, DraftFinding, Evidence, finding_on

Days = dict[dt.date, list[Row]]
LEAST_YEARS, LEAST_FISH = 3, 20
TIMES_THE_RECORD, UNDER_THE_LEAST, TIMES_A_NEAR_SURVEY = 3, 5, 5
NEAR = dt.timedelta(days=7)
NOTABLE_RISE = 0.2
LEAST_SEEN = 40  # percent
PEAK = "It stands as the stream's peak count."


def check_surveys(evidence: Evidence) -> Iterator[DraftFinding]:
    data = evidence.data
    peaks = peak_counts(data.surveys)
    streams = grouped(evidence.accounts.used("survey"), lambda row: row["site"])
    on_peak = {s: [r for r in streams[s] if r["date"] == peak.date] for s, peak in peaks.items()}
    unlikely = False
    for stream, peak in peaks.items():
        rows = on_peak[stream]
        what = f"The peak survey count {evidence.where(rows[0])}"
        past = [one.counts.get(stream) for y, one in data.history.items() if y < data.year]
        odd = [*_unlike_past(evidence, rows, what, peak.count, past)]
        days = grouped(sorted(streams[stream], key=lambda row: row["date"]), lambda r: r["date"])
        odd = odd or [*_unlike_near(evidence, rows, days, peak)]
        unlikely |= bool(odd)
        yield from odd
        yield from _total_among_reaches(evidence, rows)
        yield from _reach_twice(evidence, rows)
        yield from _reach_missing(evidence, days, peak)
        yield from _poorly_seen(evidence, days, peak)
    yield from _peak_missed(evidence, peaks, on_peak)
    grounds = [code for code, site in data.sites.items() if site.role is Role.SPAWNING_GROUNDS]
    indices = expand_surveys(peaks, data.history, data.factors, data.year, grounds)
    index = next((one for one in indices if one.streams and not one.missing), None)
    if index and not unlikely:
        past = [one.index(index.streams) for y, one in data.history.items() if y < data.year]
        rows, count = [row for stream in index.streams for row in on_peak[stream]], index.index
        yield from _unlike_past(evidence, rows, "The sum of the peak survey counts", count, past)


def _unlike_past(
    evidence: Evidence, rows: list[Row], what: str, count: int, years: list[float | None]
) -> Iterator[DraftFinding]:
    """A count far from earlier years'. A low one may just be early, until the season ends."""
    past = [fish for fish in years if fish is not None]
    if len(past) < LEAST_YEARS:
        return
    least, most = min(past), max(past)
    high = count > TIMES_THE_RECORD * most + LEAST_FISH
    low = evidence.finished and least >= LEAST_FISH and count < least / UNDER_THE_LEAST
    if high or low:
        yield finding_on(
            rows,
            "unlikely_survey",
            f"{what}, {count:,} fish, is unusually {'high' if high else 'low'}. In {len(past)} "
            f"earlier years it was {least:,.0f} to {most:,.0f}.",
            "It counts as it stands.",
            about=[count],
            fields=["count"],
            stake=Stake(surveyed=count - sum(past) / len(past)),
        )


def _unlike_near(
    evidence: Evidence, rows: list[Row], days: Days, peak: Peak
) -> Iterator[DraftFinding]:
    """The peak day's reaches, against the same reaches within a week."""
    nearby = (day for day in days if day != peak.date and abs(day - peak.date) <= NEAR)
    near = [row for day in nearby for row in days[day]]
    for (reach,), own in grouped(rows, lambda row: (repeats.reach_of(row),)).items():
        same = [row for row in near if repeats.reach_of(row) == reach and row["rating"] != "poor"]
        other = max(grouped(same, lambda row: row["date"]).values(), key=_sum, default=None)
        if other and _sum(own) > TIMES_A_NEAR_SURVEY * _sum(other) + LEAST_FISH:
            yield finding_on(
                [*own, *other],
                "unlikely_survey",
                f"The survey count of {_sum(own):,} fish {evidence.where(own[0])} is unusually "
                f"high. That of {day_name(other[0]['date'])} was {_sum(other):,}.",
                PEAK,
                about=[_sum(own)],
                fields=["count"],
                stake=Stake(surveyed=_sum(own) - _sum(other)),
            )


def _peak_missed(
    evidence: Evidence, peaks: dict[str, Peak], on_peak: dict[str, list[Row]]
) -> Iterator[DraftFinding]:
    """A stream that was not surveyed on the day when all the others had their peak."""
    days = grouped(evidence.accounts.used("survey"), site_day)
    counts = {day: _sum(rows) for day, rows in days.items()}
    for stream, peak in peaks.items():
        others = [one for one in peaks.values() if one is not peak]
        if len({one.date for one in others}) != 1 or (stream, others[0].date) in counts:
            continue
        then = [counts.get((one.stream, peak.date), 0) for one in others]
        if all(then) and (rise := sum(one.count for one in others) / sum(then) - 1) > NOTABLE_RISE:
            yield finding_on(
                on_peak[stream],
                "peak_missed",
                f"The other streams had {rise:.0%} more fish on {day_name(others[0].date)} than on "
                f"{day_name(peak.date)}, and {evidence.site_names[stream]} was not surveyed then.",
                f"Its peak count of {peak.count:,} stands, and may be low.",
                fields=["date", "count"],
                stake=Stake(surveyed=rise * peak.count),
            )


def _total_among_reaches(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    for total, parts in repeats.totals_of_reaches(rows):
        if min(row["count"] for row in parts) >= LEAST_FISH / 2:
            yield finding_on(
                [total, *parts],
                "counted_twice",
                f"The survey count of {total['count']:,} {evidence.where(total)} is just the sum "
                "of that day's other rows. It may be their total.",
                "It is added to them, so those fish may be counted twice.",
                fields=["reach", "count"],
                corrections=[Correction("Void the total", total, {"voided": True})],
                stake=Stake(surveyed=total["count"]),
            )


def _reach_twice(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    for (reach,), same in grouped(rows, lambda row: (repeats.reach_of(row),)).items():
        sheets = grouped(same, lambda row: row["sheet_id"])
        counts = sorted(row["count"] for row in same)
        added = len(sheets) < len(same) and (reach or len(set(counts)) == 1 < counts[0])
        if added or (not reach and len(sheets) > 1 and len(set(counts)) > 1):
            which = f"reach “{same[0]['reach']}”" if reach else "no named reach"
            yield finding_on(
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


def _reach_missing(evidence: Evidence, days: Days, peak: Peak) -> Iterator[DraftFinding]:
    """The day that would most exceed the peak, had it taken in the reaches of the other days."""
    reaches = grouped((row for rows in days.values() for row in rows), repeats.reach_of)
    best = {name: max(reaches[name], key=lambda row: row["count"]) for name in sorted(reaches)}
    gains = []
    for date, rows in days.items():
        covered = set(map(repeats.reach_of, rows))
        missed = [row for reach, row in best.items() if reach not in covered]
        if missed and "" not in covered:
            surveys = evidence.data.surveys
            own = peak_counts(s for s in surveys if (s.stream, s.date) == (peak.stream, date))
            gains.append((own[peak.stream].count + _sum(missed) - peak.count, date, missed))
    gain, date, missed = max(gains, key=lambda one: one[:2], default=(0, peak.date, []))
    if gain > 0:
        yield finding_on(
            [*days[date], *missed],
            "reach_missing",
            f"The survey {evidence.where(days[date][0])} lacks the reach{'es' * (len(missed) > 1)} "
            f"{listed([row['reach'] for row in missed])}, with {_sum(missed):,} fish on "
            "another day.",
            f"Reaches add up only within a day, so the peak count of {peak.count:,} may be low.",
            fields=["reach", "count", "date"],
            stake=Stake(surveyed=gain),
        )


def _poorly_seen(evidence: Evidence, days: Days, peak: Peak) -> Iterator[DraftFinding]:
    """The peak's own survey, or the one on either side of it, which may have been the true peak."""

    def poor(row: Row) -> bool:
        seen = LEAST_SEEN if row["percent_seen"] is None else row["percent_seen"]
        return row["rating"] == "poor" or seen < LEAST_SEEN

    place = list(days).index(peak.date)
    for date in list(days)[max(place - 1, 0) : place + 2]:
        if abs(date - peak.date) <= NEAR and (rated := list(filter(poor, days[date]))):
            yield finding_on(
                rated,
                "poor_survey",
                f"The survey {evidence.where(rated[0])} had poor visibility, so the peak count of "
                f"{peak.count:,} may be low.",
                "The expansion factor makes no allowance for that.",
                fields=["rating", "percent_seen", "count"],
                stake=Stake(surveyed=max(1, _sum(rated)), unknown=True),
            )


def _sum(rows: list[Row]) -> int:
    return sum(row["count"] for row in rows)
