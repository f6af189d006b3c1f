"""Reading sites, sheets, rows and findings."""

import datetime as dt
import uuid
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Count, Max, Q, QuerySet
from django.http import Http404

from fieldforms.core.problems import unknown_name
from fieldforms.core.values import as_json
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Finding, Row, Season, Sheet
from fieldforms.people.access import Actor
from fieldforms.people.models import CREW


def sites_with_last_sheet(season: Season, through: dt.date | None = None) -> list[Any]:
    """Each site, with `last_date`, `last_received` and `sheet_count` of its standing sheets."""
    standing = Q(
        sheets__voided=False,
        sheets__date__gte=season.calendar.first,
        sheets__date__lte=min(through or dt.date.max, season.calendar.last, season.today()),
    )
    return list(
        season.field.sites.order_by("id").annotate(
            last_date=Max("sheets__date", filter=standing),
            last_received=Max("sheets__received_at", filter=standing),
            sheet_count=Count("sheets", filter=standing),
        )
    )


def row_counts(sheets: Sequence[Sheet]) -> dict[Any, int]:
    """The rows that are not void, by sheet id."""
    by_form = defaultdict(list)
    for sheet in sheets:
        by_form[sheet.form].append(sheet.pk)
    counts: dict[Any, int] = dict.fromkeys((sheet.pk for sheet in sheets), 0)
    for name, ids in by_form.items():
        rows = FORMS[name].model.objects.filter(sheet__in=ids, voided=False)
        counts.update(rows.values_list("sheet").annotate(Count("id")))
    return counts


def find_sheet(season: Season, identity: uuid.UUID) -> Sheet:
    sheet = season.sheets.select_related("site", "author").filter(pk=identity).first()
    if sheet is None:
        raise Http404("This season has no such sheet.")
    return sheet


def find_row(season: Season, form: Form, uid: uuid.UUID) -> Row:
    rows = form.model.objects.select_related("sheet__site", "sheet__author")
    row = rows.filter(sheet__season=season, uid=uid).first()
    if row is None:
        raise Http404("This season has no such row.")
    return row


def form_in_path(name: str) -> Form:
    if name not in FORMS:
        raise Http404(unknown_name(name, FORMS, "a form"))
    return FORMS[name]


def stored_row(form: Form, row: Row) -> dict[str, Any]:
    """What a correction can change, as it is stored: no size class is derived."""
    return {name: as_json(getattr(row, name)) for name in [*form.columns, "voided"]}


def stored_sheet(sheet: Sheet) -> dict[str, Any]:
    names = [*FORMS[sheet.form].heading, "voided", "reviewed"]
    values = {name: as_json(getattr(sheet, name)) for name in names}
    return values | {"site": sheet.site.code if sheet.site else None}


def history(sheet: Sheet, row: Row | None = None) -> QuerySet[Change]:
    """A sheet's changes, oldest first. For a row: its own, and those to the sheet as a whole."""
    changes = sheet.changes.select_related("author")
    return changes.filter(Q(row=None) | Q(row=row.uid)) if row else changes


def open_findings(season: Season) -> QuerySet[Finding]:
    return season.findings.filter(stands=True, dismissed_at=None)


def findings_for(season: Season, actor: Actor) -> QuerySet[Finding]:
    """The findings that stand. A crew member sees those on their own sheets and sites."""
    findings = season.findings.filter(stands=True)
    return (
        findings if actor.rights.roles - {CREW} else findings.filter(of_author(season, actor.user))
    )


def of_author(season: Season, user: Any) -> Q:
    own = season.sheets.filter(author=user)
    on_sheets = Finding.sheets.through.objects.filter(sheet__in=own).values("finding")
    return Q(pk__in=on_sheets) | Q(kind="missing_day", site__in=own.values("site__code"))
