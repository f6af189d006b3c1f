"""One sheet or row with its history, and corrections to them."""

import uuid
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.core.problems import Problem, Refused
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Row, Sheet
from fieldforms.people.access import Right
from fieldforms.sheets import selectors
from fieldforms.sheets.services import corrections
from fieldforms.sheets.validation import Values
from fieldforms.web import schemas as s
from fieldforms.web.api import SeasonView

CHANGE = s.object_of(
    {
        "id": s.INTEGER,
        "version": s.INTEGER,
        "action": s.TEXT,
        "row": s.or_null(s.UUID),
        "before": s.ANY_OBJECT,
        "after": s.ANY_OBJECT,
        "author": s.or_null(s.TEXT),
        "reason": s.TEXT,
        "at": s.MOMENT,
    }
)
_STORED = {"id": s.UUID, "version": s.INTEGER, "values": s.ANY_OBJECT}
ROW = s.object_of(_STORED | {"sheet": s.UUID, "history": s.list_of(CHANGE)})
SHEET = s.object_of(
    _STORED
    | {"form": s.TEXT, "status": s.TEXT, "author": s.or_null(s.TEXT)}
    | {"rows": s.list_of(s.object_of(_STORED)), "history": s.list_of(CHANGE)}
)
CORRECTION = s.object_of({"version": s.INTEGER, "values": s.ANY_OBJECT, "reason": s.TEXT})


def _change(change: Change) -> Values:
    names = ("id", "version", "action", "row", "before", "after", "reason", "at")
    author = change.author.username if change.author else None
    return {name: getattr(change, name) for name in names} | {"author": author}


def _stored(form: Form, row: Row) -> Values:
    return {"id": row.uid, "version": row.version, "values": selectors.stored_row(form, row)}


def _row(form: Form, row: Row) -> Values:
    changes = [_change(change) for change in selectors.history(row.sheet, row)]
    return _stored(form, row) | {"sheet": row.sheet_id, "history": changes}


def _sheet(sheet: Sheet) -> Values:
    form = FORMS[sheet.form]
    rows = form.model.objects.filter(sheet=sheet).order_by("position")
    return {
        "id": sheet.pk,
        "form": sheet.form,
        "version": sheet.version,
        "status": sheet.status,
        "author": sheet.author.username if sheet.author else None,
        "values": selectors.stored_sheet(sheet),
        "rows": [_stored(form, row) for row in rows],
        "history": [_change(change) for change in selectors.history(sheet)],
    }


class CorrectingView(SeasonView):
    writes_need = Right.ENTER

    def correction(self) -> tuple[Values, int, Any, object]:
        """The values, version, actor and reason that every correction takes."""
        body = self.body()
        problems = []
        if type(body.get("version")) is not int:
            message = "Give the version of the copy that you are changing."
            problems.append(Problem(message, "version"))
        if not isinstance(body.get("values"), dict):
            problems.append(Problem("Give an object of columns and their new values.", "values"))
        if problems:
            raise Refused(problems)
        return body["values"], body["version"], self.actor, body.get("reason")


class RowView(CorrectingView):
    @s.reads("get_row", ROW, parameters=[s.FORM_IN_PATH])
    def get(self, request: Request, form: str, row: uuid.UUID, **_: Any) -> Response:
        """One row as it is stored, void or not, with its history."""
        paper = selectors.form_in_path(form)
        return Response(_row(paper, selectors.find_row(self.season, paper, row)))

    @s.writes("correct_row", CORRECTION, {200: ROW}, parameters=[s.FORM_IN_PATH])
    def patch(self, request: Request, form: str, row: uuid.UUID, **_: Any) -> Response:
        """Changes columns, or `voided`. From a stale copy: 409, with `current` and `yours`."""
        paper = selectors.form_in_path(form)
        corrected = corrections.correct_row(self.season, paper, row, *self.correction())
        return Response(_row(paper, corrected))


class SheetView(CorrectingView):
    @s.reads("get_sheet", SHEET)
    def get(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """One sheet as it is stored, with its rows and history."""
        return Response(_sheet(selectors.find_sheet(self.season, sheet)))

    @s.writes("correct_sheet", CORRECTION, {200: SHEET})
    def patch(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """Changes the heading, `voided` or `reviewed`. Rows with the sheet's date follow it."""
        return Response(_sheet(corrections.correct_sheet(self.season, sheet, *self.correction())))


class SheetRowsView(CorrectingView):
    @s.writes("add_row", CORRECTION, {201: ROW})
    def post(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """Adds a row that was left off. `version` is the sheet's."""
        row = corrections.add_row(self.season, sheet, *self.correction())
        return Response(_row(FORMS[row.sheet.form], row), status=201)


class RevertView(CorrectingView):
    @s.writes("revert_change", s.object_of({"reason": s.TEXT}), {200: SHEET})
    def post(self, request: Request, change: int, **_: Any) -> Response:
        """Undoes one change by a new one."""
        found = get_object_or_404(self.season.changes, pk=change)
        corrections.revert(self.season, found, self.actor, self.body().get("reason"))
        assert found.sheet_id is not None
        return Response(_sheet(selectors.find_sheet(self.season, found.sheet_id)))
