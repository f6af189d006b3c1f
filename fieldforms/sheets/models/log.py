"""The log of every write."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.core.kept import Kept
from fieldforms.importing.models import Import
from fieldforms.seasons.models.seasons import Season
from fieldforms.sheets.models.sheets import Sheet


class Change(Kept):
    """One write. Within a season, `version` and then `id` give commit order.

    A new sheet is one entry: its rows say in `added_in` when they came. An edit holds the fields
    that it changed, as they were and as they became, so any earlier state can be rebuilt.
    """

    class Action(models.TextChoices):
        ADD = "add"
        EDIT = "edit"
        SETTINGS = "settings"
        LOCK = "lock"
        HISTORY = "history"  # of the stock, which each of its seasons reads
        FIELD = "field"  # of its field season, or of which stocks read its sheets
        TIMING = "timing"  # the stock's run timing, as another of its seasons gave it
        FIT = "fit"  # a slow fit has ended, which the estimates may use
        FINDING = "finding"  # one that the estimates warn of was dismissed, or opened again

    season = models.ForeignKey(Season, models.PROTECT, related_name="changes")
    version = models.PositiveBigIntegerField()
    action = models.CharField(max_length=10, choices=Action)
    sheet = models.ForeignKey(Sheet, models.PROTECT, null=True, related_name="changes")
    row = models.UUIDField(null=True, db_index=True)
    imported = models.ForeignKey(Import, models.PROTECT, null=True, related_name="changes")
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    reason = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["version", "id"]
        indexes = [models.Index(fields=["season", "version"])]

    def __str__(self) -> str:
        return f"{self.action} in version {self.version}"
