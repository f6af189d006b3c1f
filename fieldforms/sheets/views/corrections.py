"""The pages that correct a row or a sheet."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from fieldforms.core.columns import Column
from fieldforms.core.problems import Refused, Stale
from fieldforms.core.values import as_text
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Season, Sheet
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.selectors import find_row, find_sheet, form_in_path, stored_row, stored_sheet
from fieldforms.sheets.services import corrections
from fieldforms.sheets.validation import Values, context_of
from fieldforms.sheets.views.display import label_of
from fieldforms.web.fields import fields_for
from fieldforms.web.pages import go_to, posted_number, refused, reporting, season_page


@dataclass(frozen=True, kw_only=True)
class Editing:
    title: str
    sheet: Sheet
    columns: Mapping[str, Column]
    stored: Values
    version: int
    save: Callable[[Values, int, Actor, object], object]
    back: HttpResponseBase
    voidable: str = ""  # "row" or "sheet"
    doubts_its_date: bool = False  # storing the row confirms it


@season_page(Right.ENTER)
def row(request: HttpRequest, season: Season, actor: Actor, form: str, row: uuid.UUID) -> Any:
    paper = form_in_path(form)
    stored = find_row(season, paper, row)
    editing = Editing(
        title=f"Correct row {stored.position}",
        sheet=stored.sheet,
        columns=paper.columns,
        stored=stored_row(paper, stored),
        version=stored.version,
        save=lambda *change: corrections.correct_row(season, paper, row, *change),
        back=go_to("row", season, form, row),
        voidable="row",
        doubts_its_date=stored.set_aside,
    )
    return _edit(request, season, actor, editing)


@season_page(Right.ENTER)
def heading(request: HttpRequest, season: Season, actor: Actor, sheet: uuid.UUID) -> Any:
    stored = find_sheet(season, sheet)
    editing = Editing(
        title="Correct the heading",
        sheet=stored,
        columns=FORMS[stored.form].heading,
        stored=stored_sheet(stored),
        version=stored.version,
        save=lambda *change: corrections.correct_sheet(season, sheet, *change),
        back=go_to("sheet", season, sheet),
        voidable="sheet",
    )
    return _edit(request, season, actor, editing)


@season_page(Right.ENTER)
def add_row(request: HttpRequest, season: Season, actor: Actor, sheet: uuid.UUID) -> Any:
    stored = find_sheet(season, sheet)
    columns = FORMS[stored.form].columns
    editing = Editing(
        title="Add a row",
        sheet=stored,
        columns=columns,
        stored={name: column.default for name, column in columns.items()}
        | {"date": stored.date, "species": stored.species},
        version=stored.version,
        save=lambda *change: corrections.add_row(season, sheet, *change),
        back=go_to("sheet", season, sheet),
    )
    return _edit(request, season, actor, editing)


def _edit(request: HttpRequest, season: Season, actor: Actor, editing: Editing) -> Any:
    actor.require_to_correct(editing.sheet)
    written: Values = {}
    page: dict[str, Any] = {}
    if request.method == "POST":
        written = _changed(request.POST, editing)
        if editing.doubts_its_date and "date" in request.POST:
            written["date"] = request.POST["date"]
        version, reason = posted_number(request, "version"), request.POST.get("reason")
        try:
            if editing.voidable and not written:
                raise Refused("Nothing was changed.")
            editing.save(written, version, actor, reason)
        except Refused as refusal:
            page = refused(refusal)
            if isinstance(refusal, Stale):
                page["versions"] = _both_versions(request.POST, editing, written)
        else:
            messages.success(request, "The change is stored. The estimates will follow.")
            return editing.back
    # After a refusal the form holds the latest copy, with this person's changes laid over it.
    context, problems = context_of(season), page.get("problems", ())
    return "fieldforms/correct.html", page | {
        "editing": editing,
        "form": FORMS[editing.sheet.form],
        "fields": fields_for(editing.columns, editing.stored | written, context, problems),
        "was": [(name, as_text(editing.stored[name])) for name in editing.columns],
        "reason": fields_for({"reason": corrections.REASON}, request.POST, context, problems)[0],
    }


def _changed(posted: QueryDict, editing: Editing) -> Values:
    """What differs from the copy that the page showed. An input drops a text's line breaks."""
    written: Values = {
        name: posted[name]
        for name in editing.columns
        if name in posted
        and posted[name] != "".join(str(posted.get(f"was-{name}", "")).splitlines())
    }
    return written | ({"voided": posted["voided"]} if "voided" in posted else {})


def _both_versions(posted: QueryDict, editing: Editing, written: Values) -> list[tuple[str, ...]]:
    yours = {name: posted.get(name, "") for name in editing.columns} | written
    return [
        (label_of(FORMS[editing.sheet.form], name), as_text(editing.stored.get(name)), value)
        for name, value in yours.items()
        if value != as_text(editing.stored.get(name))
    ]


@require_POST
@season_page(Right.MANAGE)
def review(request: HttpRequest, season: Season, actor: Actor, sheet: uuid.UUID) -> Any:
    with reporting(request, "The sheet is marked as reviewed."):
        version = posted_number(request, "version")
        corrections.correct_sheet(season, sheet, {"reviewed": True}, version, actor, "")
    return go_to("sheet", season, sheet)


@require_POST
@season_page(Right.ENTER)
def revert(request: HttpRequest, season: Season, actor: Actor, change: int) -> Any:
    found = get_object_or_404(season.changes.exclude(sheet=None), pk=change)
    with reporting(request, "The change is reverted."):
        corrections.revert(season, found, actor, request.POST.get("reason"))
    if found.row and found.sheet:
        return go_to("row", season, found.sheet.form, found.row)
    return go_to("sheet", season, found.sheet_id)
