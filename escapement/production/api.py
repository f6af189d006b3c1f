"""The tables of the production report, by API."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from escapement.fits.selectors import fits_shown
from escapement.inseason.api import OF_A_MESSAGE
from escapement.postseason.api import TABLES
from escapement.production.goal import INPUTS, KIND, GoalAnalysis
from escapement.production.life_cycle import LifeCycle
from escapement.production.report import report_sections
from escapement.reports.blocks import messages_in
from escapement.reports.files import records_of
from fieldforms.web import schemas
from fieldforms.web.api import SeasonView
from fieldforms.web.schemas import BOOLEAN, INTEGER, TEXT, list_of, object_of, or_null, refusals

GOAL = object_of(
    {
        "from_year": INTEGER,
        "lower": INTEGER,
        "point": or_null(INTEGER),
        "upper": or_null(INTEGER),
        "reason": TEXT,
    }
)
DOCUMENT = {
    "stale": BOOLEAN,
    "tables": TABLES,
    "warnings": list_of(TEXT),
    "messages": list_of(object_of(OF_A_MESSAGE)),
    "goals": list_of(GOAL),
}


class ProductionView(SeasonView):
    @extend_schema(
        operation_id="get_production",
        summary="Every table of the stock's production report",
        parameters=[OpenApiParameter(key, schemas.column_schema(c)) for key, c in INPUTS.items()],
        responses={200: object_of(DOCUMENT), **refusals(400)},
    )
    def get(self, request: Request, **_: Any) -> Response:
        """The tagging tables are this season's. The rest are the whole stock's."""
        life = LifeCycle(self.season.stock)
        fit = fits_shown(request._request, self.season, KIND, of_stock=True)["fit"]
        sections = report_sections(GoalAnalysis(life, self.season, request.GET.dict(), fit))
        blocks = [block for one in sections for block in one["blocks"]]
        warnings = [one["text"] for one in blocks if one.get("tone") in ("warning", "empty")]
        in_tables = (m for one in blocks if one["kind"] == "table" for m in one.get("messages", ()))
        warnings += [one["text"] for one in in_tables if one["level"] == "warning"]
        return Response(
            {
                "stale": life.evidence.stale,
                "tables": records_of(sections),
                "warnings": warnings,
                "messages": messages_in(sections),
                "goals": list(self.season.stock.goals.values(*GOAL["properties"])),
            }
        )
