"""Imported values that were kept as written."""

from collections import defaultdict
from collections.abc import Iterator

from estimation.core.quantities import plural
from estimation.season.stakes import Stake
from fieldforms.accounting.reasons import NO_SIZE_CLASS
from fieldforms.accounting.rows import Row
from fieldforms.checks.base import SIZE_COLUMNS, DraftFinding, Evidence
from fieldforms.core.problems import shown
from fieldforms.forms.catalogue import FORMS

MOST_NAMED = 12
# What each column's number is, to an estimate.
NUMBERS = {name: name for name in ("marked", "examined", "recaptured")}
NUMBERS |= dict.fromkeys(("count", "downstream", "minutes_counted", "harvested"), "fish")


def check_imported(evidence: Evidence) -> Iterator[DraftFinding]:
    """One finding for each site, column and year, so that a file of many years raises few."""
    for form_name, flagged in evidence.doubtful.items():
        form = FORMS[form_name]
        groups: dict[tuple[str, str, int], list[Row]] = defaultdict(list)
        for row in evidence.accounts.rows[form_name] if flagged else ():
            for name in flagged.get(row["pk"], ()):
                groups[row["site"], name, evidence.data.calendar.year_of(row["date"])].append(row)
        for (site, name, year), rows in groups.items():
            label = (form.columns | form.heading_only)[name].label
            written = list(dict.fromkeys(shown(flagged[row["pk"]][name]) for row in rows[:50]))
            yield DraftFinding(
                kind="doubtful_value",
                site=site,
                date=rows[0]["date"],
                about=[name, year, len(rows)],
                rows=rows[:MOST_NAMED],
                fields=[name],
                message=f"{label} cannot be used on {plural(len(rows), 'imported row')} from "
                f"{evidence.site_names[site]}. The file has {', '.join(written[:5])}.",
                meanwhile="These rows are left out of the estimates."
                if name == "date"
                else "The value is kept as written, and the estimates take it as unknown.",
                stake=_stake(evidence, form.name, name, rows),
                left_out=True,
            )


def _stake(evidence: Evidence, form: str, name: str, rows: list[Row]) -> Stake:
    if name == "date":
        return evidence.stake_of(rows)
    if name in SIZE_COLUMNS:
        return evidence.stake_of(row for row in rows if row["left_out"] is NO_SIZE_CLASS)
    if form == "survey" or name not in NUMBERS:
        return Stake()  # a blank survey count has a finding of its own
    return Stake(**{NUMBERS[name]: len(rows)}, unknown=True)
