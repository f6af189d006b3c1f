"""The page of the preseason forecast."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from escapement.production.forecast import INPUTS, adopt_forecast, forecast_section, read_asked
from escapement.reports.files import downloads_of
from estimation.core.quantities import NoEstimate
from fieldforms.core.problems import Refused
from fieldforms.core.values import Context
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, refused, season_page


@season_page(Right.READ)
def forecast(request: HttpRequest, season: Season, actor: Actor) -> Any:
    written = (request.POST or request.GET).dict()
    page: dict[str, Any] = {}
    try:
        asked = read_asked(season, written)
        written = asked.values
        if request.method == "POST":
            actor.rights.require(Right.MANAGE)
            target = adopt_forecast(season, asked, posted_number(request, "run"), actor)
            messages.success(request, f"It is now the forecast of {target}.")
            return go_to("decision", target)
        page["forecast"] = asked.forecast()
        shown = forecast_section(asked, page["forecast"])
        page |= {"blocks": shown["blocks"], "tables": downloads_of([shown])}
        page["target"] = season.stock.seasons.filter(year=written["year"]).first()
    except NoEstimate as lack:
        page["lack"] = lack
    except Refused as refusal:
        page = refused(refusal)
    fields = fields_for(INPUTS, written, Context(), page.get("problems", ()))
    return "production/forecast.html", page | {"fields": fields}
