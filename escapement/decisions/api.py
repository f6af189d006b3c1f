"""Published weeks, and what a further harvest would do, by API."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from escapement.decisions.models import Proposal
from escapement.decisions.selectors import as_published, publications
from escapement.decisions.what_if import INPUTS, what_if
from escapement.inseason.api import WEEK
from escapement.inseason.document import empty_document, weeks_table
from escapement.inseason.selectors import estimates_document, week_asked_for
from fieldforms.core.problems import Refused
from fieldforms.web.api import SeasonView
from fieldforms.web.downloads import as_file
from fieldforms.web.schemas import (
    ANY_OBJECT,
    INTEGER,
    MOMENT,
    NUMBER,
    TEXT,
    column_schema,
    list_of,
    object_of,
    or_null,
    refusals,
)
from fieldforms.web.tables import RENDERERS, or_as_a_table

CHANGE = object_of({"figure": TEXT, "before": or_null(NUMBER), "after": or_null(NUMBER)})
PUBLICATION = object_of(
    WEEK["properties"]
    | {
        "note": TEXT,
        "agreed": list_of(object_of({"party": TEXT, "manager": TEXT, "at": MOMENT})),
        "changes": or_null(object_of({"figures": list_of(CHANGE), "causes": list_of(TEXT)})),
        "inputs": object_of(
            {"data_version": INTEGER, "software": TEXT, "seed": INTEGER, "settings": ANY_OBJECT}
        ),
    }
) | {"required": [*WEEK["required"], "revision", "published_at", "agreed", "changes", "inputs"]}


class PublishedView(SeasonView):
    renderer_classes = RENDERERS

    @extend_schema(
        operation_id="get_published",
        summary="Every published week and revision",
        responses=or_as_a_table(object_of({"results": list_of(PUBLICATION)})),
    )
    def get(self, request: Request, **_: Any) -> HttpResponseBase:
        """By week, and then by revision, from 0. Entries are added, and never change."""
        found = (
            publications(self.season)
            .select_related("result")
            .prefetch_related("agreements__manager")
        )
        results = [
            _publication(one)
            for one in found.defer("bulletin", "result__document", "result__series")
        ]
        if (kind := request.accepted_renderer.format) == "json":
            return Response({"results": results})
        document = empty_document(self.season) | {"weeks": results, "stale": False}
        return as_file(self.season, f"published.{kind}", weeks_table(document))


def _publication(proposal: Proposal) -> dict[str, Any]:
    names = ("data_version", "software", "seed", "settings")
    return as_published(proposal) | {
        "note": proposal.note,
        "agreed": [
            {"party": one.party, "manager": one.manager.username, "at": one.at}
            for one in proposal.agreements.all()
        ],
        "changes": proposal.changes,
        "inputs": {name: getattr(proposal.result, name) for name in names},
    }


class WhatIfView(SeasonView):
    @extend_schema(
        operation_id="get_what_if",
        summary="The chances of ending below, within and above the goal",
        parameters=[
            OpenApiParameter("week", int, description="Else the latest."),
            *(OpenApiParameter(name, column_schema(one)) for name, one in INPUTS.items()),
        ],
        responses={
            200: object_of(
                dict.fromkeys([*INPUTS, "escapement", "below", "within", "above"], NUMBER)
                | {"stat_week": INTEGER, "status": TEXT, "largest_harvest": INTEGER}
            ),
            **refusals(400),
        },
    )
    def get(self, request: Request, **_: Any) -> Response:
        """On today's data. `chance` is in percent, and the answers are fractions."""
        document = estimates_document(self.season)
        if not document["weeks"]:
            raise Refused("The season has no week yet.")
        week = week_asked_for(document, request.GET.get("week")) or document["weeks"][-1]
        return Response(what_if(self.season, week.get("live", week), request.GET.dict()))
