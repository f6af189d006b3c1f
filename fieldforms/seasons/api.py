"""Lists of stocks, seasons and sites, and a season's settings."""

from typing import Any

from django.core.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fieldforms.core.columns import columns_of
from fieldforms.models import Season, Site
from fieldforms.seasons.settings_document import read_settings
from fieldforms.web import schemas as s
from fieldforms.web.api import SeasonView, readable_stocks, season_api_url

STOCK = {"code": s.TEXT, "name": s.TEXT, "species": s.TEXT}
STOCK |= {"years": s.list_of(s.INTEGER), "url": s.TEXT}
SEASON = {"stock": s.TEXT, "year": s.INTEGER, "simulated": s.BOOLEAN, "locked": s.BOOLEAN}
SEASON |= {"data_version": s.INTEGER, "url": s.TEXT}
SITE = {name: s.column_schema(column) for name, column in columns_of(Site).items()}


def _season(request: Request, season: Season) -> dict[str, Any]:
    own = {name: getattr(season, name) for name in ("year", "simulated", "locked", "data_version")}
    return {"stock": season.stock.code, **own, "url": season_api_url(request, season)}


class StocksView(APIView):
    @s.reads("list_stocks", s.page_of(s.object_of(STOCK)))
    def get(self, request: Request) -> Response:
        """The stocks that you can read."""
        stocks = [
            {"code": stock.code, "name": stock.name, "species": stock.species}
            | {"years": [season.year for season in stock.seasons.all()]}
            | {"url": request.build_absolute_uri(f"/api/v1/stocks/{stock.code}/seasons/")}
            for stock in readable_stocks(request).prefetch_related("seasons")
        ]
        return Response({"results": stocks, "next": None})


class SeasonsView(APIView):
    @s.reads("list_seasons", s.page_of(s.object_of(SEASON)))
    def get(self, request: Request, stock: str) -> Response:
        """A stock's seasons, the latest first."""
        found = next((one for one in readable_stocks(request) if one.code == stock), None)
        if found is None:
            raise PermissionDenied("You have no role for a stock of that code.")
        seasons = [_season(request, one) for one in found.seasons.all()]
        return Response({"results": seasons, "next": None})


class SeasonDetailView(SeasonView):
    @s.reads("get_season", s.object_of(SEASON | {"settings": s.ANY_OBJECT}))
    def get(self, request: Request, **_: Any) -> Response:
        """A season, with its goal, forecast, size classes and other settings."""
        return Response(_season(request, self.season) | {"settings": read_settings(self.season)})


class SitesView(SeasonView):
    @s.reads("list_sites", s.page_of(s.object_of(SITE)))
    def get(self, request: Request, **_: Any) -> Response:
        """A season's sites."""
        return Response({"results": read_settings(self.season)["sites"], "next": None})
