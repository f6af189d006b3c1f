"""Sheets to print, blank or filled."""

import uuid
from typing import Any

from django.http import HttpRequest
from django.views.decorators.http import require_safe

from fieldforms.core.columns import Column
from fieldforms.forms.base import ROWS_A_SIDE, Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.selectors import find_sheet, form_in_path
from fieldforms.sheets.views import display
from fieldforms.web.pages import season_page


@require_safe
@season_page(Right.READ)
def blank(request: HttpRequest, season: Season, actor: Actor, form: str) -> Any:
    paper = form_in_path(form)
    heading = [(column.title, "") for column in paper.heading.values()]
    return _paper(paper, heading, [paper.columns[name] for name in paper.on_paper], [])


@require_safe
@season_page(Right.READ)
def filled(request: HttpRequest, season: Season, actor: Actor, sheet: uuid.UUID) -> Any:
    stored = find_sheet(season, sheet)
    form = FORMS[stored.form]
    rows = form.model.objects.filter(sheet=stored, voided=False).order_by("position")
    table = display.rows_table(season, stored, rows, every_column=True)
    lines = [line["cells"] for line in table["lines"]]
    template, context = _paper(form, display.heading_of(stored), table["columns"], lines)
    return template, context | {"sheet": stored}


def _paper(
    form: Form, heading: list[tuple[str, str]], columns: list[Column], lines: list[list[str]]
) -> tuple[str, dict[str, Any]]:
    lines = lines + [[""] * len(columns)] * (-len(lines) % ROWS_A_SIDE if lines else ROWS_A_SIDE)
    sides = [lines[start : start + ROWS_A_SIDE] for start in range(0, len(lines), ROWS_A_SIDE)]
    context = {"form": form, "heading": heading, "columns": columns, "sides": sides}
    return "fieldforms/paper.html", context
