"""The pages of a stock's history, and of planning a season's samples."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from escapement.inseason.selectors import season_state
from escapement.postseason.planning import INPUTS, plan_for
from escapement.postseason.selectors import latest_of, live_analysis
from escapement.reports.files import downloads_of
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import Context
from fieldforms.files.history import COLUMNS, read_history
from fieldforms.files.tables import csv_chunks
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.seasons.services.history import compare, history_of, store_history
from fieldforms.seasons.services.setup import change_settings, settings_version
from fieldforms.seasons.settings_document import SEASON_COLUMNS
from fieldforms.sheets.validation import clean_values
from fieldforms.web.downloads import of_records
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, refused, season_page, uploaded

MOST_PREVIEWED = 400
ONE_FIGURE = COLUMNS | {
    "value": replace(COLUMNS["value"], required=False, help="Empty removes the figure.")
}


@season_page(Right.READ, season_state)
def history(request: HttpRequest, season: Season, actor: Actor) -> Any:
    page: dict[str, Any] = {}
    stored = history_of(season.stock)
    if request.method == "POST":
        actor.rights.require(Right.MANAGE)
        try:
            if "preview" in request.POST:
                return "postseason/history_preview.html", _preview(request, season)
            messages.success(request, _store(request, season, actor))
            return go_to("history", season)
        except Refused as refusal:
            page = refused(refusal)
    shown = live_analysis(season)
    sections = shown.sections("history", "past_counts")
    one = "one" in request.POST
    return "postseason/history.html", page | {
        "shown": shown,
        "blocks": [block for section in sections for block in section["blocks"]],
        "figures": len(stored),
        "one": one,
        "fields": fields_for(
            ONE_FIGURE,
            request.POST if one else {},
            Context(),
            page.get("problems", ()) if one else (),
        ),
        "tables": downloads_of(sections) | {"figures": lambda: of_records(COLUMNS, stored)},
    }


def _preview(request: HttpRequest, season: Season) -> dict[str, Any]:
    name, data = uploaded(request)
    source = _clean({"source": COLUMNS["source"]}, request)["source"]
    read = read_history(data, name, river=request.POST.get("river", ""), source=source)
    return {
        "file": name,
        "read": read,
        "rows": read.figures[:MOST_PREVIEWED],
        "difference": compare(history_of(season.stock), read.figures),
        "text": "".join(csv_chunks(*of_records(COLUMNS, read.figures))),
    }


def _store(request: HttpRequest, season: Season, actor: Actor) -> str:
    stock = season.stock
    if "one" not in request.POST:
        figures = read_history(request.POST.get("text", "").encode(), "The table").figures
    elif (figure := _clean(ONE_FIGURE, request))["value"] is not None:
        figures = [figure]
    else:
        gone = [old["pk"] for old, _ in compare(history_of(stock), [figure]).changed]
        if not gone:
            raise Refused([Problem("Give a value. There is no such figure to remove.", "value")])
        store_history(stock, [], actor.user, "Removed on the history page", remove=gone)
        return "The figure is removed."
    done = store_history(stock, figures, actor.user, "Stored on the history page")
    return (
        f"Figures stored: {len(done.new):,} new, {len(done.changed):,} changed, {done.same:,} as "
        "they were."
    )


def _clean(columns: dict[str, Any], request: HttpRequest) -> dict[str, Any]:
    return clean_values(columns, (request.POST or request.GET).dict())


@season_page(Right.READ)
def planning(request: HttpRequest, season: Season, actor: Actor) -> Any:
    """Anyone can try a plan, and a biologist can make it the season's."""
    columns = {name: SEASON_COLUMNS[name] for name in INPUTS}
    asked = request.POST or request.GET
    written: Any = (
        asked if asked.keys() & columns.keys() else {name: getattr(season, name) for name in INPUTS}
    )
    means = latest_of(season, "progress__mean_counts") or {}
    means = dict(sorted(means.items()))  # PostgreSQL keeps no order of keys
    page: dict[str, Any] = {}
    try:
        values = _clean(columns, request) if written is asked else written
        if "adopt" in request.POST:
            change_settings(season, {"season": values}, posted_number(request, "version"), actor)
            messages.success(request, "These are now the season's goals.")
            return go_to("planning", season)
        page["plan"] = plan = plan_for(values, means)
        names = {site.code: str(site) for site in season.field.sites.all()}
        page["streams"] = [
            (names.get(code, code), means[code], fish) for code, fish in plan.by_stream.items()
        ]
    except Refused as refusal:
        page = refused(refusal)
    return "postseason/planning.html", page | {
        "fields": fields_for(columns, written, Context(), page.get("problems", ())),
        "version": settings_version(season),
    }
