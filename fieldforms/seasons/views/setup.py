"""The pages that make a stock or a season, give it run timing, and lock it."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import Any, cast
from zoneinfo import available_timezones

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.text import slugify

from estimation.projection.timing import years_cut_at_new_year
from fieldforms.core.columns import Column, columns_of
from fieldforms.core.problems import Refused
from fieldforms.core.values import Context
from fieldforms.models import Change, Season, Stock
from fieldforms.people.access import Actor, Right, may_set_up
from fieldforms.seasons.services import setup
from fieldforms.seasons.settings_document import SEASON_COLUMNS
from fieldforms.seasons.timing import Days, StockTiming
from fieldforms.sheets.services.corrections import REASON
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, refused, season_page

YEAR = {"year": columns_of(Season)["year"]}


def new_stock(request: HttpRequest) -> HttpResponseBase:
    if not may_set_up(request.user):
        raise PermissionDenied("Only a biologist or an administrator can set up a stock.")
    written: dict[str, Any] = {"year": timezone.now().year, "time_zone": ""}
    page: dict[str, Any] = {}
    if request.method == "POST":
        written = request.POST.dict()
        written["code"] = written.get("code", "").strip() or slugify(written.get("name", ""))[:50]
        try:
            season = setup.create_stock(written, cast(User, request.user))
        except Refused as refusal:
            page = refused(refusal)
        else:
            to_do = "check" if season.field_season else "add its sites, and check"
            messages.success(request, f"{season} is made. Now {to_do} its size classes.")
            return go_to("settings", season)
    stock = columns_of(Stock)
    code = replace(
        stock["code"], required=False, help=f"{stock['code'].help} If empty, from the name."
    )
    columns = {"name": stock["name"], "code": code, "species": stock["species"], **YEAR}
    columns["time_zone"] = replace(time_zone_column(), required=True)
    columns |= {name: SEASON_COLUMNS[name] for name in ("starts_on", "field_season")}
    page["fields"] = fields_for(columns, written, Context(), page.get("problems", ()))
    return render(request, "fieldforms/new_stock.html", page, status=page.get("status", 200))


@season_page(Right.MANAGE)
def copy(request: HttpRequest, season: Season, actor: Actor) -> Any:
    year: object = max(season.stock.seasons.values_list("year", flat=True)) + 1
    page: dict[str, Any] = {}
    if request.method == "POST":
        year = request.POST.get("year")
        try:
            new = setup.copy_season(season, year, actor.user)
        except Refused as refusal:
            page = refused(refusal)
        else:
            messages.success(request, f"{new} is made. Give it its forecast and tag series.")
            return go_to("settings", new)
    fields = fields_for(YEAR, {"year": year}, Context(), page.get("problems", ()))
    return "fieldforms/copy.html", page | {"fields": fields}


@season_page(Right.MANAGE)
def timing(request: HttpRequest, season: Season, actor: Actor) -> Any:
    stock, by_year = StockTiming(season), defaultdict(list)
    sheets = {}
    for date, fish, sheet in stock.rows().values_list("date", "passage", "sheet"):
        by_year[year := season.calendar.year_of(date)].append((date, fish or 0))
        sheets[year] = sheet
    cut = years_cut_at_new_year(chain(*by_year.values()), season.calendar)
    years = [
        _year(year, days, stock.borrowed.get(year, season))
        | {"sheet": sheets[year], "unused": year in cut or year >= season.year}
        for year, days in by_year.items()
    ]
    years += [_year(one.year, one.days, one.season) for one in stock.counted]
    years.sort(key=lambda one: one["year"])
    names = ["year", "first", "last", "days", "total"]
    return "fieldforms/timing.html", {
        "years": years,
        "is_index": stock.is_index,
        "left_out": [
            run for run in stock.finished if run.left_out and run.season.year not in by_year
        ],
        "tables": {"timing": lambda: (names, (map(one.get, names) for one in years))},
    }


def _year(year: int, days: Days, holder: Season) -> dict[str, Any]:
    span = {"first": min(days)[0], "last": max(days)[0], "days": len(days)}
    return span | {"year": year, "total": sum(fish for _, fish in days), "holder": holder}


@season_page(Right.MANAGE)
def lock(request: HttpRequest, season: Season, actor: Actor) -> Any:
    page: dict[str, Any] = {}
    if request.method == "POST":
        try:
            setup.set_locked(season, "lock" in request.POST, actor, request.POST.get("reason"))
        except Refused as refusal:
            page = refused(refusal)
        else:
            return go_to("lock", season)
    return "fieldforms/lock.html", page | {
        "fields": fields_for({"reason": REASON}, request.POST, Context(), page.get("problems", ())),
        "changes": season.changes.filter(action=Change.Action.LOCK)
        .select_related("author")
        .reverse(),
    }


def time_zone_column() -> Column:
    zones = sorted(
        zone for zone in available_timezones() if re.match("America|Asia|Europe|UTC", zone)
    )
    return replace(SEASON_COLUMNS["time_zone"], suggestions=zones)
