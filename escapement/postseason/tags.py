"""Template tags for a season's progress, its failures, and its methods' tabs."""

from typing import Any

from django import template

from escapement.inseason.models import Failure
from escapement.methods.register import METHODS
from escapement.postseason.models import BROODS
from escapement.postseason.selectors import latest_of
from fieldforms.models import Season

register = template.Library()


@register.inclusion_tag("postseason/progress.html")
def sampling_progress(season: Season, minor: bool = False) -> dict[str, Any]:
    return {"season": season, "goals": latest_of(season, "progress__goals"), "minor": minor}


@register.inclusion_tag("postseason/failures.html", takes_context=True)
def failures(context: template.Context, season: Season, broods: bool = False) -> dict[str, Any]:
    """The season's own, or with `broods` those of any season that its stock's tables lack."""
    of_stock = Failure.objects.filter(season__stock=season.stock_id, part=BROODS)
    found = of_stock.select_related("season") if broods else season.failures.all()
    return {"failures": found, "broods": broods, "rights": context.get("rights")}


@register.simple_tag(takes_context=True)
def method_tabs(context: template.Context, season: Season) -> list[tuple[str, str]]:
    """The words and the page of each tab, for the methods that the season's sites put to use."""
    roles, here = (
        set(season.field.sites.values_list("role", flat=True)),
        context["request"].resolver_match,
    )
    return [
        (words, name)
        for method in METHODS
        for words, name in method.tabs.items()
        if roles & set(method.roles) or name == here.url_name
    ]
