"""The page of API tokens."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from fieldforms.core.columns import Column, columns_of
from fieldforms.core.values import Context
from fieldforms.models import Season, TokenScope
from fieldforms.people.access import Actor, Right
from fieldforms.people.services import issue_token
from fieldforms.sheets.validation import clean_values
from fieldforms.web.api import season_api_url
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, season_page, showing_refusal

LASTS = {"400": "13 months", "1100": "3 years", "0": "until it is revoked"}
COLUMNS = columns_of(TokenScope) | {
    "days": Column(kind="choice", name="days", label="Lasts", choices=LASTS, default="400")
}


@season_page(Right.READ)
def tokens(request: HttpRequest, season: Season, actor: Actor) -> Any:
    """People see their own. A biologist sees, and can revoke, every token for the stock."""
    listed = season.stock.tokens.select_related("token__user").order_by("-pk")
    listed = listed if actor.rights.manage else listed.filter(token__user=actor.user)
    columns = {n: one for n, one in COLUMNS.items() if n != "read_only" or actor.rights.enter}
    page: dict[str, Any] = {}
    if "revoke" in request.POST:
        get_object_or_404(listed, pk=posted_number(request, "revoke")).token.delete()
        messages.success(request, "The token is revoked.")
        return go_to("tokens", season)
    if request.method == "POST":
        with showing_refusal(page):
            values = clean_values(columns, request.POST.dict())
            read_only, days = values.get("read_only", True), int(values["days"])
            page["token"] = issue_token(
                actor.user, season.stock, name=values["name"], read_only=read_only, days=days
            )
    written = request.POST if "problems" in page else {}
    return "fieldforms/tokens.html", page | {
        "listed": listed,
        "fields": fields_for(columns, written, Context(), page.get("problems", ())),
        "api": season_api_url(request, season),
    }
