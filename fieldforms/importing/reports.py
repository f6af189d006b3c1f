"""A reading, as a dry run prints it and a preview shows it."""

import datetime as dt
from collections import Counter, defaultdict
from typing import Any

from estimation.core.sizes import SizeClasses
from fieldforms.accounting.rows import size_class_of
from fieldforms.core.values import as_json, as_text
from fieldforms.importing.job import Job, Target
from fieldforms.importing.options import flag_for
from fieldforms.importing.reading import Reading, ReadRow

Json = dict[str, Any]
BIN_MM = 20  # a whole number of centimetres, in which many crews measure
ROWS_SHOWN = 8
FISH_KEYS = ("site", "species", "year", "fish", "first_date", "last_date")
MOST_DOUBTS = 20_000  # listed; all are flagged on their rows


def as_shown(target: Target, row: ReadRow, sizes: SizeClasses | None) -> Json:
    """A row with every column of its form. `as_written` names the values that are not used."""
    values = {name: row.values.get(name, column.default) for name, column in target.columns.items()}
    flagged = row.values.get("as_written", {})
    if sizes and "length_mm" in values and "length_mm" not in flagged:
        values["size_class"] = size_class_of(values, sizes) or ""
    shown = {name: as_json(value) for name, value in values.items()}
    shown |= {"extra": row.values.get("extra"), "as_written": flagged or None}
    return shown | {"source": row.place}


def warnings_of(job: Job) -> list[str]:
    to_store = [
        f"{q.text} To store the rows, give {flag_for(q.key, q.choices)}."
        for q in job.questions.values()
    ]
    return [*job.notes, *to_store, *(f"{doubt} It is kept as written." for doubt in job.doubts)]


def summary(job: Job, reading: Reading) -> Json:
    rows = [row.values for row in reading.rows]
    dates = sorted({values["date"] for values in rows if values.get("date")})
    amount = job.target.amount
    totals: Counter[str] = Counter()
    for values in rows if amount else ():
        totals[values["species"]] += values.get(amount or "") or 0
    lengths = Counter(
        int(values["length_mm"] // BIN_MM * BIN_MM)
        for values in rows
        if values.get("length_mm") and "length_mm" not in values.get("as_written", ())
    )
    first = reading.rows[:ROWS_SHOWN]
    columns = job.target.columns
    names = [n for n in columns if any(row.values.get(n) not in (None, "") for row in first)]
    bins = range(min(lengths), max(lengths) + 1, BIN_MM) if lengths else ()
    return {
        "rows": len(rows),
        "dates": [str(dates[0]), str(dates[-1]), len(dates)] if dates else None,
        "columns": reading.columns,
        "by_age_and_sex": _by_age_and_sex(rows) if "age" in columns else [],
        "totals": [[name, as_json(total)] for name, total in totals.most_common()],
        **checks_of(job, reading),
        "days": _by_day(job, rows),
        "lengths": [[mm, lengths[mm]] for mm in bins],
        "first_rows": [
            ["From", *(columns[name].title for name in names)],
            *([row.place, *(as_text(row.values.get(name)) for name in names)] for row in first),
        ],
        "doubt_count": len(job.doubts),
        "doubts": [
            [one.tab, one.line, one.header, one.written[:200], one.why]
            for one in job.doubts[:MOST_DOUBTS]
        ],
    }


def _fish(job: Job, values: Json) -> float:
    if job.target.amount:
        return (values.get(job.target.amount) or 0) - (values.get("downstream") or 0)
    return 1 if job.target.is_fish else 0


def checks_of(job: Job, reading: Reading) -> Json:
    """What a person can hold against their own sheet."""
    fish: dict[tuple[str, str, int], float] = defaultdict(float)
    dates: dict[tuple[str, str, int], set[dt.date]] = defaultdict(set)
    for values in (row.values for row in reading.rows if job.target.amount or job.target.is_fish):
        if date := values.get("date"):
            key = values.get("site") or "", values["species"], job.calendar.year_of(date)
            fish[key] += _fish(job, values)
            dates[key].add(date)
    totals = (
        [*key, as_json(round(fish[key], 6)), str(min(dates[key])), str(max(dates[key]))]
        for key in sorted(fish)
    )
    return {
        "fish": [dict(zip(FISH_KEYS, one, strict=True)) for one in totals],
        "worksheets": reading.worksheets,
    }


def _by_day(job: Job, rows: list[Json]) -> list[list[Any]]:
    """Fish on each day of the year that has most rows, from its first day to its last."""
    dated = [values for values in rows if values.get("date")]
    years = Counter(job.calendar.year_of(values["date"]) for values in dated)
    year, days = max(years, key=years.__getitem__, default=0), Counter[dt.date]()
    for values in dated:
        if job.calendar.year_of(values["date"]) == year:
            days[values["date"]] += round(_fish(job, values))
    if len(days) < 2 or not +days:
        return []
    span = (min(days) + dt.timedelta(n) for n in range((max(days) - min(days)).days + 1))
    return [[str(day), days[day]] for day in span]


def _by_age_and_sex(rows: list[dict[str, Any]]) -> list[list[Any]]:
    """Each age with its males, females, unknowns and total, and last the same for all ages."""
    counts = Counter((values.get("age") or "no age", values.get("sex") or "") for values in rows)
    table: list[list[Any]] = [
        [age, *(counts[age, sex] for sex in ("M", "F", ""))]
        for age in sorted({age for age, _ in counts})
    ]
    table.append(["All", *(sum(line[n] for line in table) for n in (1, 2, 3))])
    return [[*line, sum(line[1:])] for line in table]
