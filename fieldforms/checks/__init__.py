"""What is unlikely, or clashes with another sheet. It is stored all the same, and found here."""

import hashlib
from typing import Any

from estimation.ledger import Ledger
from fieldforms.accounting import Accounts
from fieldforms.checks.base import Evidence, Mend, Slip
from fieldforms.checks.counts import check_counts
from fieldforms.checks.effort import check_effort
from fieldforms.checks.fish import check_heads, check_length_at_age
from fieldforms.checks.hours import check_hours
from fieldforms.checks.imported import check_imported
from fieldforms.checks.left_out import check_left_out
from fieldforms.checks.marked_fractions import check_marked_fractions
from fieldforms.checks.passage import check_passage
from fieldforms.checks.samples import check_samples
from fieldforms.checks.schedule import check_dated_ahead, check_missing_days
from fieldforms.checks.surveys import check_surveys
from fieldforms.checks.tagging import check_tagging
from fieldforms.checks.tags import check_tags
from fieldforms.checks.tallies import check_tallies
from fieldforms.checks.totals import check_totals
from fieldforms.models import Finding, Season
from fieldforms.rows import Row, identify

CHECKS = (
    check_tags,
    check_heads,
    check_totals,
    check_length_at_age,
    check_missing_days,
    check_imported,
    check_tagging,
    check_left_out,
    check_dated_ahead,
    check_counts,
    check_hours,
    check_passage,
    check_tallies,
    check_samples,
    check_marked_fractions,
    check_surveys,
    check_effort,
)
MOST_ROWS = 12  # shown for one finding


def check_season(
    accounts: Accounts, ledger: Ledger, *, finished: bool
) -> list[tuple[Slip, Finding]]:
    """Each slip with its finding, not yet stored. Call it in the snapshot of the accounts."""
    evidence = Evidence(accounts, ledger, finished=finished)
    slips = [slip for check in CHECKS for slip in check(evidence)]
    identify(row for slip in slips for row in _named(slip))
    found = ((slip, _finding(accounts.season, slip)) for slip in slips)
    return list({finding.key: (slip, finding) for slip, finding in found}.values())


def _named(slip: Slip) -> list[Row]:
    mended = [row for mend in slip.mends for row in (mend.row, *mend.voids) if row]
    return [*slip.rows[: None if slip.by_rows else MOST_ROWS], *mended]


def _finding(season: Season, slip: Slip) -> Finding:
    rows = sorted(row["id"] for row in slip.rows) if slip.by_rows else []
    identity = [slip.kind, rows, list(map(str, slip.about))]
    return Finding(
        season=season,
        key=hashlib.sha256(ascii(identity).encode()).hexdigest(),
        kind=slip.kind,
        date=slip.date,
        site=slip.site,
        tag=slip.tag,
        message=slip.message,
        meanwhile=slip.meanwhile,
        fields=list(slip.fields),
        rows=[{key: row[key] for key in ("form", "id", "sheet")} for row in slip.rows[:MOST_ROWS]],
        suggestions=list(slip.suggestions),
        mends=[_mend(mend) for mend in slip.mends],
    )


def _mend(mend: Mend) -> dict[str, Any]:
    def named(row: Row) -> dict[str, Any]:
        return {key: row[key] for key in ("form", "id", "version")}

    stored = {"label": mend.label, "row": mend.row and named(mend.row), "values": mend.values}
    return stored | ({"voids": list(map(named, mend.voids))} if mend.voids else {})
