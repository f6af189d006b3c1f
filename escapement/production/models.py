from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.core import columns as c
from fieldforms.core.kept import Kept
from fieldforms.models import Stock

KEY = ("brood_year", "fishery", "location", "year", "period")


@c.constrained
class CatchStratum(Kept):
    """A randomly sampled catch that held tags of one brood. A correction replaces it."""

    stock = models.ForeignKey(Stock, models.PROTECT, related_name="catch_strata")
    brood_year = c.integer("Brood year", 1800, 2200, required=True)
    fishery = c.text("Fishery", required=True)
    location = c.text("Location")
    year = c.integer("Return year", 1800, 2200, required=True)
    period = c.text("Period", 40)
    harvest = c.number("Harvest", 0, 1e12, required=True)
    harvest_var = c.number("Its variance", 0, 1e24)
    sampled = c.integer("Sampled", required=True)
    clipped = c.integer("Clipped", required=True)
    heads_received = c.integer("Heads received", required=True)
    tags_detected = c.integer("Tags detected", required=True)
    tags_decoded = c.integer("Tags decoded", required=True)
    stock_tags = c.integer("The brood's tags", required=True)

    source = models.CharField(max_length=500, blank=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    stored_at = models.DateTimeField(default=timezone.now)
    replaced = models.BooleanField(default=False)

    class Meta:
        ordering = ["brood_year", "year", "id"]

    def __str__(self) -> str:
        return f"{self.fishery}, {self.location}, {self.year}, period {self.period}"
