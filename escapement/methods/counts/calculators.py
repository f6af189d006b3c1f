"""Passage from a file of counts."""

from pathlib import Path

from escapement.calculators.base import Calculator, Options, read_rows, refuse, words
from escapement.reports.blocks import Json
from estimation.counts.daily import counted_passage
from estimation.counts.method import days_not_filled
from fieldforms.accounting.reader import count_of
from fieldforms.forms.count import FORM

COLUMNS = ["date", "count", "downstream", "observed", "time", "minutes_counted", "se"]


def _counts(path: Path, options: Options) -> Json:
    columns = [FORM.columns[name] for name in COLUMNS]
    rows = read_rows(path, words("site", required=False), *columns, may_be_empty=["count"])
    seen = set()
    for row in rows:
        if row["count"] is None and row["downstream"]:
            message = "Fish went downstream, so this is no missed day. Give its count, even if 0."
            raise refuse(path, message, row, "count")
        if (period := (row["site"], row["date"], row["time"], row["observed"])) in seen:
            message = "This day has a count already. Add the two, or give each its time."
            raise refuse(path, message, row, "date")
        seen.add(period)
    counts = [count_of(row, "all") for row in rows]
    found = counted_passage(counts, "all")
    notes = list(days_not_filled(counts, found.days))
    return {"passage": found.total, "days": found.days, "notes": notes}


METHODS = {
    "counts": Calculator(
        f"Passage, with missed days filled in: site, {', '.join(COLUMNS)}.", _counts
    )
}
