"""Searching for a fish, and one row's page, which shows a fish's capture history."""

import uuid
from typing import Any

from django.http import HttpRequest
from django.views.decorators.http import require_safe

from fieldforms.accounting.rows import size_classes_of
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.seasons.selectors import rows_read_by
from fieldforms.sheets import fish
from fieldforms.sheets.selectors import find_row, findings_for, form_in_path, history
from fieldforms.sheets.views import display
from fieldforms.web.pages import go_to, season_page

LONGEST_SEARCH = 40


def _tables(events: list[fish.Event]) -> dict[str, Any]:
    names = """date tag_applied tag_found sex length_mm length_type age scale_card scale_position
        head_number tag_code fate""".split()
    rows = (
        [one.what, one.row.sheet.site.code, one.days_out]
        + [getattr(one.row, name, None) for name in names]
        for one in events
    )
    return {"fish": lambda: (["event", "site", "days_out", *names], rows)}


@require_safe
@season_page(Right.READ)
def search(request: HttpRequest, season: Season, actor: Actor) -> Any:
    text = "".join(filter(str.isprintable, request.GET.get("q", ""))).strip()[:LONGEST_SEARCH]
    found = fish.search(season, text) if text else []
    if found:
        first = found[0]
        life = {event.row for event in fish.life_of(season, first.form, first.row).events}
        if all(event.row in life for event in found):
            return go_to("row", season, first.form.name, first.row.uid)
    similar = fish.similar_tags(season, text) if text and not found else []
    page = {"text": text, "events": found, "similar": similar, "tables": _tables(found)}
    return "fieldforms/search.html", page


@require_safe
@season_page(Right.READ)
def row_page(request: HttpRequest, season: Season, actor: Actor, form: str, row: uuid.UUID) -> Any:
    paper = form_in_path(form)
    if paper.is_timing or season.field_season:  # another season may keep it
        kept = rows_read_by(season, paper).filter(uid=row).exclude(sheet__season=season).first()
        if kept:
            return go_to("row", kept.sheet.season, form, row)
    stored = find_row(season, paper, row)
    sheet = stored.sheet
    cells = display.cells(paper, stored, size_classes_of(season))
    life = fish.life_of(season, paper, stored) if paper in fish.SEARCHED else None
    rows = [event.row for event in life.events] if life else [stored]
    ids = {str(one.uid) for one in rows}
    sheets = [one.sheet for one in rows]
    findings = findings_for(season, actor).filter(sheets__in=sheets, dismissed_at=None)
    return "fieldforms/row.html", {
        "row": stored,
        "sheet": sheet,
        "form": paper,
        "facts": [(paper.columns[name].title, text) for name, text in cells.items()],
        "extra": list((stored.extra or {}).items()),
        "life": life,
        "tables": _tables(life.events if life else []),
        "findings": [one for one in findings.distinct() if any(r["id"] in ids for r in one.rows)],
        "changes": display.changes_of(sheet, history(sheet, stored)),
        "may_correct": actor.may_correct(sheet) and not season.locked,
    }
