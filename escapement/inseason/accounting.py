"""The page “What went into this number”: each form's rows, used and left out."""

from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest
from django.views.decorators.http import require_safe

from escapement.inseason.headline import season_headline
from escapement.inseason.selectors import latest_result, season_state, with_state
from escapement.reports.blocks import Json, table
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.reasons import REASONS
from fieldforms.accounting.rows import read_rows
from fieldforms.core.snapshot import snapshot
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.selectors import form_in_path
from fieldforms.sheets.views.display import cells
from fieldforms.web.pages import season_page

ROWS_A_PAGE = 50


@require_safe
@season_page(Right.READ, season_state)
def accounting(request: HttpRequest, season: Season, actor: Actor) -> Any:
    result, stale = latest_result(season, "series")
    document = with_state(season, result, stale)
    live = (
        document | {"final": result.document["final"] | {"status": "provisional"}}
        if result
        else document
    )
    forms = [
        one | {"title": FORMS[one["form"]].title, "gives": FORMS[one["form"]].gives}
        for one in document.get("accounting", ())
    ]
    context = {
        "title": "What went into this number",
        "headline": season_headline(season, live),
        "adopted": document["final"] if document["final"]["status"] == "adopted" else None,
        "stale": stale,
        "blocks": list(filter(None, [_sum(live["final"])])),
        "forms": forms,
        "tables": {"accounting": lambda: (["form", "code", "rows", "message"], _flat(forms))},
    }
    if "form" in request.GET:
        context |= _rows(request, season)
    return "inseason/accounting.html", context


def _flat(forms: list[Json]) -> Iterator[list[object]]:
    for form in forms:
        yield [form["form"], "used", form["used"], ""]
        yield from ([form["form"], o["code"], o["rows"], o["message"]] for o in form["left_out"])


def _sum(final: Json) -> Json | None:
    """The steps from the rows to the escapement."""
    if not final["passage"] or "removals" not in final:
        return None
    passage, steps = final["passage"]["estimate"], {}
    if final["basis"] == "count":
        steps["Counted"] = final["counted"]
        steps["Added for parts of days"] = passage - final["counted"] - final["filled"] or None
        steps["Filled in for missed days"] = final["filled"]
    elif final["basis"] in ("spawning_grounds", "inriver"):
        steps["Marked"], steps["Marks lost on the way"] = final["marked"], final["marks_lost"]
        steps["Examined"], steps["Recaptured"] = final["examined"], final["recaptured"]
    steps["Passage"] = passage
    steps["Less the inriver harvest"] = final["inriver_harvest"]
    steps["Less broodstock and other removals"] = final["removals"]
    steps["Escapement"] = final["escapement"] and final["escapement"]["estimate"]
    rows = (step for step in steps.items() if step[1] is not None)
    return table("sum", "From the rows to the escapement", {"step": "Step", "fish": "Fish|0"}, rows)


def _rows(request: HttpRequest, season: Season) -> dict[str, Any]:
    """One form's used rows, or those left out for one reason, on today's data."""
    form, code = form_in_path(request.GET["form"]), request.GET.get("left_out", "")
    if code and code not in REASONS:
        raise Http404("No row is left out for that reason.")
    with snapshot():
        accounts = Accounts(read_rows(season))
        named = accounts.left_out(form.name, REASONS[code]) if code else accounts.used(form.name)
        named.sort(key=lambda row: (row["date"], row["pk"]))
        page = Paginator(named, ROWS_A_PAGE).get_page(request.GET.get("page"))
        stored = form.model.objects.select_related("sheet__site").in_bulk([r["pk"] for r in page])
    lines = [(stored[one["pk"]], cells(form, stored[one["pk"]], accounts.sizes)) for one in page]
    names = [name for name in form.columns if any(texts[name] for _, texts in lines)]
    return {
        "form": form,
        "reason": REASONS.get(code),
        "page": page,
        "columns": [form.columns[name] for name in names],
        "lines": [(row, [texts[name] for name in names]) for row, texts in lines],
    }
