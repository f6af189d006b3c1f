"""Edits, voids and reverts. Each is logged with its reason, and nothing is erased."""

import uuid
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fieldforms.core.columns import YES_NO_ALIASES, Column
from fieldforms.core.problems import Problem, Refused, Stale
from fieldforms.core.values import BadValue, Context, as_json, parse
from fieldforms.forms.base import KEPT, Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Row, Season, Sheet
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.selectors import find_row, find_sheet, stored_row, stored_sheet
from fieldforms.sheets.services.edits import apply, from_log, touch
from fieldforms.sheets.services.log import Log, writing
from fieldforms.sheets.services.sheets import was_sent_as
from fieldforms.sheets.validation import Cleaner, Values, clean_sheet, context_of, form_context

REASON = Column(kind="text", label="Reason", name="reason", max_length=1000, required=True)
VOIDED = Column(
    kind="boolean",
    label="Voided",
    name="voided",
    default=False,
    choices={"yes": "yes", "no": "no"},
    aliases=YES_NO_ALIASES,
)
REVIEWED = replace(VOIDED, label="Reviewed", name="reviewed")


def clean_reason(reason: object) -> str:
    try:
        return parse(REASON, reason, Context())
    except BadValue as cause:
        given = str(reason or "").strip()
        message = str(cause) if given else "Say why. It is kept with the change."
        raise Refused([Problem(message, "reason")]) from None


def correct_row(
    season: Season,
    form: Form,
    uid: uuid.UUID,
    written: Values,
    version: int,
    actor: Actor,
    reason: object,
) -> Row:
    """Changes the given columns of a row that is still at `version`. `voided` is one of them."""
    with writing(season, actor.user, clean_reason(reason)) as log:
        row = find_row(season, form, uid)
        actor.require_to_correct(row.sheet)
        _require_fresh("row", row.version, version, stored_row(form, row), written)
        _edit_row(log, form, row, written)
    return row


def correct_sheet(
    season: Season, identity: uuid.UUID, written: Values, version: int, actor: Actor, reason: object
) -> Sheet:
    """Changes a sheet's heading, voids or restores it, or marks it `reviewed`."""
    reviewing = written == {"reviewed": True} and not reason
    with writing(season, actor.user, "" if reviewing else clean_reason(reason)) as log:
        sheet = find_sheet(season, identity)
        actor.require_to_correct(sheet)
        _require_fresh("sheet", sheet.version, version, stored_sheet(sheet), written)
        _edit_sheet(log, sheet, written, actor)
    return sheet


def add_row(
    season: Season, identity: uuid.UUID, written: Values, version: int, actor: Actor, reason: object
) -> Row:
    """Adds a row that was left off. The version makes a second click add nothing."""
    with writing(season, actor.user, clean_reason(reason)) as log:
        sheet = find_sheet(season, identity)
        actor.require_to_correct(sheet)
        _require_fresh("sheet", sheet.version, version, stored_sheet(sheet), written)
        form = FORMS[sheet.form]
        values = _clean(log, form, form.columns, {}, written, sheet)
        return _add_row(log, sheet, uuid.uuid4(), values)


def amend_sheet(
    season: Season, identity: uuid.UUID, payload: Any, actor: Actor, reason: object
) -> Sheet:
    """Takes a whole sheet again from a device that changed it after it was stored.

    Rows are matched by their keys. It is refused if anyone has corrected the sheet meanwhile.
    """
    with writing(season, actor.user, clean_reason(reason)) as log:
        sheet = find_sheet(season, identity)
        if was_sent_as(sheet, payload):
            return sheet
        actor.require_to_correct(sheet)
        draft = clean_sheet(payload, context_of(log.season))
        if (draft.id, draft.form.name) != (sheet.pk, sheet.form):
            raise Refused([Problem("A sheet keeps its id and its form.", "form")])
        if 0 < draft.revision <= sheet.revision:
            raise Stale("A later version of this sheet is already stored.")
        if sheet.version != max(sheet.added_in, sheet.amended_in or 0):
            raise Stale("This sheet has been corrected at the office. Change the office's copy.")

        stored = {row.uid: row for row in draft.form.model.objects.filter(sheet=sheet)}
        for uid in stored.keys() - draft.rows.keys():
            apply(log, stored[uid], {"voided": True}, sheet)
        heading = {name: as_json(value) for name, value in draft.heading.items()}
        _edit_sheet(log, sheet, heading, actor, follow=False)
        for uid, values in draft.rows.items():
            if uid in stored:
                apply(log, stored[uid], values | {"voided": False}, sheet)
            else:
                _add_row(log, sheet, uid, values)
        sheet.amended_hash, sheet.amended_in = draft.hash, sheet.version
        sheet.revision = max(sheet.revision, draft.revision)
        sheet.save(update_fields=["amended_hash", "amended_in", "revision"])
    return sheet


def revert(season: Season, change: Change, actor: Actor, reason: object) -> None:
    """Undoes one change by a new one, unless its fields have changed again since."""
    if change.sheet_id is None:
        raise Refused("Only a change to a sheet or a row can be reverted.")
    before, after = change.before, change.after
    if change.action == Change.Action.ADD:
        before, after = {"voided": True}, {"voided": False}
    with writing(season, actor.user, clean_reason(reason)) as log:
        sheet = find_sheet(season, change.sheet_id)
        actor.require_to_correct(sheet)
        form = FORMS[sheet.form]
        row = find_row(season, form, change.row) if change.row else None
        current = stored_row(form, row) if row else stored_sheet(sheet)
        current |= {name: getattr(row, name) for name in KEPT if row}
        if any(current[name] != value for name, value in after.items()):
            message = "These fields have changed again since. Revert the later change first."
            raise Stale(message, current=current, yours=before)
        if row and before.keys() & KEPT:
            apply(log, row, from_log(form.model, before), sheet)
        elif row:
            _edit_row(log, form, row, before)
        else:
            _edit_sheet(log, sheet, before, actor)


def _require_fresh(what: str, stored: int, given: int, current: Values, yours: Values) -> None:
    if stored != given:
        message = f"This {what} has changed since you opened it. Compare the two, and try again."
        raise Stale(message, current=current | {"version": stored}, yours=yours)


def _clean(
    log: Log,
    form: Form,
    columns: Mapping[str, Column],
    current: Values,
    written: Values,
    sheet: Sheet | None = None,
) -> Values:
    problems: list[Problem] = []
    context = form_context(form, context_of(log.season))
    if str(written.get("date") or current.get("date")) == current.get("date"):
        context = replace(context, calendar=None)  # an imported date can be in another year
    cleaner = Cleaner(columns, context, problems)
    cleaner.refuse_others(written, f"a column of this {'row' if sheet else 'heading'}")
    inherited = {"date": sheet.date, "species": sheet.species} if sheet else None
    values = cleaner.clean(current | written, inherited=inherited)
    for name in ("marked_on", "sampled_on"):
        if written.get(name) and values.get(name) and values[name] not in log.season.calendar:
            cleaner.note(f"It is not in {log.season.calendar}.", name)
    if problems:
        raise Refused(problems)
    return values | {"species": values["species"] or context.species}


def _edit_row(log: Log, form: Form, row: Row, written: Values) -> None:
    columns = form.columns | {"voided": VOIDED}
    values = _clean(log, form, columns, stored_row(form, row), written, row.sheet)
    if row.voided and not values["voided"]:
        _require_fished(row.sheet)
    if "date" in written and row.set_aside and values["date"] in log.season.calendar:  # confirmed
        others = {name: text for name, text in (row.as_written or {}).items() if name != "date"}
        values["as_written"] = others or None
    apply(log, row, values, row.sheet)


def _edit_sheet(
    log: Log, sheet: Sheet, written: Values, actor: Actor, *, follow: bool = True
) -> None:
    form = FORMS[sheet.form]
    columns = form.heading | {"voided": VOIDED, "reviewed": REVIEWED}
    values = _clean(log, form, columns, stored_sheet(sheet), written)
    if values["reviewed"] != sheet.reviewed:
        actor.rights.require(Right.MANAGE)
    rows = form.model.objects.filter(sheet=sheet)
    if not values["fished"] and rows.filter(voided=False).exists():
        raise Refused([Problem("The sheet has rows. Void them first.", "fished")])
    for name in ("date", "species") if follow else ():  # rows that matched the heading follow it
        if values[name] != getattr(sheet, name):
            for row in rows.filter(**{name: getattr(sheet, name)}):
                row.sheet = sheet
                _edit_row(log, form, row, {name: as_json(values[name])})
    values["site"] = log.season.sites.filter(code=values["site"]).first()
    apply(log, sheet, values, sheet)


def _add_row(log: Log, sheet: Sheet, uid: uuid.UUID, values: Values) -> Row:
    _require_fished(sheet)
    rows = FORMS[sheet.form].model.objects
    last = rows.filter(sheet=sheet).order_by("pk").values_list("position", flat=True).last()
    log.record(Change.Action.ADD, sheet=sheet, row=uid)
    touch(log, sheet)
    stamp = {"added_in": log.version, "version": log.version, "changed_in": log.version}
    return rows.create(uid=uid, sheet=sheet, position=(last or 0) + 1, **values, **stamp)


def _require_fished(sheet: Sheet) -> None:
    if not sheet.fished:
        raise Refused("The sheet says that the day was not fished. Correct its heading first.")
