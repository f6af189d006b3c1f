"""Asking for background work. The database is the truth, and this is only a nudge."""

import logging
import os
import queue
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Any

from django.conf import settings
from django.db import close_old_connections

from escapement.decisions import mail
from escapement.fits import services as fits
from escapement.inseason.selectors import seasons_to_compute
from fieldforms.importing.services import jobs as import_jobs

logger = logging.getLogger(__name__)

POLL_SECONDS = 1  # for writes by other processes, which cannot wake an embedded worker
MOST_RETRY_SECONDS = 60
SWEPT = "last-sweep"  # a file in the data folder, whose time the status page reads
FOLD_SECONDS = 0.4


class EmbeddedWorker:
    """Does one kind of Celery's work inside `serve`. Each piece of it is an id and its state."""

    def __init__(
        self, due: Callable[[], Iterable[tuple[int, int]]], do: Callable[[int], object]
    ) -> None:
        self.due, self.do = due, do
        self.wake = threading.Event()
        self._waits: dict[tuple[int, int], float] = {}
        self._retry_at: dict[tuple[int, int], float] = {}

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def sweep(self) -> None:
        for piece in list(self.due()):
            try:
                if time.monotonic() >= self._retry_at.get(piece, 0):
                    self.do(piece[0])
            except Exception:  # one failure must not hold up the others
                logger.exception(
                    "%s(%s) failed, and will be tried again.", self.do.__name__, piece[0]
                )
                wait = self._waits[piece] = min(2 * self._waits.get(piece, 0.5), MOST_RETRY_SECONDS)
                self._retry_at[piece] = time.monotonic() + wait

    def _run(self) -> None:
        while True:
            self.wake.clear()
            try:
                close_old_connections()
                self.sweep()
                if self is WORKERS["recompute"]:
                    note_sweep()
            except Exception:
                logger.exception("The sweep failed, and will be tried again.")
            self.wake.wait(POLL_SECONDS)


def recompute(season_id: int) -> None:
    from escapement.pipeline import recompute as pipeline  # most commands need none of it

    pipeline.recompute(season_id)


# By the name of their Celery task. Each has its own thread, so a long import delays no estimate.
WORKERS = {
    "recompute": EmbeddedWorker(
        lambda: seasons_to_compute().values_list("pk", "data_version"), recompute
    ),
    "work_on_import": EmbeddedWorker(
        lambda: [(pk, 0) for pk in import_jobs.waiting()], import_jobs.work
    ),
    "run_fit": EmbeddedWorker(lambda: [(pk, 0) for pk in fits.waiting()], fits.run_fit),
    "deliver": EmbeddedWorker(lambda: [(pk, 0) for pk in mail.waiting()], mail.deliver),
}


def note_sweep() -> None:
    with suppress(OSError):
        (settings.DATA_DIR / SWEPT).touch()


def season_changed(season_id: int, **_: Any) -> None:
    _nudge("recompute", season_id)


def import_queued(import_id: int, **_: Any) -> None:
    _nudge("work_on_import", import_id)


def fit_queued(fit_id: int, **_: Any) -> None:
    _nudge("run_fit", fit_id)


def _nudge(task: str, identity: int) -> None:
    """Never fails or waits: what it cannot ask for, the sweep finds."""
    if settings.REDIS_URL:
        _publisher(os.getpid()).ask(task, identity)
    else:
        WORKERS[task].wake.set()


class Publisher:
    """Tells Celery from a thread of its own, so that no request waits for the broker.

    A burst of uploads to one season folds into a few messages.
    """

    def __init__(self) -> None:
        self.asked: queue.SimpleQueue[tuple[str, int]] = queue.SimpleQueue()
        threading.Thread(target=self._run, daemon=True).start()

    def ask(self, task: str, identity: int) -> None:
        self.asked.put((task, identity))

    def _run(self) -> None:
        from escapement.celery import app  # Celery is loaded only where it is used

        while True:
            asked = {self.asked.get(), *(self.asked.get() for _ in range(self.asked.qsize()))}
            try:
                with app.connection_for_write() as broker:
                    broker.ensure_connection(max_retries=0)
                    for task, identity in asked:
                        send(app, task, identity, connection=broker)
            except Exception as error:
                logger.warning("The broker cannot be reached (%s). The sweep will catch up.", error)
                time.sleep(settings.SWEEP_SECONDS)
            time.sleep(FOLD_SECONDS)


def send(app: Any, name: str, identity: int, **options: Any) -> None:
    """What expires before it is run is found by a later sweep."""
    expires = 6 * settings.SWEEP_SECONDS
    app.send_task(f"escapement.tasks.{name}", [identity], expires=expires, **options)


@cache
def _publisher(process: int) -> Publisher:
    """One for each process, since a fork has none of its parent's threads."""
    return Publisher()
