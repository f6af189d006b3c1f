"""What every API view shares: its season, the rights it needs, and one shape for errors."""

import hashlib
from collections.abc import Callable
from typing import Any, cast

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import get_conditional_response
from drf_spectacular.utils import extend_schema
from rest_framework import views
from rest_framework.decorators import api_view
from rest_framework.exceptions import NotFound
from rest_framework.permissions import SAFE_METHODS
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.core.problems import MOST_ERRORS, Refused, TooLarge
from fieldforms.models import Season, Stock
from fieldforms.people.access import Actor, Right, Rights, open_season, stocks_for


class SeasonView(views.APIView):
    """A view of one season. Any role reads; `writes_need` guards the rest."""

    writes_need = Right.MANAGE
    reads_settings = True
    season: Season
    rights: Rights

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        right = Right.READ if request.method in SAFE_METHODS else self.writes_need
        self.season, self.rights = open_season(
            request.user, kwargs["stock"], kwargs["year"], right, whole=self.reads_settings
        )
        scope = getattr(request.auth, "scope", None)
        if scope and scope.stock_id != self.season.stock_id:
            raise PermissionDenied("This token is for another stock.")
        if scope and scope.read_only and right is not Right.READ:
            raise PermissionDenied("This token is for reading only.")

    def unless_unchanged(self, answer: Callable[[], HttpResponseBase]) -> HttpResponseBase:
        """Answers 304, without calling `answer`, while the season's data version is the same."""
        season, request = self.season, self.request
        asked = [settings.SOFTWARE_VERSION, season.pk, season.data_version]
        asked += [request.get_full_path(), request.accepted_renderer.format]
        tag = f'"{hashlib.sha256(ascii(asked).encode()).hexdigest()[:32]}"'
        response = get_conditional_response(request._request, etag=tag) or answer()
        response["ETag"], response["Cache-Control"] = tag, "private, no-cache"
        return response

    def body(self) -> dict[str, Any]:
        if not isinstance(self.request.data, dict):
            raise Refused("Send a JSON object.")
        return self.request.data

    @property
    def actor(self) -> Actor:
        return Actor(cast(User, self.request.user), self.rights)


def readable_stocks(request: Request, right: Right = Right.READ) -> QuerySet[Stock]:
    scope = getattr(request.auth, "scope", None)
    stocks = stocks_for(request.user, right)
    return stocks.filter(pk=scope.stock_id) if scope else stocks


def season_api_url(request: HttpRequest, season: Season) -> str:
    return request.build_absolute_uri(f"/api/v1/stocks/{season.stock.code}/seasons/{season.year}/")


def error_body(refusal: Refused) -> dict[str, Any]:
    problems = refusal.problems[:MOST_ERRORS]
    errors = [{"row": p.row, "field": p.field, "message": p.message} for p in problems]
    return {"code": refusal.code, "detail": str(refusal), "errors": errors, **refusal.details}


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    request = context["request"]  # errors are JSON, whatever was asked for
    request.accepted_renderer, request.accepted_media_type = JSONRenderer(), "application/json"
    if isinstance(error, RequestDataTooBig):
        megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        error = TooLarge(f"A request holds at most {megabytes} MB.")
    if isinstance(error, Refused):
        return Response(error_body(error), status=error.status)
    response = views.exception_handler(error, context)
    if response is not None:
        codes = {401: "sign_in", 403: "forbidden", 404: "not_found"}
        csrf = str(error).startswith("CSRF")
        response.data["code"] = "csrf" if csrf else codes.get(response.status_code, "bad_request")
    return response


@extend_schema(exclude=True)
@api_view(["GET", "POST", "PUT", "PATCH", "DELETE"])
def no_such_route(request: Request, rest: str) -> Response:
    raise NotFound("There is no such route. /api/v1/schema/ lists them all.")
