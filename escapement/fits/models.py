from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.core.kept import Kept
from fieldforms.models import Season


class Fit(Kept):
    """One run of a slow model. `inputs` hold all that it reads, so its `output` never changes."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"  # whether or not it converged
        FAILED = "failed"

    WORKING = (State.WAITING, State.RUNNING)

    season = models.ForeignKey(Season, models.PROTECT, related_name="fits")
    kind = models.CharField(max_length=30)
    inputs = models.JSONField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING, db_index=True)
    progress = models.FloatField(default=0)
    tries = models.PositiveSmallIntegerField(default=0)
    output = models.JSONField(default=dict)  # of a failed fit, its `reason`
    software = models.CharField(max_length=40, default="")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.kind} fit {self.pk} of {self.season}"

    @property
    def working(self) -> bool:
        return self.state in self.WORKING

    @property
    def faults(self) -> list[str]:
        """Why an ended fit is not to be used."""
        return [self.output["reason"]] if "reason" in self.output else self.output.get("faults", [])

    @property
    def usable(self) -> bool:
        return self.state == self.State.DONE and not self.faults
