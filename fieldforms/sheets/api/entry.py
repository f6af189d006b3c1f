"""What the entry page asks the server. A camp's copy of that page can be older than the server."""

from typing import Any

from django.middleware.csrf import get_token
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fieldforms.core.snapshot import snapshot
from fieldforms.models import Season
from fieldforms.people.access import Right
from fieldforms.sheets.entry import kit
from fieldforms.sheets.services.pasting import read_pasted
from fieldforms.sheets.validation import form_named
from fieldforms.web.api import SeasonView, readable_stocks

NOT_CACHED = {"Cache-Control": "no-store"}


@extend_schema(exclude=True)
class MeView(APIView):
    def get(self, request: Request) -> Response:
        """Who is signed in, and the seasons that they can enter for."""
        seasons = Season.objects.filter(
            stock__in=readable_stocks(request, Right.ENTER), field_season=""
        )
        listed = [
            {
                "key": f"{one.stock.code}/{one.year}",
                "name": str(one),
                "version": one.data_version,
                "locked": one.locked,
            }
            for one in seasons.select_related("stock").order_by("-year", "stock__name")
        ]
        me = {"user": request.user.get_username(), "csrf": get_token(request._request)}
        return Response(me | {"seasons": listed}, headers=NOT_CACHED)


@extend_schema(exclude=True)
class KitView(SeasonView):
    def get(self, request: Request, **_: Any) -> Response:
        with snapshot():
            self.season.refresh_from_db()
            return Response(kit(self.season), headers=NOT_CACHED)


@extend_schema(exclude=True)
class PasteView(SeasonView):
    writes_need = Right.ENTER

    def post(self, request: Request, **_: Any) -> Response:
        """Reads a pasted block as the importer reads a file. It stores nothing."""
        body = self.body()
        text, site, date = (str(body.get(name) or "") for name in ("text", "site", "date"))
        return Response(read_pasted(self.season, form_named(body.get("form")), text, site, date))
