"""The page of a stock's people."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404, redirect

from fieldforms.core.columns import Column, columns_of
from fieldforms.core.values import Context
from fieldforms.models import Membership, Season
from fieldforms.people import services
from fieldforms.people.access import Actor, Right, rights_on
from fieldforms.web.downloads import Table
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, reporting, season_page, showing_refusal

USERNAME = Column(
    kind="text", label="Username", required=True, help="With no spaces. An email address will do."
)
COLUMNS = {"username": USERNAME, "role": columns_of(Membership)["role"]}
SEND_THE_LINK = "Send them the link below."
NO_LINK = "That account already existed. If it has no password yet, an administrator has its link."


@season_page(Right.MANAGE)
def people(request: HttpRequest, season: Season, actor: Actor) -> Any:
    memberships = season.stock.memberships.select_related("user").order_by("user__username", "role")
    page: dict[str, Any] = {}
    if "close" in request.POST:
        if not actor.user.is_superuser:
            raise PermissionDenied("Only an administrator can close an account.")
        membership = get_object_or_404(memberships, pk=posted_number(request, "close"))
        with reporting(request, "The account is closed, on every stock."):
            services.close_account(membership.user, actor.user)
        return go_to("people", season)
    if "remove" in request.POST:
        membership = get_object_or_404(memberships, pk=posted_number(request, "remove"))
        with reporting(request, "The role is removed."):
            services.remove_role(membership, actor.user)
        still_manages = rights_on(actor.user, season.stock).manage
        return go_to("people", season) if still_manages else redirect("home")
    if request.method == "POST":
        name, role, party = (request.POST.get(field, "").strip() for field in (*COLUMNS, "party"))
        with showing_refusal(page):
            user = services.grant_role(
                name, role=role, stock=season.stock, party=party, author=actor.user
            )
            how = SEND_THE_LINK if services.invitation_path(user, actor.user) else NO_LINK
            messages.success(request, f"{user.username} has the role of {role}. {how}")
            return go_to("people", season)
    columns = dict(COLUMNS)
    if names := services.parties_of(season.stock):
        party_column = columns_of(Membership)["party"]
        columns["party"] = replace(party_column, kind="choice", choices={n: n for n in names})
    written = request.POST or {"role": "crew"}
    links = ((one, services.invitation_path(one.user, actor.user)) for one in memberships)
    return "fieldforms/people.html", page | {
        "changes": season.stock.role_changes.select_related("user", "author").reverse()[:100],
        "tables": {"roles": lambda: _changes(season)},
        "listed": [(one, link and request.build_absolute_uri(link)) for one, link in links],
        "fields": fields_for(columns, written, Context(), page.get("problems", ())),
    }


def _changes(season: Season) -> Table:
    names = ("at", "user__username", "role", "party", "given", "author__username")
    rows = season.stock.role_changes.values_list(*names)
    header = ["at", "user", "role", "party", "given", "by"]
    return header, ([at.isoformat(), *rest] for at, *rest in rows)
