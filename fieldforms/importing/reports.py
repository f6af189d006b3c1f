"""A reading, as a dry run prints it and a preview shows it."""

from collections import Counter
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


def _by_age_and_sex(rows: list[dict[str, Any]]) -> list[list[Any]]:
    """Each age with its males, females, unknowns and total, and last the same for all ages."""
    counts = Counter((values.get("age") or "no age", values.get("sex") or "") for values in rows)
    table: list[list[Any]] = [
        [age, *(counts[age, sex] for sex in ("M", "F", ""))]
        for age in sorted({age for age, _ in counts})
    ]
    table.append(["All", *(sum(line[n] for line in table) for n in (1, 2, 3))])
    return [[*line, sum(line[1:])] for line in table]
