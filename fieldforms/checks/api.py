"""Findings, as the API and the command line give them."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.checks.models import KINDS
from fieldforms.models import Finding
from fieldforms.sheets.selectors import findings_for
from fieldforms.web.api import SeasonView
from fieldforms.web.schemas import (
    DATE,
    INTEGER,
    NUMBER,
    TEXT,
    UUID,
    list_of,
    object_of,
    or_null,
    refusals,
)

FINDING = {
    "id": INTEGER,
    "kind": TEXT | {"enum": list(KINDS)},
    "message": TEXT,
    "tag": or_null(TEXT),
    "site": TEXT,
    "date": DATE,
    "meanwhile": TEXT,
    "fish": or_null(NUMBER) | {"description": "At stake in the escapement. Null if not known."},
    "rows": list_of(object_of({"form": TEXT, "id": UUID, "sheet": UUID})),
    "suggestions": list_of(TEXT),
}


def findings_document(findings: Iterable[Finding]) -> dict[str, Any]:
    return {
        "findings": [
            {name: getattr(one, name) for name in FINDING}
            | {"tag": one.tag or None, "date": one.date.isoformat()}
            for one in findings
        ]
    }


class FindingsView(SeasonView):
    @extend_schema(
        operation_id="list_findings",
        responses={200: object_of({"findings": list_of(object_of(FINDING))}), **refusals()},
    )
    def get(self, request: Request, **_: Any) -> Response:
        """The open findings, as of the last background run."""
        findings = findings_for(self.season, self.actor).filter(dismissed_at=None)
        return Response(findings_document(findings))
