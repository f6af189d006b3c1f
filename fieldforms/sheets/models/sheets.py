"""A sheet: one form from one site on one day, with what the paper asks once a sheet."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from fieldforms.core import columns as c
from fieldforms.core.kept import Kept
from fieldforms.importing.models import Import
from fieldforms.seasons.models.seasons import Season, Site


@c.constrained
class Sheet(Kept):
    class Source(models.TextChoices):
        UPLOAD = "upload"
        FOLDER = "folder"
        IMPORT = "import"
        COPY = "copy"  # run timing that release 0.3.0 copied from the season before

    id = models.UUIDField(primary_key=True)
    season = models.ForeignKey(Season, models.PROTECT, related_name="sheets")
    form = models.CharField(max_length=30)
    site = c.declared(
        models.ForeignKey(Site, models.PROTECT, null=True, related_name="sheets"),
        c.Column(kind="site", label="Site", required=True),
    )
    date = c.date("Date", required=True)
    species = c.text("Species", 40, kind="species", help="For rows that name none.")
    fished = c.boolean("Fished", default=True, help="No, for a day on which no work was done.")

    # Each form's own heading. `catalogue` says which form has which.
    crew = c.text("Crew", 200)
    stream_code = c.text("Stream code", 40)
    water_temp_c = c.number("Water temperature", -5, 40, unit="°C")
    river_height = c.number("River height", -1000, 10_000, help="As the gauge reads.")
    tide = c.text("Tide")
    weather = c.text("Weather", 200)
    mesh = c.text("Mesh")
    sample_number = c.text("Sample number", 40)
    sample_source = c.choice("Source", ("rack_return", "escapement_survey"))
    sample_type = c.choice("Sample type", ("random", "select"))
    district = c.text("District", 20)
    subdistrict = c.text("Subdistrict", 20)
    water_type = c.choice("Water type", ("fresh", "salt"))
    sampled_on = c.date("Day sampled", help="The sheet's date is the catch's.")
    survey_number = c.text("Survey number", 40)
    method = c.text("Method", 40, suggestions=("foot", "helicopter", "fixed wing", "boat"))
    water = c.text("Water", 200)
    air_temp_c = c.number("Air temperature", -50, 50, unit="°C")
    stage = c.choice("Stage", ("parr", "smolt"), help="If empty: parr from August on.")
    brood_year = c.integer(
        "Brood year", 1800, 2200, help="If empty: last year for parr, the one before for smolt."
    )
    notes = c.text("Notes", 2000)

    source = models.CharField(max_length=10, choices=Source)
    imported = models.ForeignKey(Import, models.PROTECT, null=True, related_name="sheets")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="sheets"
    )
    received_at = models.DateTimeField(default=timezone.now)
    # Resends are judged against the first upload, so a correction is never undone by one.
    first_hash = models.CharField(max_length=64)
    # Its device counts the versions that it sends, so that an older one never replaces a newer.
    revision = models.PositiveIntegerField(default=0)
    # Of the last time that its device sent it whole again, changed.
    amended_hash = models.CharField(max_length=64, blank=True)
    amended_in = models.PositiveBigIntegerField(null=True)
    reviewed = models.BooleanField(default=False)
    voided = models.BooleanField(default=False)
    # The season's data version when the sheet was stored, and when it or a row last changed.
    added_in = models.PositiveBigIntegerField()
    version = models.PositiveBigIntegerField()

    class Meta:
        indexes = [models.Index(fields=["season", "site", "date"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(site__isnull=False) | Q(form="timing"), name="sheet_has_site"
            )
        ]

    @property
    def status(self) -> str:
        return "void" if self.voided else "reviewed" if self.reviewed else "submitted"

    def __str__(self) -> str:
        return f"{self.form}, {self.site or 'past run'}, {self.date}"
