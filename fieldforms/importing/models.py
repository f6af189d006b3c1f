"""Imported files, and the answers that are kept for the next one."""

from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.core.kept import Kept
from fieldforms.seasons.models.seasons import Season, Stock


class Import(Kept):
    class State(models.TextChoices):
        READING = "reading"
        PREVIEW = "preview", "Not yet stored"
        STORING = "storing"
        STORED = "stored"
        REFUSED = "refused"
        UNDONE = "undone"

    WORKING = (State.READING, State.STORING)

    season = models.ForeignKey(Season, models.PROTECT, related_name="imports")
    target = models.CharField(max_length=30)  # a form, or a kind of lab result
    name = models.CharField(max_length=200)
    digest = models.CharField(max_length=64)
    options = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, db_index=True)
    report = models.JSONField(default=dict)  # what the preview shows, or what was stored
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def original(self) -> Path:
        return settings.DATA_DIR / "imports" / self.digest

    @property
    def working(self) -> bool:
        return self.state in self.WORKING


class Profile(models.Model):
    stock = models.ForeignKey(Stock, models.CASCADE, related_name="profiles")
    name = models.CharField(max_length=100)
    target = models.CharField(max_length=30)
    options = models.JSONField()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["stock", "name"], name="profile_once")]

    def __str__(self) -> str:
        return self.name
