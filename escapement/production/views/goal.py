"""The pages of the escapement goal."""

import hashlib
from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_safe

from escapement.fits.selectors import fits_shown, fits_state
from escapement.production import goal as goals
from escapement.production.life_cycle import LifeCycle
from escapement.production.report import with_methods
from escapement.production.sections.recruits import goal_sections
from escapement.production.views.life_cycle import as_report, showing
from escapement.reports.blocks import section, text
from fieldforms.core.problems import Refused, Stale
from fieldforms.core.values import Context
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.web.fields import fields_for
from fieldforms.web.filters import river_time
from fieldforms.web.pages import go_to, refused, season_page


@season_page(Right.READ, fits_state)
def goal(request: HttpRequest, season: Season, actor: Actor) -> Any:
    """The analysis is asked for in the address, so a link shows a colleague the same one."""
    life, written = LifeCycle(season.stock), request.GET.dict()
    page = fits_shown(request, season, goals.KIND, of_stock=True)
    try:
        analysis = goals.GoalAnalysis(life, season, written, page["fit"])
        written, sections = analysis.values, goal_sections(analysis)
        seen = hashlib.sha256(ascii(sections).encode()).hexdigest()
        page |= showing(life, *sections)
        page |= {"seen": seen, "values": written, "models": analysis.curves}
        if "run" in request.POST:
            actor.rights.require(Right.PROPOSE)
            analysis.start_fit(actor)
            asked = request.GET.copy()
            asked.pop("fit", None)
            return redirect(f"{request.path}?{asked.urlencode()}")
        if request.method == "POST":
            actor.rights.require(Right.MANAGE)
            if request.POST.get("seen") != seen:
                raise Stale("The analysis has changed since it was shown. Look at it again first.")
            report = with_methods(life, sections)
            adopted = goals.adopt_goal(analysis, report, request.POST.dict(), actor)
            done = f"The goal is adopted for the seasons from {adopted.from_year}."
            messages.success(request, done)
            return go_to("adopted-goal", season, adopted.pk)
    except Refused as refusal:
        page |= refused(refusal)
    problems = page.get("problems", ())
    adoption = {"first_season": goals.first_open_year(season)} | request.POST.dict()
    return "production/goal.html", page | {
        "fields": fields_for(goals.INPUTS, written, Context(), problems),
        "adoption": fields_for(goals.ADOPTION, adoption, Context(), problems),
        "goals": season.stock.goals.select_related("author").defer("analysis").reverse(),
    }


@require_safe
@season_page(Right.READ)
def adopted_goal(request: HttpRequest, season: Season, actor: Actor, number: int) -> Any:
    adopted = get_object_or_404(season.stock.goals, pk=number)
    lower, upper = adopted.lower, adopted.upper
    goal = f"{lower:,}–{upper:,}" if upper else f"at least {lower:,}"
    point = f", with a point goal of {adopted.point:,}" if adopted.point else ""
    summary = [
        text(f"From {adopted.from_year}, the goal is {goal}{point}.", tone="lead"),
        text(adopted.reason),
    ]
    standing = f"Adopted by {adopted.author.username}, {river_time(adopted.at, season)}."
    sections = [section("summary", "", summary), *adopted.analysis["sections"]]
    title = f"The escapement goal of {season.stock}"
    return as_report(request, season, "goal", title, standing, sections)
