"""What a finished season gives to its stock's run timing."""

from django.db import models

from fieldforms.seasons.models.seasons import Season


class FinishedRun(models.Model):
    """Derived from the season's data, and rewritten with them."""

    season = models.OneToOneField(Season, models.CASCADE, related_name="finished_run")
    days = models.JSONField()  # each date, with its passage
    left_out = models.CharField(max_length=200, blank=True)  # why it has no days

    def __str__(self) -> str:
        return f"run of {self.season}"
