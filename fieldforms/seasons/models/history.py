"""A stock's past years."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from fieldforms.core import columns as c
from fieldforms.core.kept import Kept
from fieldforms.seasons.models.seasons import Stock

ESCAPEMENT, EXPANDED, PEAK_COUNT = "escapement", "expanded", "peak_count"
HARVEST, TERMINAL_RUN, FORECAST, PROJECTION = "harvest", "terminal_run", "forecast", "projection"
INRIVER_HARVEST, INCIDENTAL = "inriver_harvest", "incidental"
ADULT_EQUIVALENT, AGED, FEMALES = "adult_equivalent", "aged", "females"
# These are of a brood, and their year is its brood year.
PARENTS, RECRUITS, SMOLT = "parents", "recruits", "smolt"
OF_TAGGING = """parr_clipped parr_valid parr_tags_recovered smolt_clipped smolt_valid
    smolt_tags_recovered adults_examined adults_clipped heads_taken valid_tags""".split()
QUANTITIES = {
    ESCAPEMENT: "escapement, direct",
    EXPANDED: "escapement, as published",
    PEAK_COUNT: "peak count",
    HARVEST: "harvest",
    TERMINAL_RUN: "terminal run",
    FORECAST: "preseason forecast",
    PROJECTION: "standard projection",
    INRIVER_HARVEST: "the inriver part of the harvest",
    INCIDENTAL: "incidental deaths",
    ADULT_EQUIVALENT: "adult equivalent",
    AGED: "fish aged, by total age",
    FEMALES: "female spawners",
    PARENTS: "brood: its parents",
    RECRUITS: "brood: recruits",
    SMOLT: "brood: smolt",
    **{name: f"brood: {name.replace('_', ' ')}" for name in OF_TAGGING},
}


@c.constrained
class PastFigure(Kept):
    """One number of one year. A correction replaces it, and it is kept."""

    stock = models.ForeignKey(Stock, models.PROTECT, related_name="past_figures")
    year = c.integer("Year", 1800, 2200, required=True)
    quantity = c.choice("Quantity", QUANTITIES, required=True)
    part = c.text("Stream, age or week", help="Empty for the whole.")
    value = c.number("Value", 0, 1e12, required=True)
    se = c.number("SE", 0, 1e12)
    note = c.text("Note", 200)
    source = c.text("Source", 500, help="Shown with the figure, as its credit.")

    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    stored_at = models.DateTimeField(default=timezone.now)
    replaced = models.BooleanField(default=False)

    class Meta:
        ordering = ["year", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["stock", "year", "quantity", "part"],
                condition=Q(replaced=False),
                name="past_figure_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.year} {self.quantity} {self.part}".strip()


class AdoptedGoal(Kept):
    """An escapement goal for the seasons from a year on, with the analysis that it rests on."""

    stock = models.ForeignKey(Stock, models.PROTECT, related_name="goals")
    from_year = models.PositiveSmallIntegerField()
    lower = models.PositiveIntegerField()
    point = models.PositiveIntegerField(null=True)
    upper = models.PositiveIntegerField(null=True)
    analysis = models.JSONField()
    reason = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"goal of {self.stock} from {self.from_year}"

    def as_settings(self) -> dict[str, int | None]:
        return {"goal_lower": self.lower, "goal_point": self.point, "goal_upper": self.upper}
