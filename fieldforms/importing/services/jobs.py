"""Imports as background work, with progress."""

import json
import logging
import time
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.files import locks
from django.db import OperationalError, transaction
from django.dispatch import Signal

from fieldforms.core.problems import Refused
from fieldforms.importing.job import Unanswered
from fieldforms.importing.services import imports
from fieldforms.models import Import
from fieldforms.people.access import Actor, rights_on

logger = logging.getLogger(__name__)

# Sent after the commit, with `import_id`. Nothing may depend on its arrival.
import_queued = Signal()
AT_ONCE_BYTES = 500_000  # a smaller file is read within its request
MOST_TRIES = 3  # a file that kills its worker must not do so for ever
State = Import.State


def start(record: Import, data: bytes | None, state: State) -> None:
    """Asks for a preview, or for storing. `data` is given the first time."""
    if data is not None:
        imports.keep_original(record, data)
    record.state, record.report = state, {}
    if record.pk is None:
        record.save()
    elif not Import.objects.filter(pk=record.pk, state__in=[State.PREVIEW, State.REFUSED]).update(
        state=state, options=record.options, author=record.author, report={}
    ):
        return  # a second click
    if record.original.stat().st_size <= AT_ONCE_BYTES:
        work(record.pk)
    else:
        transaction.on_commit(lambda: import_queued.send_robust(Import, import_id=record.pk))


def waiting() -> list[int]:
    working = Import.objects.filter(state__in=Import.WORKING)
    return list(working.order_by("pk").values_list("pk", flat=True))


def work(import_id: int) -> None:
    """Safe to run twice: one worker holds an import's file, and a dead one lets go of it."""
    record = Import.objects.select_related("season__stock", "author").get(pk=import_id)
    with _progress_file(record).with_suffix(".lock").open("ab") as lock:
        if not locks.lock(lock, locks.LOCK_EX | locks.LOCK_NB):
            return
        record.refresh_from_db(fields=["state", "options", "report"])
        if record.working:
            _attempt(record)
        _progress_file(record).unlink(missing_ok=True)


def progress_of(record: Import) -> dict[str, Any] | None:
    """Progress is kept in a file, since no one else can see the storing transaction's writes."""
    try:
        return json.loads(_progress_file(record).read_text()) if record.working else None
    except (OSError, ValueError):
        return {"stage": "Waiting for its turn", "done": 0}


def _attempt(record: Import) -> None:
    tries = record.report.get("tries", 0) + 1
    Import.objects.filter(pk=record.pk).update(report={"tries": tries})
    author = record.author
    actor = Actor(author, rights_on(author, record.season.stock)) if author else None
    progress, state = _reporter(record), State.PREVIEW
    try:
        if tries > MOST_TRIES:
            raise Refused(
                "The server stopped each time that it read this file. Split it, and try again."
            )
        data = record.original.read_bytes()
        if record.state == State.STORING:
            try:
                imports.store_import(record, data, actor, progress)
                return
            except Unanswered:
                logger.info("Import %s goes back to its preview, with a question.", record.pk)
        report = imports.preview(record, data, actor, progress)
    except (Refused, PermissionDenied) as refusal:
        state = State.REFUSED
        report = {"problems": str(refusal).splitlines(), **getattr(refusal, "details", {})}
    except OperationalError:
        raise  # the sweep tries again
    except Exception:
        logger.exception("Import %s failed.", record.pk)
        state, report = State.REFUSED, {"problems": ["The server met an error, and has logged it."]}
    Import.objects.filter(pk=record.pk).update(state=state, report=report)


def _progress_file(record: Import) -> Path:
    return record.original.with_name(f"{record.pk}.progress")


def _reporter(record: Import) -> imports.Progress:
    last_stage, due = "", 0.0

    def report(stage: str, done: float) -> None:
        nonlocal last_stage, due
        if stage != last_stage or time.monotonic() > due:
            last_stage, due = stage, time.monotonic() + 0.5
            draft = _progress_file(record).with_suffix(".draft")
            draft.write_text(json.dumps({"stage": stage, "done": round(done, 2)}))
            draft.replace(_progress_file(record))

    return report
