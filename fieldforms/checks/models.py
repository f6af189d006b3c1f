"""What the checks found, for a person to resolve."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from fieldforms.seasons.models.seasons import Season
from fieldforms.sheets.models.sheets import Sheet

# Each kind's title. An assessment method declares the kinds that its own checks find.
KINDS = {
    "duplicate_head": "One head number on two fish",
    "clip_without_head": "Clipped, with no head number",
    "totals_disagree": "Totals disagree",
    "length_at_age": "Unlikely length for its age",
    "missing_day": "A sheet is missing",
    "injector_count": "Injector count differs from fish tagged",
    "low_retention": "Low tag retention",
    "tag_code_reused": "One tag code for two broods or stages",
    "doubtful_value": "Imported as written",
    "future_date": "Dated in the future",
    "no_size_class": "No size class",
    "other_species": "Entered as another species",
    "wrong_site": "Form does not suit the site",
    "blank_count": "Blank count",
    "counted_twice": "Counted twice",
    "entered_twice": "Entered twice",
    "running_total": "Counts look cumulative",
    "run_cut_off": "Counts miss a part of the run",
    "unlikely_tally": "Unlikely tally",
    "never_passed": "More caught than passed",
    "marks_not_recorded": "Marks not recorded",
    "tag_scar": "Tag scar, with no other mark",
    "unlikely_lengths": "Unlikely lengths for a day",
    "class_against_length": "Size class differs from length",
    "no_length_conversion": "Lengths with no conversion",
    "all_one_sex": "All one sex",
    "unlikely_effort": "Unlikely fishing time",
    "unlikely_catch": "Unlikely juvenile catch",
    "weight_at_length": "Unlikely weight for its length",
    "unknown_transmitter": "Transmitter never released",
}


class Finding(models.Model):
    """Derived from the data, and rewritten with them. Only a dismissal is a person's word."""

    season = models.ForeignKey(Season, models.PROTECT, related_name="findings")
    key = models.CharField(max_length=64)  # the same fault has the same key from run to run
    kind = models.CharField(max_length=30)
    date = models.DateField()
    site = models.CharField(max_length=50)
    tag = models.CharField(max_length=40, blank=True)
    message = models.TextField()
    meanwhile = models.TextField()
    fields = models.JSONField(default=list)  # the columns in question
    rows = models.JSONField(default=list)  # [{"form", "id", "sheet"}]
    suggestions = models.JSONField(default=list)  # similar applied tags, likeliest first
    corrections = models.JSONField(default=list)
    # About how far it could move the escapement: 0 if not at all, null if that cannot be told.
    fish = models.FloatField(null=True, default=0)
    sheets = models.ManyToManyField(Sheet, related_name="findings")
    stands = models.BooleanField(default=True)  # false once the data are corrected
    found_at = models.DateTimeField(default=timezone.now)

    dismissed_at = models.DateTimeField(null=True)
    dismissed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    dismissed_because = models.TextField(blank=True)

    class Meta:
        ordering = ["-date", "id"]
        constraints = [models.UniqueConstraint(fields=["season", "key"], name="finding_once")]

    def __str__(self) -> str:
        return self.message

    @property
    def title(self) -> str:
        return KINDS[self.kind]
