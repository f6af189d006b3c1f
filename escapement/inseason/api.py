"""The estimates route."""

from typing import Annotated, Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from escapement.inseason.document import Estimates, FinalEntry, MessageEntry, WeekEntry, weeks_table
from escapement.inseason.selectors import estimates_document
from escapement.reports.schemas import schema_of
from fieldforms.web.api import SeasonView
from fieldforms.web.downloads import as_file
from fieldforms.web.schemas import (
    ANY_OBJECT,
    BOOLEAN,
    INTEGER,
    MOMENT,
    TEXT,
    Schema,
    list_of,
    or_null,
)
from fieldforms.web.tables import RENDERERS, or_as_a_table

OF_A_MESSAGE = {
    key: schema_of(MessageEntry)["properties"][key] for key in ("code", "level", "text")
}


def _with(kind: type, required: Schema, optional: Schema) -> Schema:
    """A stored part's schema, with the keys that are added as it is read."""
    stored = schema_of(kind)
    return stored | {
        "properties": stored["properties"] | required | optional,
        "required": sorted({*stored["required"], *required}),
    }


WEEK = _with(
    WeekEntry,
    {"status": TEXT | {"enum": ["provisional", "published"]}},
    {
        "later_warnings": schema_of(Annotated[list[MessageEntry], "Raised since publication."]),
        "revision": INTEGER,
        "published_at": MOMENT,
        "live": ANY_OBJECT | {"description": "A published week on today's data, if it differs."},
    },
)
FINAL = _with(FinalEntry, {"status": TEXT}, {"adoption": INTEGER, "adopted_at": TEXT})
_STATE = {"stale": BOOLEAN, "data_version": or_null(INTEGER)}
DOCUMENT = _with(Estimates, _STATE | {"weeks": list_of(WEEK), "final": FINAL}, {})


class EstimatesView(SeasonView):
    renderer_classes = RENDERERS

    @extend_schema(
        operation_id="get_estimates",
        summary="Weekly and final estimates",
        responses=or_as_a_table(DOCUMENT),
    )
    def get(self, request: Request, **_: Any) -> HttpResponseBase:
        """The latest stored result. `stale` is true while newer data wait to be computed.

        CSV and Excel have one flat row a week.
        """
        document = estimates_document(self.season)
        if request.accepted_renderer.format == "json":
            return Response(document)
        return as_file(
            self.season, f"weeks.{request.accepted_renderer.format}", weeks_table(document)
        )
