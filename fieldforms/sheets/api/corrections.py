"""One sheet or row with its history, and corrections to them."""

import uuid
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.core.problems import Problem, Refused
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Row, Sheet
from fieldforms.people.access import Right
from fieldforms.sheets.selectors import (
    find_row,
    find_sheet,
    form_in_path,
    history,
    stored_row,
    stored_sheet,
)
from fieldforms.sheets.services import corrections
from fieldforms.web.api import SeasonView
from fieldforms.web.schemas import (
    ANY_OBJECT,
    FORM_IN_PATH,
    INTEGER,
    MOMENT,
    TEXT,
    UUID,
    list_of,
    object_of,
    or_null,
    refusals,
)

Json = dict[str, Any]

CHANGE = object_of(
    {
        "id": INTEGER,
        "version": INTEGER,
        "action": TEXT,
        "row": or_null(UUID),
        "before": ANY_OBJECT,
        "after": ANY_OBJECT,
        "author": or_null(TEXT),
        "reason": TEXT,
        "at": MOMENT,
    }
)
_STORED = {"id": UUID, "version": INTEGER, "values": ANY_OBJECT}
ROW = object_of(_STORED | {"sheet": UUID, "history": list_of(CHANGE)})
SHEET = object_of(
    _STORED
    | {"form": TEXT, "status": TEXT, "author": or_null(TEXT)}
    | {"rows": list_of(object_of(_STORED)), "history": list_of(CHANGE)}
)
CORRECTION = {
    "application/json": object_of({"version": INTEGER, "values": ANY_OBJECT, "reason": TEXT})
}
REFUSALS = refusals(400, 409, 413, 423)


def _change(change: Change) -> Json:
    names = ("id", "version", "action", "row", "before", "after", "reason", "at")
    author = change.author.username if change.author else None
    return {name: getattr(change, name) for name in names} | {"author": author}


def _stored(form: Form, row: Row) -> Json:
    return {"id": row.uid, "version": row.version, "values": stored_row(form, row)}


def _row(form: Form, row: Row) -> Json:
    changes = [_change(change) for change in history(row.sheet, row)]
    return _stored(form, row) | {"sheet": row.sheet_id, "history": changes}


def _sheet(sheet: Sheet) -> Json:
    form = FORMS[sheet.form]
    rows = form.model.objects.filter(sheet=sheet).order_by("position")
    return {
        "id": sheet.pk,
        "form": sheet.form,
        "version": sheet.version,
        "status": sheet.status,
        "author": sheet.author.username if sheet.author else None,
        "values": stored_sheet(sheet),
        "rows": [_stored(form, row) for row in rows],
        "history": [_change(change) for change in history(sheet)],
    }


class CorrectingView(SeasonView):
    writes_need = Right.ENTER

    def correction(self) -> tuple[Json, int, Any, object]:
        """The values, version, actor and reason that every correction takes."""
        body = self.body()
        problems = []
        if type(body.get("version")) is not int:
            problems.append(
                Problem("Give the version of the copy that you are changing.", "version")
            )
        if not isinstance(body.get("values"), dict):
            problems.append(Problem("Give an object of columns and their new values.", "values"))
        if problems:
            raise Refused(problems)
        return body["values"], body["version"], self.actor, body.get("reason")


class RowView(CorrectingView):
    @extend_schema(
        operation_id="get_row", parameters=[FORM_IN_PATH], responses={200: ROW, **refusals()}
    )
    def get(self, request: Request, form: str, row: uuid.UUID, **_: Any) -> Response:
        """One row as it is stored, void or not, with its history."""
        paper = form_in_path(form)
        return Response(_row(paper, find_row(self.season, paper, row)))

    @extend_schema(
        operation_id="correct_row",
        parameters=[FORM_IN_PATH],
        request=CORRECTION,
        responses={200: ROW, **REFUSALS},
    )
    def patch(self, request: Request, form: str, row: uuid.UUID, **_: Any) -> Response:
        """Changes columns, or `voided`. From a stale copy: 409, with `current` and `yours`."""
        paper = form_in_path(form)
        return Response(
            _row(paper, corrections.correct_row(self.season, paper, row, *self.correction()))
        )


class SheetView(CorrectingView):
    @extend_schema(operation_id="get_sheet", responses={200: SHEET, **refusals()})
    def get(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """One sheet as it is stored, with its rows and history."""
        return Response(_sheet(find_sheet(self.season, sheet)))

    @extend_schema(
        operation_id="correct_sheet", request=CORRECTION, responses={200: SHEET, **REFUSALS}
    )
    def patch(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """Changes the heading, `voided` or `reviewed`. Rows with the sheet's date follow it."""
        return Response(_sheet(corrections.correct_sheet(self.season, sheet, *self.correction())))


class SheetRowsView(CorrectingView):
    @extend_schema(operation_id="add_row", request=CORRECTION, responses={201: ROW, **REFUSALS})
    def post(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """Adds a row that was left off. `version` is the sheet's."""
        row = corrections.add_row(self.season, sheet, *self.correction())
        return Response(_row(FORMS[row.sheet.form], row), status=201)


class RevertView(CorrectingView):
    @extend_schema(
        operation_id="revert_change",
        request={"application/json": object_of({"reason": TEXT})},
        responses={200: SHEET, **REFUSALS},
    )
    def post(self, request: Request, change: int, **_: Any) -> Response:
        """Undoes one change by a new one."""
        found = get_object_or_404(self.season.changes, pk=change)
        corrections.revert(self.season, found, self.actor, self.body().get("reason"))
        assert found.sheet_id is not None
        return Response(_sheet(find_sheet(self.season, found.sheet_id)))
