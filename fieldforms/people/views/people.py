"""The page of a stock's people."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404, redirect

from fieldforms.core.columns import Column, columns_of
from fieldforms.core.problems import Refused
from fieldforms.core.values import Context
from fieldforms.models import Membership, Season
from fieldforms.people.access import Actor, Right, rights_on
from fieldforms.people.services import (
    close_account,
    grant_role,
    invitation_path,
    parties_of,
    remove_role,
)
from fieldforms.web.downloads import Table
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, refused, reporting, season_page

COLUMNS = {
    "username": Column(
        kind="text",
        label="Username",
        required=True,
        help="With no spaces. An email address will do.",
    ),
    "role": columns_of(Membership)["role"],
}


@season_page(Right.MANAGE)
def people(request: HttpRequest, season: Season, actor: Actor) -> Any:
    memberships = season.stock.memberships.select_related("user").order_by("user__username", "role")
    page: dict[str, Any] = {}
    if "close" in request.POST:
        if not actor.user.is_superuser:
            raise PermissionDenied("Only an administrator can close an account.")
        with reporting(request, "The account is closed, on every stock."):
            close_account(
                get_object_or_404(memberships, pk=posted_number(request, "close")).user, actor.user
            )
        return go_to("people", season)
    if "remove" in request.POST:
        with reporting(request, "The role is removed."):
            remove_role(
                get_object_or_404(memberships, pk=posted_number(request, "remove")), actor.user
            )
        still_manages = rights_on(actor.user, season.stock).manage
        return go_to("people", season) if still_manages else redirect("home")
    if request.method == "POST":
        name, role, party = (request.POST.get(field, "").strip() for field in (*COLUMNS, "party"))
        try:
            user = grant_role(name, role=role, stock=season.stock, party=party, author=actor.user)
        except Refused as refusal:
            page = refused(refusal)
        else:
            link = invitation_path(user, actor.user)
            how = (
                "Send them the link below."
                if link
                else (
                    "That account already existed. If it has no password yet, an administrator "
                    "has its link."
                )
            )
            messages.success(request, f"{user.username} has the role of {role}. {how}")
            return go_to("people", season)
    columns = dict(COLUMNS)
    if names := parties_of(season.stock):
        party_column = columns_of(Membership)["party"]
        columns["party"] = replace(party_column, kind="choice", choices={n: n for n in names})
    links = ((one, invitation_path(one.user, actor.user)) for one in memberships)
    return "fieldforms/people.html", page | {
        "changes": season.stock.role_changes.select_related("user", "author").reverse()[:100],
        "tables": {"roles": lambda: _changes(season)},
        "listed": [(one, link and request.build_absolute_uri(link)) for one, link in links],
        "fields": fields_for(
            columns, request.POST or {"role": "crew"}, Context(), page.get("problems", ())
        ),
    }


def _changes(season: Season) -> Table:
    names = ("at", "user__username", "role", "party", "given", "author__username")
    rows = season.stock.role_changes.values_list(*names)
    return ["at", "user", "role", "party", "given", "by"], (
        [at.isoformat(), *rest] for at, *rest in rows
    )
