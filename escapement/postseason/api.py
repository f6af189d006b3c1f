"""The postseason analysis, and the stock's history, by API."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from escapement.inseason.api import FINAL
from escapement.postseason.selectors import analysis_asked_for
from escapement.reports.files import records_of
from fieldforms.files.history import COLUMNS
from fieldforms.seasons.services.history import history_of
from fieldforms.web.api import SeasonView
from fieldforms.web.schemas import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    TEXT,
    list_of,
    object_of,
    or_null,
    refusals,
)

TABLES = {"type": "object", "additionalProperties": list_of({"type": "object"})}
FIGURE = object_of(
    dict.fromkeys(COLUMNS, TEXT) | {"year": INTEGER, "value": NUMBER, "se": or_null(NUMBER)}
)


class PostseasonView(SeasonView):
    @extend_schema(
        operation_id="get_postseason",
        summary="The final estimate, and every table of its report",
        parameters=[OpenApiParameter("version", str, description="An adoption's number, or live.")],
        responses={
            200: object_of(
                {
                    "adoption": or_null(INTEGER),
                    "stale": BOOLEAN,
                    "data_version": or_null(INTEGER),
                    "final": or_null(FINAL),
                    "tables": TABLES,
                }
            ),
            **refusals(),
        },
    )
    def get(self, request: Request, **_: Any) -> Response:
        """The last adoption if there is one, else the provisional analysis."""
        shown = analysis_asked_for(self.season, request.GET.get("version", ""))
        return Response(
            {
                "adoption": shown.adoption and shown.adoption.number,
                "stale": shown.stale,
                "data_version": shown.data_version,
                "final": shown.final
                and shown.final | {"status": "adopted" if shown.adoption else "provisional"},
                "tables": records_of(shown.sections()),
            }
        )


class HistoryView(SeasonView):
    @extend_schema(
        operation_id="get_history",
        summary="The stock's past figures",
        responses={200: object_of({"results": list_of(FIGURE)}), **refusals()},
    )
    def get(self, request: Request, **_: Any) -> Response:
        figures = history_of(self.season.stock)
        return Response({"results": [{name: one[name] for name in COLUMNS} for one in figures]})
