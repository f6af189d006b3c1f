"""A season's settings for its postseason analysis."""

from django.db import models

from estimation.season.observations import BELOW, MAINSTEM, SPAWNING
from fieldforms.core import columns as c
from fieldforms.seasons.models.seasons import Season
from fieldforms.seasons.models.tables import settings_table

TOPICS = {
    "estimator": "Estimator",
    "size_case": "Selectivity case, by size",
    "sex_case": "Selectivity case, by sex",
    "size_breaks": "Size strata",
    "marking_periods": "Marking periods",
    "recovery_strata": "Recovery strata",
    "fisheries": "Fishery samples to pool",
    "handed_in": "Handed-in tags to pool",
    "composition_from": "Sample for composition",
    "selective_gear": "Selective gear",
}
# A label is accepted in place of its topic, so those of earlier releases must still be read.
_OLD_LABELS = {"fishery samples that join": "fisheries", "handed in tags that join": "handed_in"}


@settings_table(
    "Choices", "What a biologist has settled in place of the tests.", "size_class topic"
)
class Choice(models.Model):
    """What a biologist has settled in place of the tests. `fieldforms.choices` reads its value."""

    season = models.ForeignKey(Season, models.CASCADE, related_name="choices")
    size_class = c.text("Size class", 30, required=True)
    topic = c.choice("Topic", TOPICS, required=True, aliases=_OLD_LABELS)
    value = c.text("Choice", 2000, required=True)
    reason = c.text("Reason", 500, required=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["season", "size_class", "topic"], name="choice_once")
        ]

    def __str__(self) -> str:
        return f"{self.topic}: {self.value}"


@settings_table(
    "Expansion factors",
    "The first whose streams were all surveyed is used. With no streams, they are those of the "
    "latest year in the stock's history. Give a factor and its standard error, or leave both empty "
    "to have it worked out from the years, which are all earlier ones unless named.",
    "name",
)
class ExpansionFactor(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="expansion_factors")
    name = c.text("Name", required=True)
    streams = c.text("Streams", 500, help="Site codes or names, with commas between.")
    years = c.text(
        "Years",
        200,
        pattern=r"^[0-9]{4}( *[-–] *[0-9]{4})?( *, *[0-9]{4}( *[-–] *[0-9]{4})?)*$",
        pattern_help="Write years and ranges, as in 1989-1997, 1999.",
    )
    factor = c.number("Factor, if given", 0.01, 1000)
    se = c.number("Its SE of prediction", 0, 1000)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


@settings_table(
    "Gear selectivities",
    "How much a gear over-samples each group, as measured in other years: 2 is twice its share. "
    "Leave the sex or the age empty for all of them.",
)
class GearSelectivity(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="gear_selectivities")
    gear = c.text("Gear", 40, required=True)
    sex = c.choice("Sex", ("M", "F"))
    age = c.text("Age", 3, pattern=r"^[0-9]\.[0-9]$", pattern_help="Write an age such as 1.3.")
    selectivity = c.number("Selectivity", 0.001, 1000, required=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.gear} {self.sex} {self.age}"


@settings_table(
    "Telemetry places",
    "Spawning-ground sites are spawning places already. A place that is not listed is taken as "
    "below the spawning grounds.",
    "name",
)
class TelemetryPlace(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="telemetry_places")
    name = c.text("Place", required=True)
    kind = c.choice(
        "Kind",
        {SPAWNING: "spawning place", MAINSTEM: "mainstem", BELOW: "below the spawning grounds"},
        required=True,
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


@settings_table(
    "Telemetry periods",
    "Give these where the rate of radio-tagging changed. Each period weighs as its share of the "
    "marking sites' catch, unless weights are given.",
    "last_day",
)
class TelemetryPeriod(models.Model):
    season = models.ForeignKey(Season, models.CASCADE, related_name="telemetry_periods")
    last_day = c.date("Last day", required=True)
    weight = c.number("Weight, if given", 0.001, 1e9)

    class Meta:
        ordering = ["last_day"]

    def __str__(self) -> str:
        return f"to {self.last_day}"
