"""Storing new sheets."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from django.contrib.auth.models import User
from django.db import IntegrityError

from fieldforms.core.problems import Conflict, Problem, Refused
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Season, Sheet
from fieldforms.sheets.services.bulk import BATCH, insert
from fieldforms.sheets.services.log import Log, writing
from fieldforms.sheets.validation import Draft, Values, clean_sheet, fingerprint, sheet_id


def receive_sheet(
    season: Season, payload: Any, *, author: User | None, note: str = ""
) -> tuple[Sheet, bool]:
    """Stores an upload whole, or not at all. Gives the sheet, and whether it is new.

    Raises `Refused` for bad content, and `Conflict` if the id is stored with other content.
    """
    identity = sheet_id(payload)
    if season.field_season and payload.get("form") != "timing":
        raise Refused(f"{season} has no sheets of its own. Send this one to {season.field}.")
    try:
        with writing(season, author, note) as log:
            # A resend is answered before it is checked: settings may have changed since.
            if Sheet.objects.filter(pk=identity).exists():
                stored = Sheet.objects.get(pk=identity)
                if stored.season_id != season.pk or not was_sent_as(stored, payload):
                    raise _taken()
                return stored, False
            draft = clean_sheet(payload, log.context)
            return store(log, [draft], Sheet.Source.UPLOAD)[0], True
    except IntegrityError:
        if Sheet.objects.filter(pk=identity).exists():  # by another season, at this very moment
            raise _taken() from None
        raise


def was_sent_as(sheet: Sheet, payload: Any) -> bool:
    """Whether this is a resend. A later revision that restores the first content is not."""
    revision = payload.get("revision")
    if isinstance(revision, int) and revision > sheet.revision:
        return fingerprint(payload) == (sheet.amended_hash or sheet.first_hash)
    return fingerprint(payload) in (sheet.first_hash, sheet.amended_hash)


def _taken() -> Conflict:
    message = (
        "A sheet with this id is already stored with other content. "
        "Correct that one, or give a new sheet a new id."
    )
    return Conflict([Problem(message, "id")])


def store(
    log: Log,
    drafts: Sequence[Draft],
    source: Sheet.Source,
    progress: Callable[[float], object] = lambda _: None,
) -> list[Sheet]:
    """A draft's rows may leave out the columns that are at their default."""
    sites = log.site_ids
    stamp = {"added_in": log.version, "version": log.version}
    sheets = [
        Sheet(
            id=draft.id,
            season=log.of,
            form=draft.form.name,
            source=source,
            author=log.author,
            imported=log.imported,
            **{"first_hash": draft.hash, "revision": draft.revision, **draft.state},
            **{name: value for name, value in draft.heading.items() if name != "site"},
            site_id=sites.get(draft.heading["site"]),
            **stamp,
        )
        for draft in drafts
    ]
    Sheet.objects.bulk_create(sheets, batch_size=BATCH)
    rows: dict[str, list[tuple[int, Values, Values]]] = defaultdict(list)
    for sheet, draft in zip(sheets, drafts, strict=True):
        log.record(Change.Action.ADD, sheet=sheet)
        for place, (uid, values) in enumerate(draft.rows.items()):
            own = {"uid": uid, "sheet_id": sheet.pk, "position": place + 1}
            rows[sheet.form].append((draft.lines[place] if draft.lines else 0, own, values))
    stamp["changed_in"] = log.version
    for name, batch in rows.items():
        batch.sort(key=itemgetter(0))
        whole = (
            values | own | stamp | {"set_aside": "date" in (values.get("as_written") or ())}
            for _, own, values in batch
        )
        for done in insert(FORMS[name].model, whole):
            progress(done / len(batch))
    return sheets
