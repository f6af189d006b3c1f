from django.conf import settings
from django.db import models
from django.utils import timezone

from escapement.inseason.models import Result
from fieldforms.core.kept import Kept
from fieldforms.models import Season

BROODS = "the season's figures for the brood tables"  # as a `Failure` names them


class Analysis(models.Model):
    """The postseason analysis of a season's latest result. Earlier ones are dropped."""

    result = models.OneToOneField(Result, models.CASCADE, related_name="analysis")
    document = models.JSONField()
    life = models.JSONField(null=True)  # what the season gives to its stock's brood tables
    progress = models.JSONField(null=True)  # against its sampling goals

    def __str__(self) -> str:
        return f"analysis of {self.result}"


class Adoption(Kept):
    """An analysis that a biologist has made final. A later one follows it, and alters nothing."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="adoptions")
    number = models.PositiveIntegerField()
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    final = models.JSONField()  # as the estimates document had it
    analysis = models.JSONField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reason = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["season", "number"], name="adoption_once")]

    def __str__(self) -> str:
        return f"{self.season}, adoption {self.number}"
