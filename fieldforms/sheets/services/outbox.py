"""Delivering an outbox file at the office."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404

from estimation.core.calendar import day_name
from fieldforms.core.problems import Conflict, Refused, shown
from fieldforms.files.outbox import Parcel, read_outbox
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Season, Sheet
from fieldforms.people.access import Actor, Right, open_season, rights_on
from fieldforms.sheets.services.corrections import amend_sheet
from fieldforms.sheets.services.sheets import receive_sheet
from fieldforms.sheets.validation import sheet_id


@dataclass(frozen=True)
class Delivery:
    label: str
    outcome: str  # stored, already stored, corrected or refused
    sheet: Sheet | None = None
    problems: tuple[str, ...] = ()


def deliver(data: bytes, user: User) -> list[Delivery]:
    """Each sheet stands alone, as on the network: one refused holds up no other."""
    return [_deliver(parcel, user) for parcel in read_outbox(data)]


def _deliver(parcel: Parcel, user: User) -> Delivery:
    parts = [parcel.stock, *(parcel.sheet.get(name) for name in ("form", "site", "date", "author"))]
    label = ", ".join(shown(part)[1:-1] for part in parts if part)
    try:
        season, rights = open_season(user, parcel.stock, parcel.year, Right.ENTER)
        actor = Actor(user, rights)
        actor.require_to_send(parcel.sheet)
        named = parcel.sheet.get("author")
        author = _author(season, named)
        note = f"From an outbox file, uploaded by {user.username}."
        if author is None:
            note += f" It names {shown(named)} as its author, who cannot enter for this stock."
        try:
            sheet, new = receive_sheet(season, parcel.sheet, author=author or user, note=note)
        except Conflict:
            if not parcel.amend:
                raise
            sheet = amend_sheet(season, sheet_id(parcel.sheet), parcel.sheet, actor, parcel.amend)
            return Delivery(_named(sheet), "corrected", sheet)
        return Delivery(_named(sheet), "stored" if new else "already stored", sheet)
    except (Refused, PermissionDenied, Http404) as refusal:
        return Delivery(label, "refused", problems=tuple(str(refusal).splitlines()))


def _named(sheet: Sheet) -> str:
    return f"{FORMS[sheet.form].title}, {sheet.site}, {day_name(sheet.date)}, by {sheet.author}"


def _author(season: Season, name: object) -> User | None:
    if not (isinstance(name, str) and name.isprintable()):
        return None
    author = User.objects.filter(username=name).first()
    return author if author and rights_on(author, season.stock).enter else None
