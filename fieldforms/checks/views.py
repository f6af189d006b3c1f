"""The review queue."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST, require_safe

from fieldforms.checks import services as findings
from fieldforms.checks.models import KINDS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.selectors import findings_for
from fieldforms.sheets.views.display import findings_with_rows
from fieldforms.web.pages import go_to, reporting, season_page

FINDINGS_A_PAGE = 20
BY_STAKE = (Coalesce("fish", 0.5).desc(), "-date", "id")
COLUMNS = ["kind", "site", "date", "tag", "message", "meanwhile", "dismissed_because"]


@require_safe
@season_page(Right.READ)
def queue(request: HttpRequest, season: Season, actor: Actor) -> Any:
    dismissed, kind = "dismissed" in request.GET, request.GET.get("kind", "")
    standing = findings_for(season, actor)
    listed = standing.filter(dismissed_at__isnull=not dismissed)
    counts = dict(listed.values_list("kind").annotate(Count("pk")).order_by())
    if kind in counts:
        listed = listed.filter(kind=kind)
    if (one := request.GET.get("id", "")).isascii() and one.isdigit():
        listed = listed.filter(pk=int(one[:18]))
    pages = Paginator(listed.select_related("dismissed_by").order_by(*BY_STAKE), FINDINGS_A_PAGE)
    page = pages.get_page(request.GET.get("page"))
    return "fieldforms/findings.html", {
        "page": page,
        "listed": findings_with_rows(season, list(page)),
        "kind": kind if kind in counts else "",
        "kinds": [(name, title, counts[name]) for name, title in KINDS.items() if name in counts],
        "total": sum(counts.values()),
        "dismissed": dismissed,
        "tables": {"findings": lambda: (COLUMNS, listed.values_list(*COLUMNS))},
        "any_dismissed": standing.exclude(dismissed_at=None).exists(),
    }


@require_POST
@season_page(Right.MANAGE)
def resolve(request: HttpRequest, season: Season, actor: Actor, finding: int) -> Any:
    found = get_object_or_404(season.findings, pk=finding)
    if correction := request.POST.get("correction"):
        with reporting(request, f"Corrected: {correction}."):
            findings.accept_correction(season, found, correction, actor)
    elif "reopen" in request.POST:
        with reporting(request, "The finding is open again."):
            findings.reopen(found, actor)
    else:
        with reporting(request, "The finding is dismissed."):
            findings.dismiss(found, actor, request.POST.get("reason"))
    response = go_to("findings", season)
    if (kind := request.POST.get("kind")) in KINDS:
        response["Location"] += f"?kind={kind}"
    return response
