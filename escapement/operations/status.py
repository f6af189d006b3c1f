"""The state of the database, the broker, the workers, and the work that waits."""

import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import Max
from django.utils import timezone

from escapement.decisions.models import Delivery
from escapement.fits import services as fits
from escapement.inseason.selectors import seasons_behind
from escapement.pipeline.background import SWEPT
from estimation.core.quantities import plural
from fieldforms.importing.services import jobs as import_jobs
from fieldforms.models import Season

LATE_SECONDS = 60
LEAST_FREE_BYTES = 10**9
MOST_SEASONS_READ = 200


@dataclass(frozen=True)
class Part:
    name: str
    ok: bool
    detail: str


def status() -> list[Part]:
    try:
        start = time.monotonic()
        seasons = Season.objects.count()
        took = 1000 * (time.monotonic() - start)
        stored = [
            Part(
                "Database",
                True,
                f"{connection.display_name}, with {plural(seasons, 'season')}. It answered "
                f"in {took:.0f} ms.",
            ),
            *_waiting(),
        ]
    except DatabaseError as error:
        stored = [Part("Database", False, " ".join(str(error).split()))]
    free = shutil.disk_usage(settings.DATA_DIR).free
    disk = Part(
        "Disk", free > LEAST_FREE_BYTES, f"{free / 1e9:,.1f} GB is free in the data folder."
    )
    return [*stored, *_celery(), _sweep(), disk]


def oldest_wait() -> tuple[int, float]:
    """How many seasons wait for a recompute, and the seconds that the oldest has waited."""
    behind, now = seasons_behind(), timezone.now()
    waits = [0.0]
    for season in behind.annotate(done=Max("results__data_version"))[:MOST_SEASONS_READ]:
        since = (
            season.changes.filter(version__gt=season.done or 0).values_list("at", flat=True).first()
        )
        since = since or season.results.values_list("expires_at", flat=True).last()
        waits.append((now - since).total_seconds() if since else 0)
    return behind.count(), max(waits)


def _waiting() -> Iterator[Part]:
    seasons, seconds = oldest_wait()
    oldest = f"{plural(seasons, 'season')} to recompute. The oldest has waited {seconds:,.0f} s."
    yield Part(
        "Estimates", seconds < LATE_SECONDS, oldest if seasons else "Every season is up to date."
    )
    jobs = (
        f"{plural(len(import_jobs.waiting()), 'import')} and {plural(len(fits.waiting()), 'fit')}"
    )
    yield Part("Other work", True, f"Waiting or running: {jobs}.")
    if settings.MAIL_SERVER:
        retried = Delivery.objects.filter(state=Delivery.State.WAITING).exclude(error="")
        last = retried.last()
        yield Part(
            "Mail",
            not last,
            f"{retried.count():,} to be tried again: {last.error}" if last else "None is held up.",
        )
    else:
        yield Part("Mail", True, "No mail server is set.")


def _sweep() -> Part:
    path = settings.DATA_DIR / SWEPT
    if not path.exists():
        return Part("Sweep", False, "It has never run.")
    seconds = max(0, time.time() - path.stat().st_mtime)
    return Part("Sweep", seconds < LATE_SECONDS, f"It last looked for work {seconds:,.0f} s ago.")


def _celery() -> Iterator[Part]:
    if not settings.REDIS_URL:
        yield Part(
            "Broker and workers", True, "None is needed: the server does its own background work."
        )
        return
    from escapement.celery import app  # Celery is loaded only where it is used

    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            workers = app.control.inspect(timeout=1, connection=broker).active_queues() or {}
    except Exception as error:  # kombu and redis share no base class for theirs
        yield Part("Broker", False, f"Redis cannot be reached: {error}")
        return
    yield Part("Broker", True, "Redis answers.")
    for name, queue in (("Workers", "celery"), ("Workers for fits", "fits")):
        names = sorted(
            who for who, queues in workers.items() if any(q["name"] == queue for q in queues)
        )
        yield Part(name, bool(names), ", ".join(names) or "None answers.")
