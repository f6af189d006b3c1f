"""Celery's side of the background work."""

from typing import Any

from django.conf import settings

from escapement.celery import app
from escapement.pipeline.background import WORKERS, note_sweep


@app.task
def recompute(season_id: int) -> None:
    WORKERS["recompute"].do(season_id)


@app.task
def work_on_import(import_id: int) -> None:
    WORKERS["work_on_import"].do(import_id)


@app.task
def run_fit(fit_id: int) -> None:
    WORKERS["run_fit"].do(fit_id)


@app.task
def deliver(delivery_id: int) -> None:
    WORKERS["deliver"].do(delivery_id)


@app.task
def sweep() -> None:
    """Finds the work whose nudge was lost."""
    for name, worker in WORKERS.items():
        for identity, _ in worker.due():
            send(name, identity)
    note_sweep()


def send(name: str, identity: int, **options: Any) -> None:
    """What expires before it is run is found by a later sweep."""
    task = app.tasks[f"{__name__}.{name}"]
    task.apply_async([identity], expires=6 * settings.SWEEP_SECONDS, **options)
