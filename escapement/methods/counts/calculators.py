"""Passage from a file of counts."""

from pathlib import Path

from escapement.calculators.base import Calculator, Options, read_rows, words
from escapement.reports.blocks import Json
from estimation.counts.daily import counted_passage
from fieldforms.accounting.reader import count_of
from fieldforms.forms.count import FORM

COLUMNS = ["date", "count", "downstream", "observed", "time", "minutes_counted", "se"]


def _counts(path: Path, options: Options) -> Json:
    columns = [FORM.columns[name] for name in COLUMNS]
    rows = read_rows(path, words("site", required=False), *columns, may_be_empty=["count"])
    found = counted_passage((count_of(row, "all") for row in rows), "all")
    return {"passage": found.total, "days": found.days}


METHODS = {
    "counts": Calculator(
        f"Passage, with missed days filled in: site, {', '.join(COLUMNS)}.", _counts
    )
}
