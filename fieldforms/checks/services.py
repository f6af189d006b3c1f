"""Keeping findings, and resolving them."""

import datetime as dt
import uuid
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from fieldforms.core.problems import Refused, Stale
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Change, Finding, Season, Sheet
from fieldforms.people.access import Actor, Right, rights_on
from fieldforms.sheets.services.corrections import clean_reason, correct_row
from fieldforms.sheets.services.log import writing
from fieldforms.sheets.services.sheets import store
from fieldforms.sheets.validation import Values, clean_sheet, context_of

REWRITTEN = (
    "date site tag message meanwhile fields rows suggestions corrections fish stands".split()
)


def store_findings(season: Season, found: Sequence[Finding]) -> None:
    """Makes these the findings that stand. A dismissal stays with its finding."""
    stored = {finding.key: finding for finding in season.findings.all()}
    new = [finding for finding in found if finding.key not in stored]
    for finding in found:
        old = stored.pop(finding.key, None)
        if old and any(getattr(old, name) != getattr(finding, name) for name in REWRITTEN):
            Finding.objects.filter(pk=old.pk).update(**{n: getattr(finding, n) for n in REWRITTEN})
    for corrected in stored.values():
        if corrected.stands:
            Finding.objects.filter(pk=corrected.pk).update(stands=False)
    Finding.objects.bulk_create(new, batch_size=500)
    link = Finding.sheets.through
    link.objects.bulk_create(
        link(finding_id=finding.pk, sheet_id=sheet)
        for finding in new
        for sheet in {row["sheet"] for row in finding.rows}
    )


def dismiss(finding: Finding, actor: Actor, reason: object) -> None:
    _set_dismissal(finding, actor, timezone.now(), clean_reason(reason))


def reopen(finding: Finding, actor: Actor) -> None:
    _set_dismissal(finding, actor, None, "")


def _set_dismissal(finding: Finding, actor: Actor, at: dt.datetime | None, reason: str) -> None:
    """It is logged, and so brings a recompute, since the estimates may warn of the finding."""
    actor.rights.require(Right.MANAGE)
    with writing(finding.season, actor.user, reason) as log:
        Finding.objects.filter(pk=finding.pk).update(
            dismissed_at=at, dismissed_by=actor.user if at else None, dismissed_because=reason
        )
        log.record(Change.Action.FINDING, after={"kind": finding.kind, "dismissed": bool(at)})


@transaction.atomic
def accept_correction(season: Season, finding: Finding, label: str, actor: Actor) -> None:
    """Makes one of the corrections that a finding offers, and logs it like any other."""
    actor.rights.require(Right.MANAGE)
    reason = f"{finding.title}. {label}."
    season = season.field
    actor = Actor(actor.user, rights_on(actor.user, season.stock))
    if not actor.rights.manage:
        raise Refused(f"The sheets are those of {season}, whose biologist can correct them.")
    with writing(season, actor.user, reason) as log:
        finding.refresh_from_db()
        offer = next((one for one in finding.corrections if one["label"] == label), None)
        if offer is None or not finding.stands:
            raise Stale("The data have changed since this was offered. Look at it again.")
        # It leaves the queue at once. The next check raises it again if it still holds.
        Finding.objects.filter(pk=finding.pk).update(stands=False)
        values = offer["values"]
        if offer["row"] is None:
            day = {"form": values["form"], "site": finding.site, "fished": values["fished"]}
            context = context_of(log.season)
            sheets: list[Values] = [
                day | {"id": str(uuid.uuid4()), "date": d, "rows": []} for d in values["dates"]
            ]
            store(log, [clean_sheet(sheet, context) for sheet in sheets], Sheet.Source.UPLOAD)
    edits = [(offer["row"], values)] if offer["row"] else []
    edits += [(row, {"voided": True}) for row in offer.get("voids", ())]
    for row, values in edits:
        form, identity = FORMS[row["form"]], uuid.UUID(row["id"])
        correct_row(season, form, identity, values, row["version"], actor, reason)
