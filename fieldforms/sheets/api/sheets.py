"""Uploading sheets."""

import uuid
from typing import Any

from drf_spectacular.utils import OpenApiResponse
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.models import Sheet
from fieldforms.people.access import Right
from fieldforms.sheets.services.corrections import amend_sheet
from fieldforms.sheets.services.sheets import receive_sheet
from fieldforms.sheets.validation import sheet_id
from fieldforms.web import schemas
from fieldforms.web.api import SeasonView


class OtherAuthor(Refused):
    code = "other_author"
    status = 403


class SendingView(SeasonView):
    writes_need = Right.ENTER

    def checked(self, payload: Any) -> Any:
        """On a shared device, one person's sign-in never sends another's sheet."""
        sheet_id(payload)
        self.actor.require_to_send(payload)
        if payload.get("author") not in (None, "", self.actor.user.username):
            message = f"This sheet is by {shown(payload['author'])}, who must sign in to send it."
            raise OtherAuthor([Problem(message, "author")])
        return payload


def receipt(sheet: Sheet, payload: Any) -> dict[str, Any]:
    return {
        "id": sheet.pk,
        "form": sheet.form,
        "rows": len(payload["rows"]),
        "version": sheet.version,
        "received_at": sheet.received_at,
    }


class SheetsView(SendingView):
    reads_settings = False

    @schemas.writes(
        "upload_sheet",
        schemas.SHEET,
        {
            201: OpenApiResponse(schemas.RECEIPT, "Stored."),
            200: OpenApiResponse(schemas.RECEIPT, "The same sheet again. Nothing changed."),
        },
        summary="Upload one day's form from one site",
    )
    def post(self, request: Request, **_: Any) -> Response:
        """All or nothing, and safe to send twice. Only `id` identifies a sheet."""
        payload = self.checked(request.data)
        sheet, new = receive_sheet(self.season, payload, author=self.actor.user)
        return Response(receipt(sheet, payload), status=201 if new else 200)


class AmendView(SendingView):
    @schemas.writes(
        "amend_sheet",
        schemas.object_of({"sheet": schemas.SHEET, "reason": schemas.TEXT}),
        {200: schemas.RECEIPT},
        summary="Send a stored sheet again, changed",
    )
    def post(self, request: Request, sheet: uuid.UUID, **_: Any) -> Response:
        """Rows are matched by `key`, and each difference is logged as a correction."""
        body = self.body()
        payload = self.checked(body.get("sheet"))
        stored = amend_sheet(self.season, sheet, payload, self.actor, body.get("reason"))
        return Response(receipt(stored, payload))
