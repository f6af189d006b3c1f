"""Running the checks, and making findings of what they give."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from fieldforms.accounting.rows import Row, identify
from fieldforms.checks.base import Correction, DraftFinding, Evidence
from fieldforms.checks.effort import check_effort
from fieldforms.checks.fish.heads import check_heads, check_length_at_age
from fieldforms.checks.fish.samples import check_samples
from fieldforms.checks.fish.tallies import check_tallies
from fieldforms.checks.fish.totals import check_totals
from fieldforms.checks.imported import check_imported
from fieldforms.checks.left_out import check_left_out
from fieldforms.checks.schedule import check_dated_ahead, check_missing_days
from fieldforms.checks.tagging import check_tagging
from fieldforms.models import Finding, Season

Check = Callable[[Evidence], Iterable[DraftFinding]]
# Each assessment method brings its own as well.
COMMON_CHECKS: Sequence[Check] = (
    check_heads,
    check_totals,
    check_length_at_age,
    check_missing_days,
    check_imported,
    check_tagging,
    check_left_out,
    check_dated_ahead,
    check_tallies,
    check_samples,
    check_effort,
)
MOST_ROWS = 12  # shown for one finding


def check_season(evidence: Evidence, checks: Iterable[Check]) -> list[tuple[DraftFinding, Finding]]:
    """Each draft with its finding, not yet stored. Call it in the snapshot of the accounts."""
    drafts = [draft for check in checks for draft in check(evidence)]
    identify(row for draft in drafts for row in _named(draft))
    found = ((draft, _finding(evidence.season, draft)) for draft in drafts)
    return list({finding.key: (draft, finding) for draft, finding in found}.values())


def _named(draft: DraftFinding) -> list[Row]:
    corrected = [row for one in draft.corrections for row in (one.row, *one.voids) if row]
    return [*draft.rows[: None if draft.by_rows else MOST_ROWS], *corrected]


def _finding(season: Season, draft: DraftFinding) -> Finding:
    rows = sorted(row["id"] for row in draft.rows) if draft.by_rows else []
    identity = [draft.kind, rows, list(map(str, draft.about))]
    return Finding(
        season=season,
        key=hashlib.sha256(ascii(identity).encode()).hexdigest(),
        kind=draft.kind,
        date=draft.date,
        site=draft.site,
        tag=draft.tag,
        message=draft.message,
        meanwhile=draft.meanwhile,
        fields=list(draft.fields),
        rows=[{key: row[key] for key in ("form", "id", "sheet")} for row in draft.rows[:MOST_ROWS]],
        suggestions=list(draft.suggestions),
        corrections=[_correction(correction) for correction in draft.corrections],
    )


def _correction(correction: Correction) -> dict[str, Any]:
    def named(row: Row) -> dict[str, Any]:
        return {key: row[key] for key in ("form", "id", "version")}

    stored = {
        "label": correction.label,
        "row": correction.row and named(correction.row),
        "values": correction.values,
    }
    return stored | ({"voids": list(map(named, correction.voids))} if correction.voids else {})
