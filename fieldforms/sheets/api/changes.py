"""The route of the changes feed."""

from typing import Any

from django.http import HttpResponseBase
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import Context
from fieldforms.sheets.feed import Cursor, changes_after
from fieldforms.web import schemas as s
from fieldforms.web.api import SeasonView
from fieldforms.web.tables import read_cursor, read_query

ENTRY = {"form": s.TEXT, "id": s.UUID, "version": s.INTEGER, "voided": s.BOOLEAN}
FEED = s.object_of(
    {
        "results": s.list_of(s.object_of(ENTRY | {"record": s.RECORD})),
        "sheets": s.list_of(s.object_of(ENTRY | {"heading": s.ANY_OBJECT})),
        "cursor": s.TEXT | {"description": "Keep it, and give it next time."},
        "next": s.or_null(s.TEXT) | {"description": "Null once you have everything so far."},
    }
)


class ChangesView(SeasonView):
    @s.reads("list_changes", FEED, 400, summary="Everything since a cursor", parameters=s.PAGING)
    def get(self, request: Request, **_: Any) -> HttpResponseBase:
        """Store each `record` under its `id`, and drop those that are `voided`."""
        limit = read_query(request, {}, Context())["limit"]
        version, source, key = read_cursor(request, 3)
        if version > self.season.data_version:
            message = (
                "This cursor is ahead of the season: it is from another season or database. "
                "Begin with none."
            )
            raise Refused([Problem(message, "cursor")])
        return self.unless_unchanged(lambda: self._page((version, source, key), limit))

    def _page(self, after: Cursor, limit: int) -> Response:
        found = changes_after(self.season, after, limit + 1)
        page = found[:limit]
        cursor = ".".join(map(str, page[-1][0] if page else after))
        url = replace_query_param(self.request.build_absolute_uri(), "cursor", cursor)
        return Response(
            {
                "results": [entry for _, entry in page if "record" in entry],
                "sheets": [entry for _, entry in page if "heading" in entry],
                "cursor": cursor,
                "next": url if len(found) > limit else None,
            }
        )
