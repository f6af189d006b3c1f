"""Asking for a fit, and running it."""

import json
import os
import subprocess
import sys
import time

from django.conf import settings
from django.core.files import locks
from django.db import transaction
from django.dispatch import Signal

from escapement import __version__
from escapement.fits.models import Fit
from escapement.reports.blocks import Json
from fieldforms.core.problems import Refused
from fieldforms.models import Change, Season
from fieldforms.people.access import Actor, Right
from fieldforms.sheets.services.log import writing

# Sent after the commit, with `fit_id`. Nothing may depend on its arrival.
fit_queued = Signal()
MOST_TRIES, MOST_WAITING = 3, 3


def ask_for_fit(season: Season, kind: str, inputs: Json, actor: Actor) -> Fit:
    """The same inputs, asked for again while they wait or run, give the same fit."""
    actor.rights.require(Right.PROPOSE)
    with writing(season, actor.user):
        working = list(season.fits.filter(state__in=Fit.WORKING))
        for fit in working:
            if (fit.kind, fit.inputs) == (kind, inputs):
                return fit
        if len(working) >= MOST_WAITING:
            raise Refused(f"{MOST_WAITING} fits of this season are waiting. Let one end first.")
        fit = Fit.objects.create(season=season, kind=kind, inputs=inputs, author=actor.user)
        transaction.on_commit(lambda: fit_queued.send_robust(Fit, fit_id=fit.pk))
    return fit


def waiting() -> list[int]:
    return list(Fit.objects.filter(state__in=Fit.WORKING).values_list("pk", flat=True))


def run_fit(fit_id: int) -> None:
    """Safe to run twice: one worker holds the fit's lock, and a dead one lets go of it."""
    path = settings.DATA_DIR / f"fit-{fit_id}.lock"
    with path.open("ab") as lock:
        if not locks.lock(lock, locks.LOCK_EX | locks.LOCK_NB):
            return
        fit = Fit.objects.select_related("season__stock", "author").get(pk=fit_id)
        if fit.working:
            stored = Fit.objects.filter(pk=fit_id)
            stored.update(state=Fit.State.RUNNING, tries=fit.tries + 1, progress=0)
            output = (
                _in_a_child(fit)
                if fit.tries < MOST_TRIES
                else {"reason": "its process stopped each time that it was run"}
            )
            if output is None:
                stored.update(state=Fit.State.WAITING)
                return
            with writing(fit.season, fit.author) as log:
                state = Fit.State.FAILED if "reason" in output else Fit.State.DONE
                stored.update(state=state, output=output, progress=1, software=__version__)
                log.record(Change.Action.FIT, after={"fit": fit_id})
    path.unlink(missing_ok=True)


def _in_a_child(fit: Fit) -> Json | None:
    """Nothing, if the child died. What it says of that goes to our log."""
    output, due = None, 0.0
    with _start_child(fit.kind) as child:
        assert child.stdin and child.stdout
        json.dump(fit.inputs, child.stdin)
        child.stdin.close()
        for message in (json.loads(line) for line in child.stdout if line.endswith("}\n")):
            output = message.get("output")
            if "progress" in message and time.monotonic() > due:
                due = time.monotonic() + 0.5
                Fit.objects.filter(pk=fit.pk).update(progress=message["progress"])
    return output


def _start_child(kind: str) -> subprocess.Popen[str]:
    """It finds our code wherever it is started from."""
    paths = [str(settings.PACKAGE_DIR.parent), os.environ.get("PYTHONPATH", "")]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "escapement.fits.child", kind],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
    )
