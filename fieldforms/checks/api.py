"""Findings, as the API and the command line give them."""

from collections.abc import Iterable
from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.checks.models import KINDS
from fieldforms.models import Finding
from fieldforms.sheets.selectors import findings_for
from fieldforms.web import schemas as s
from fieldforms.web.api import SeasonView

AT_STAKE = "At stake in the escapement. Null if not known."
FINDING = {
    "id": s.INTEGER,
    "kind": s.TEXT | {"enum": list(KINDS)},
    "message": s.TEXT,
    "tag": s.or_null(s.TEXT),
    "site": s.TEXT,
    "date": s.DATE,
    "meanwhile": s.TEXT,
    "fish": s.or_null(s.NUMBER) | {"description": AT_STAKE},
    "rows": s.list_of(s.object_of({"form": s.TEXT, "id": s.UUID, "sheet": s.UUID})),
    "suggestions": s.list_of(s.TEXT),
}


def findings_document(findings: Iterable[Finding]) -> dict[str, Any]:
    listed = [
        {name: getattr(one, name) for name in FINDING}
        | {"tag": one.tag or None, "date": one.date.isoformat()}
        for one in findings
    ]
    return {"findings": listed}


class FindingsView(SeasonView):
    @s.reads("list_findings", s.object_of({"findings": s.list_of(s.object_of(FINDING))}))
    def get(self, request: Request, **_: Any) -> Response:
        """The open findings, as of the last background run."""
        findings = findings_for(self.season, self.actor).filter(dismissed_at=None)
        return Response(findings_document(findings))
