"""A stage that fails is recorded in plain words, and the stages that can go on without it do."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from django.db import Error as DatabaseFault

from escapement.inseason.models import Failure
from estimation.core.messages import Message, warning

logger = logging.getLogger(__name__)
T = TypeVar("T")


class Attempts:
    """Runs the parts of one season's recompute, and gathers their failures."""

    def __init__(self, season_id: int) -> None:
        self.season_id = season_id
        self.failures: dict[str, Failure] = {}  # by part

    def run(self, stage: str, part: str, work: Callable[..., T], *inputs: Any) -> T | None:
        """What `work` gives, or None if it fails. A fault of the database stops the recompute."""
        try:
            return work(*inputs)
        except DatabaseFault:
            raise
        except Exception as error:
            logger.exception("Season %s: %s failed.", self.season_id, part)
            cause = f"{type(error).__name__}: {ascii(str(error))[1:-1]}"[:500]
            failure = Failure(season_id=self.season_id, stage=stage, part=part, cause=cause)
            self.failures[part] = failure
            return None

    def warnings(self, *parts: str) -> list[Message]:
        """For the figures that lack these parts."""
        return [warning("stage_failed", str(self.failures[p])) for p in parts if p in self.failures]

    def store(self) -> None:
        """In place of the season's earlier failures."""
        Failure.objects.filter(season=self.season_id).delete()
        Failure.objects.bulk_create(self.failures.values())
