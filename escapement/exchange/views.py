"""The RMIS page."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import Count, QuerySet
from django.http import HttpRequest

from escapement.exchange import rmis, services
from estimation.core.quantities import plural
from estimation.core.tags import tag_key
from fieldforms.core.problems import Refused
from fieldforms.core.values import Context
from fieldforms.forms.catalogue import HEAD_FORMS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.web.downloads import Table, of_records, text_file
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, refused, season_page, uploaded

CODE_COLUMNS = ["tag_code", "heads", "brood_year", "release_agency", "release_location", "ours"]


@season_page(Right.READ)
def rmis_page(request: HttpRequest, season: Season, actor: Actor) -> Any:
    page: dict[str, Any] = {}
    try:
        if (kind := request.GET.get("write")) in services.WRITERS:
            return text_file(season, f"rmis-{kind}.csv", services.WRITERS[kind](season))
        if request.method == "POST":
            actor.rights.require(Right.MANAGE)
            messages.success(request, _store(request, season))
            return go_to("rmis", season)
    except Refused as refusal:
        page = refused(refusal)
    stored = season.stock.rmis_records
    counts = dict(stored.values_list("kind").annotate(Count("pk")).order_by())
    ours = services.our_releases(season)
    codes = _codes_found(season)
    tables = {name: partial(_whole, stored.filter(kind=name), rmis.KINDS[name]) for name in counts}
    tables["ours"] = partial(of_records, services.RELEASE_COLUMNS, ours)
    tables["codes"] = partial(of_records, CODE_COLUMNS, codes)
    problems = page.get("problems", ())
    return "exchange/rmis.html", page | {
        "kinds": [(kind, counts[name]) for name, kind in rmis.KINDS.items() if name in counts],
        "ours": ours,
        "codes": codes,
        "adding": "add" in request.POST,
        "fields": fields_for(services.RELEASE_COLUMNS, request.POST, Context(), problems),
        "tables": tables,
    }


def _store(request: HttpRequest, season: Season) -> str:
    if "add" in request.POST:
        services.add_release(season, request.POST.dict())
        return "The release is stored."
    name, data = uploaded(request)
    file = rmis.read_rmis(data, name)
    new = services.store_file(season.stock, file, ours="ours" in request.POST)
    summary = f"{file.kind.title}: {plural(len(file.rows), 'record')}, {new:,} of them new."
    return " ".join([summary, *file.warnings])


def _whole(records: QuerySet, kind: rmis.Kind) -> Table:
    rows = records.values_list("fields", flat=True)
    found = {name for row in rows.iterator() for name in row}
    names = [name for name in (*kind.layout.split(), *sorted(found)) if name in found]
    return of_records(dict.fromkeys(names), rows.iterator())


def _codes_found(season: Season) -> list[dict[str, Any]]:
    """Each tag code read this season, with its release where one is stored."""
    heads: dict[str, set[object]] = {}
    for form in HEAD_FORMS:
        decoded = form.rows(season).exclude(tag_code="")
        for code, head, uid in decoded.values_list("tag_code", "head_number", "uid"):
            heads.setdefault(tag_key(code), set()).add(tag_key(head) or uid)
    records = season.stock.rmis_records.filter(kind=rmis.RELEASES.name, tag_code__in=heads)
    releases = {one.tag_code: one for one in records}
    found = []
    for code in sorted(heads):
        fields = releases[code].fields if code in releases else {}
        place = fields.get("release_location_name") or fields.get("release_location_code")
        ours = code in releases and releases[code].ours
        found.append(
            fields
            | {"tag_code": code, "heads": len(heads[code]), "release_location": place, "ours": ours}
        )
    return found
