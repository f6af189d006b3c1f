"""sheets.csv, by which an exported season keeps its sheets' ids, and its days with no rows."""

import datetime as dt
import re
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fieldforms.core.columns import columns_of
from fieldforms.core.problems import Problem, unknown_name
from fieldforms.core.values import Context
from fieldforms.files.tables import Table
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.importing.cells.dates import iso_dates
from fieldforms.models import Season, Sheet
from fieldforms.sheets.selectors import stored_sheet
from fieldforms.sheets.validation import Cleaner, Draft, Values, fingerprint, row_id

SHEETS_FILE = "sheets.csv"
STATE = {
    "reviewed": "Whether a biologist has reviewed it.",
    "author": "Who sent it. Accounts are not exported, so a load does not restore this.",
    "received_at": "When it was stored.",
    "first_hash": "Of its first upload, by which a resend is known.",
}
DATED = ("date", "sampled_on")
SHEET_COLUMNS = ["id", "form", *columns_of(Sheet), *STATE]


class Line(NamedTuple):
    number: int
    uid: uuid.UUID | None
    values: Values


@dataclass(frozen=True)
class FolderSheet:
    draft: Draft
    file: str
    line: int

    def holds(self, form: Form, values: Values) -> bool:
        """Whether a row belongs on this sheet: not if its heading was changed in its file."""
        heading = self.draft.heading
        fits = form is self.draft.form and heading["fished"]
        return fits and all(values[name] == heading[name] for name in form.heading_only)

    def add(self, line: Line) -> None:
        self.draft.rows[line.uid or row_id(self.draft.id, f"line {line.number}")] = line.values
        self.draft.lines.append(line.number)


def sheet_rows(season: Season) -> Iterator[list[Any]]:
    sheets = season.sheets.filter(voided=False).select_related("site", "author")
    for sheet in sheets.order_by("added_in", "date", "id").iterator():
        values = stored_sheet(sheet) | {
            "id": str(sheet.pk),
            "form": sheet.form,
            "first_hash": sheet.first_hash,
            "author": sheet.author and sheet.author.username,
            "received_at": sheet.received_at.isoformat(),
        }
        yield [values.get(name) for name in SHEET_COLUMNS]


def listed_sheets(
    table: Table | None,
    context: Context,
    identity: Callable[[str | None], uuid.UUID | None],
    problems: list[Problem],
) -> Iterator[FolderSheet]:
    """The sheets of sheets.csv, with no rows yet. An imported one can be dated in another year."""
    rows = table.rows if table else []
    dates = iso_dates({row.get(name, "") for _, row in rows for name in DATED})
    any_year = replace(context, calendar=None)
    for line, written in rows:
        name, uid = written.get("form", ""), identity(written.get("id"))
        form = FORMS.get(name)
        if form is None or uid is None:
            message = "This is not a UUID." if form else unknown_name(name, FORMS, "a form")
            problems.append(Problem(message, "id" if form else "form", line, SHEETS_FILE))
            continue
        respelt = written | {n: dates[written[n]] for n in DATED if written.get(n) in dates}
        heading = Cleaner(form.heading, any_year, problems, SHEETS_FILE).clean(respelt, line)
        heading["species"] = heading["species"] or context.species
        stated = written.get("first_hash", "")
        first_hash = stated if re.fullmatch("[0-9a-f]{64}", stated) else fingerprint(written)
        draft = Draft(uid, form, heading, {}, first_hash, state=_state(written))
        yield FolderSheet(draft, SHEETS_FILE, line)


def _state(written: dict[str, str]) -> Values:
    state: Values = {"reviewed": written.get("reviewed", "").lower() in ("yes", "true")}
    try:
        received = dt.datetime.fromisoformat(written.get("received_at", ""))
    except ValueError:
        return state
    return state | {"received_at": received if received.tzinfo else received.replace(tzinfo=dt.UTC)}
