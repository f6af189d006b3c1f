"""The page of the time-stratified Bayesian estimate."""

from typing import Any

from django.http import HttpRequest

from escapement.fits.selectors import fits_shown, fits_state
from escapement.fits.services import ask_for_fit
from escapement.methods.mark_recapture.bayesian import KIND, OPTIONS, fit_inputs, is_current
from escapement.methods.mark_recapture.bayesian_section import bayesian_section
from escapement.postseason.selectors import latest_of
from escapement.reports.files import downloads_of
from fieldforms.core.problems import Refused
from fieldforms.core.values import Context
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, refused, season_page


@season_page(Right.READ, fits_state)
def bayesian(request: HttpRequest, season: Season, actor: Actor) -> Any:
    waiting = {"reason": "the season's estimates are still being computed"}
    matrix = latest_of(season, "document__weekly_matrix") or waiting
    page = fits_shown(request, season, KIND)
    if request.method == "POST":
        actor.rights.require(Right.PROPOSE)
        try:
            ask_for_fit(
                season, KIND, fit_inputs(matrix, request.POST.dict(), season.calendar), actor
            )
            return go_to("bayesian", season)
        except Refused as refusal:
            page |= refused(refusal)
    if fit := page["fit"]:
        shown = bayesian_section(fit)
        page |= {"blocks": shown["blocks"], "tables": downloads_of([shown])}
        page["outdated"] = not is_current(fit, matrix)
    return "postseason/bayesian.html", page | {
        "title": "The time-stratified Bayesian estimate",
        "lack": matrix.get("reason"),
        "fields": fields_for(OPTIONS, request.POST, Context(), page.get("problems", ())),
    }
