"""Written rows and sheets, checked against their declarations."""

import hashlib
import json
import uuid
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fieldforms.core.columns import Column
from fieldforms.core.problems import MOST_ERRORS, Problem, Refused, shown, unknown_name
from fieldforms.core.values import BadValue, Context, as_text, parse
from fieldforms.forms.base import KEPT, Form
from fieldforms.forms.catalogue import FORMS, rules_for
from fieldforms.models import Season, SizeClass

MOST_ROWS = 20_000
# Records carry these beside their columns, so they may come back in a row. They are not stored.
READ_ONLY = frozenset({"id", "sheet", "version", "stat_week"})
ENVELOPE = frozenset({"id", "form", "rows", "author", "revision"})
REVISION = Column(
    kind="integer", label="Revision", name="revision", default=0, minimum=0, maximum=10**6
)

Values = dict[str, Any]


@dataclass(frozen=True)
class Draft:
    """A sheet that is fit to store."""

    id: uuid.UUID
    form: Form
    heading: Values
    rows: dict[uuid.UUID, Values]  # by permanent id, in order
    hash: str
    revision: int = 0
    lines: list[int] = field(default_factory=list)  # in their file, whose order the rows keep
    state: Mapping[str, Any] = field(default_factory=dict)  # its own fields, from an export


def context_of(season: Season, sites: list[str] | None = None) -> Context:
    return Context(
        calendar=season.calendar,
        species=season.stock.species,
        sites=sites or list(season.sites.values_list("code", flat=True)),
        size_classes=list(
            SizeClass.objects.filter(season=season.pk).values_list("name", flat=True)
        ),
    )


class Cleaner:
    """Reads mappings of written values for one set of columns, and gathers what is wrong."""

    def __init__(
        self,
        columns: Mapping[str, Column],
        context: Context,
        problems: list[Problem],
        place: str = "",
    ) -> None:
        self.columns, self.context, self.problems, self.place = columns, context, problems, place
        self.rules = rules_for(columns)
        self.known: dict[tuple[str, str], Any] = {}  # most cells of a file repeat an earlier one

    def clean(
        self, written: Mapping[str, Any], row: int | None = None, inherited: Values | None = None
    ) -> Values:
        """Every column's value. One that is wrong is noted in `problems` and left empty."""
        values: Values = {}
        for name, column in self.columns.items():
            raw = written.get(name)
            if inherited and name in inherited and not as_text(raw).strip():
                values[name] = inherited[name]
            elif (raw is None or raw == "") and not column.required:
                values[name] = column.default
            else:
                values[name] = self._parse(name, raw, row)
        for rule in self.rules:
            if rule.broken(values):
                self.note(rule.message, rule.field, row)
        return values

    def refuse_others(self, names: Iterable[str], what: str, row: int | None = None) -> None:
        for name in names:
            if name not in self.columns and len(self.problems) < MOST_ERRORS:
                self.note(unknown_name(name, self.columns, what), shown(name)[1:-1], row)

    def note(self, message: str, name: str | None, row: int | None = None) -> None:
        self.problems.append(Problem(message, name, row, self.place))

    def _parse(self, name: str, raw: object, row: int | None) -> Any:
        column = self.columns[name]
        try:
            if not isinstance(raw, str):
                return parse(column, raw, self.context)
            if (key := (name, raw)) not in self.known:
                self.known[key] = parse(column, raw, self.context)
            return self.known[key]
        except BadValue as cause:
            self.note(str(cause), name, row)
            return column.default


def form_context(form: Form, context: Context) -> Context:
    return replace(context, calendar=None) if form.is_timing else context


def sheet_id(payload: object) -> uuid.UUID:
    if not isinstance(payload, dict):
        raise Refused("Send one sheet, as a JSON object with its id, form, site, date and rows.")
    try:
        return uuid.UUID(payload["id"])
    except (KeyError, ValueError, AttributeError, TypeError):
        message = "Give the sheet a UUID of its own, so that it can be sent twice safely."
        raise Refused([Problem(message, "id")]) from None


def form_named(name: object) -> Form:
    if not isinstance(name, str) or name not in FORMS:
        raise Refused([Problem(unknown_name(as_text(name), FORMS, "a form"), "form")])
    return FORMS[name]


def fingerprint(payload: Mapping[str, Any]) -> str:
    """A hash of what a sheet says, whatever its key order, blanks and number spellings.

    It depends on no setting and no declaration, so a resend is known for one in any later release.
    Stored hashes rest on it: it must never change.
    """

    def said(values: object) -> object:
        if not isinstance(values, dict):
            return repr(values)
        texts = {name: as_text(value).strip() for name, value in values.items()}
        return {name: text for name, text in texts.items() if text}

    rows = payload.get("rows")
    heading = {name: v for name, v in payload.items() if name not in ENVELOPE - {"form"}}
    content = [said(heading), [said(row) for row in rows] if isinstance(rows, list) else repr(rows)]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def row_id(sheet: uuid.UUID, key: object) -> uuid.UUID:
    """A row's permanent id, from its own key or else its place on the sheet."""
    return uuid.uuid5(sheet, ascii(str(key)))


def clean_sheet(payload: Mapping[str, Any], context: Context) -> Draft:
    """An uploaded sheet. Raises `Refused` with every problem in it."""
    identity, form = sheet_id(payload), form_named(payload.get("form"))
    written_rows = _rows_of(payload)
    context = form_context(form, context)
    problems: list[Problem] = []

    heading_cleaner = Cleaner(form.heading, context, problems)
    heading_cleaner.refuse_others(payload.keys() - ENVELOPE, f"on the heading of {form.name}")
    written = {name: payload.get(name) for name in form.heading}
    for name in form.heading_only:  # a row, as in a season folder, may carry the heading's columns
        if not as_text(written[name]).strip():
            written[name] = next((r[name] for r in written_rows if as_text(r.get(name))), None)
    heading = heading_cleaner.clean(written)
    heading["species"] = heading["species"] or context.species
    if written_rows and not heading["fished"]:
        heading_cleaner.note("A sheet for a day that was not fished can have no rows.", "fished")

    cleaner = Cleaner(form.columns, context, problems)
    inherited = {name: heading[name] for name in ("date", "species")}
    rows: dict[uuid.UUID, Values] = {}
    for number, row in enumerate(written_rows, start=1):
        others = row.keys() - READ_ONLY - form.heading_only.keys() - {"key"}
        others -= {name for name in KEPT if not row.get(name)}
        cleaner.refuse_others(sorted(others), f"a column of {form.name}", number)
        for name in form.heading_only:
            if as_text(row.get(name)).strip() not in ("", as_text(written[name]).strip()):
                message = f"{shown(row[name])} differs from the sheet's, {shown(written[name])}."
                cleaner.note(f"{message} Send it on a sheet of its own.", name, number)
        uid = row_id(identity, row.get("key") or number)
        if uid in rows:
            cleaner.note("An earlier row has the same key.", "key", number)
        rows[uid] = cleaner.clean(row, number, inherited)
        rows[uid]["species"] = rows[uid]["species"] or heading["species"]
    revision = Cleaner({"revision": REVISION}, context, problems).clean(payload)["revision"]
    if problems:
        raise Refused(problems)
    return Draft(identity, form, heading, rows, fingerprint(payload), revision)


def _rows_of(payload: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = payload.get("rows")
    if not isinstance(rows, list):
        raise Refused(
            [Problem("Give a list of rows. It is empty for a day with no catch.", "rows")]
        )
    if len(rows) > MOST_ROWS:
        raise Refused([Problem(f"A sheet holds at most {MOST_ROWS:,} rows.", "rows")])
    if problems := [
        Problem("A row is an object of columns and their values.", "rows", number)
        for number, row in enumerate(rows, start=1)
        if not isinstance(row, dict)
    ]:
        raise Refused(problems)
    return rows


def clean_values(columns: Mapping[str, Column], written: Mapping[str, Any]) -> Values:
    """One small form's values, or `Refused`."""
    problems: list[Problem] = []
    values = Cleaner(columns, Context(), problems).clean(written)
    if problems:
        raise Refused(problems)
    return values
