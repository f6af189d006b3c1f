"""What every form has: a model for its rows, and a `Form` that puts them in the paper's order."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from django.db import models
from django.db.models import QuerySet

from estimation.core.calendar import Calendar
from estimation.season.observations import Role
from fieldforms.core import columns as c
from fieldforms.core.columns import Column, columns_of
from fieldforms.core.kept import Kept
from fieldforms.core.rules import Rule
from fieldforms.seasons.models.seasons import Season
from fieldforms.sheets.models.sheets import Sheet

KEPT = ("extra", "as_written")
HANDLING = (Role.MARKING, Role.TEST_FISHERY)


class Row(Kept):
    uid = models.UUIDField(unique=True)  # the permanent id
    sheet = models.ForeignKey(Sheet, models.PROTECT, related_name="+")
    position = models.PositiveIntegerField()
    voided = models.BooleanField(default=False)
    # The season's data version when the row was stored, and when it last changed.
    added_in = models.PositiveBigIntegerField()
    version = models.PositiveBigIntegerField()
    # When its record last changed: also by its sheet's heading, or by the size classes.
    changed_in = models.PositiveBigIntegerField(db_index=True)

    # From an import: columns that no form has, and values that their column cannot hold.
    extra = models.JSONField(null=True)
    as_written = models.JSONField(null=True)
    set_aside = models.BooleanField(default=False)  # its date is one of those, so it cannot count

    date = c.date("Date", required=True)
    species = c.text("Species", 40, kind="species")
    comments = c.text("Comments", 2000)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"row {self.position} of {self.sheet}"


class Effort(Row):
    caught = c.integer("Number caught", help="Of the stock's species, all sizes.")

    class Meta:
        abstract = True


FISH_A_CARD = 10
ROWS_A_SIDE = 2 * FISH_A_CARD  # of a printed sheet


@dataclass(frozen=True, kw_only=True)
class Form:
    name: str
    title: str
    row_is: str
    model: type[Row]
    heading_order: str = ""
    row_order: str
    words: Mapping[str, str] = field(default_factory=dict)  # where this paper says it otherwise
    gives: str = ""  # what its rows are for, if not the escapement
    usual_at: tuple[Role, ...] = ()
    typed: str = ""  # the columns that differ from row to row, where Enter stops in the grid
    carried: str = ""  # those whose value carries down
    none_caught: Mapping[str, str] = field(default_factory=dict)  # the row for a day with no fish
    rules: Sequence[Rule] = ()  # its impossible combinations
    # What files call the columns that it alone has: patterns, from the surest to the loosest.
    other_names: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def is_timing(self) -> bool:
        """Past run timing belongs to no site, and is dated in other years."""
        return self.name == "timing"

    @cached_property
    def heading(self) -> dict[str, Column]:
        """What is asked once a sheet."""
        names = ["site", "date", *self.heading_order.split(), "species", "fished", "notes"]
        columns = self._pick(columns_of(Sheet), names)
        if self.is_timing:
            columns["site"] = replace(columns["site"], required=False)
        return columns

    @cached_property
    def columns(self) -> dict[str, Column]:
        """What is asked once a row. The date and species are the sheet's unless given."""
        return self._pick(columns_of(self.model), self.row_order.split())

    @cached_property
    def heading_only(self) -> dict[str, Column]:
        return {name: one for name, one in self.heading.items() if name not in self.columns}

    @cached_property
    def on_paper(self) -> list[str]:
        """The columns of a blank sheet, which end with the comments.

        The rest are printed only where they are used.
        """
        names = list(self.columns)
        return [name for name in names[: names.index("comments") + 1] if name != "harvested_se"]

    @cached_property
    def rare(self) -> list[str]:
        """The columns that the grid shows only when they are asked for, or used."""
        later = {"date", "age_error", "tag_code", "tag_status"} - set(self.typed.split())
        return [name for name in self.columns if name in later or name not in self.on_paper]

    def sheet_date(self, day: dt.date, calendar: Calendar) -> dt.date:
        """The date of the sheet for a file's row. Run timing has one sheet for each run year."""
        return calendar.start_of(calendar.year_of(day)) if self.is_timing else day

    def rows(self, season: Season) -> QuerySet:
        """A season's rows that stand: neither they nor their sheet are void."""
        return self.every_row(season).filter(voided=False, sheet__voided=False)

    def counted(self, season: Season) -> QuerySet:
        """Those of them that can enter an estimate."""
        return self.rows(season).filter(set_aside=False)

    def every_row(self, season: Season) -> QuerySet:
        return self.model.objects.filter(sheet__season=season)

    def _pick(self, columns: Mapping[str, Column], names: list[str]) -> dict[str, Column]:
        return {n: replace(columns[n], label=self.words.get(n, columns[n].label)) for n in names}
