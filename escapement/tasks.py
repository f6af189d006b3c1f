"""Celery's side of the background work."""

from escapement.celery import app
from escapement.pipeline import recompute  # noqa: F401  loaded once, before the workers fork
from escapement.pipeline.background import WORKERS, note_sweep, send
from escapement.preload import preload

preload()


def _task(name: str) -> None:
    @app.task(name=f"{__name__}.{name}")
    def work(identity: int) -> None:
        WORKERS[name].do(identity)


for name in WORKERS:
    _task(name)


@app.task
def sweep() -> None:
    """Finds the work whose nudge was lost."""
    for name, worker in WORKERS.items():
        for identity, _ in worker.due():
            send(app, name, identity)
    note_sweep()
