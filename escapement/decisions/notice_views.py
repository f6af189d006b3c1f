"""The page of a season's bulletins and alerts, and of who gets them."""

from collections import Counter
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest

from escapement.decisions.models import Notice
from escapement.decisions.notices import subscribe, subscriptions_of, unsubscribe
from fieldforms.core.problems import Refused
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.web.pages import go_to, posted_number, refused, season_page


@season_page(Right.READ)
def notices(request: HttpRequest, season: Season, actor: Actor) -> Any:
    listed = subscriptions_of(season.stock).select_related("owner")
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            if "remove" in request.POST:
                for one in listed.filter(pk=posted_number(request, "remove")):
                    unsubscribe(one, actor)
            else:
                subscribe(
                    season.stock, request.POST.get("email", ""), "alerts" in request.POST, actor
                )
            messages.success(request, "The list is changed.")
            return go_to("notices", season)
        except Refused as refusal:
            context = refused(refusal)
    every = season.notices.select_related("proposal").prefetch_related("deliveries")
    every = every.defer("proposal__bulletin", "proposal__week", "proposal__changes").reverse()
    page = Paginator(every, 30).get_page(request.GET.get("page"))
    return "decisions/notices.html", context | {
        "page": page,
        "notices": [(one, _mailed(one)) for one in page],
        "subscriptions": listed if actor.rights.propose else listed.filter(owner=actor.user),
        "sends_mail": bool(settings.MAIL_SERVER),
    }


def _mailed(notice: Notice) -> str:
    states = Counter(one.get_state_display().lower() for one in notice.deliveries.all())
    return ", ".join(f"{number} {state}" for state, number in states.items())
