"""A season's terms for sharing its catch."""

from django.db import models

from fieldforms.core import columns as c
from fieldforms.seasons.models.seasons import Season
from fieldforms.seasons.models.tables import settings_table


@settings_table(
    "Parties",
    "A manager of each party agrees a week before it is published. Marine fisheries are the first "
    "party's and inriver ones the second's, unless a site names its party. With no party, the "
    "allowable catch is the surplus above the goal.",
    "name",
)
class Party(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="parties")
    name = c.text("Name", 40, required=True)
    base_catch = c.integer("Base catch", default=0)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


@settings_table(
    "Shares of the allowable catch",
    "The first party's share runs in straight lines through these points. The second has the rest.",
    "allowable_catch",
)
class CatchShare(models.Model):
    """A point on the line that gives the first party's share."""

    season = models.ForeignKey(Season, models.CASCADE, related_name="catch_shares")
    allowable_catch = c.integer("Allowable catch", 1, required=True)
    share = c.integer("First party's share", required=True)

    class Meta:
        ordering = ["allowable_catch"]

    def __str__(self) -> str:
        return f"{self.share} of {self.allowable_catch}"
