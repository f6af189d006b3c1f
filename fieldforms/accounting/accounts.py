"""The one step that decides whether each row is used or left out, and why."""

from collections.abc import Callable, Iterable
from functools import cached_property

from estimation.projection.timing import years_cut_at_new_year
from estimation.season.histories import Sighting, trace
from estimation.season.ledger import FISHERIES
from estimation.season.observations import Role
from fieldforms.accounting import reasons, repeats
from fieldforms.accounting.fish_rows import fish_of, is_detection, transmitter_of
from fieldforms.accounting.reasons import Reason
from fieldforms.accounting.rows import (
    Row,
    StoredRows,
    grouped,
    mef_of,
    size_class_of,
)
from fieldforms.core import species
from fieldforms.forms.catalogue import FISH_FORMS, FORMS

TRACED = (*(form.name for form in FISH_FORMS), "tag_return")
OF_ADULTS = (*TRACED, "tally", "survey")
TALLIED = ("harvested", "marked", "examined", "recaptured")


class Accounts:
    """A season's rows, each marked as used or left out.

    A row's `left_out` is its `Reason`, or None if it is used. One that is left out for repeating
    another has that row as `repeats`. A row of adults has its size `class`, and its `mef`.
    """

    def __init__(self, stored: StoredRows) -> None:
        self.season, self.today, self.sizes = stored.season, stored.today, stored.sizes
        self.sites, self.rows, self.stored = stored.sites, stored.by_form, stored
        # A field season's size classes say nothing of a stock that has only one.
        one_class = self.season.field_season and len(self.sizes.least_mef) == 1
        for name, rows in self.rows.items():
            for row in rows:
                row["left_out"] = None
                if name in (*OF_ADULTS, "count"):
                    row["mef"] = mef_of(row, self.sizes)
                    row["class"] = size_class_of({} if one_class else row, self.sizes)
        self._of_any_form()
        self._counts()
        self._totals()
        self.every_sighting = self._fish()
        self._telemetry()
        self._timing()

    def used(self, form: str) -> list[Row]:
        return [row for row in self.rows[form] if row["left_out"] is None]

    def left_out(self, form: str, reason: Reason | None = None) -> list[Row]:
        rows = (row for row in self.rows[form] if row["left_out"])
        return [row for row in rows if reason in (None, row["left_out"])]

    def of(self, form: str) -> list[Row]:
        """The true records of this stock's fish, whether or not the escapement can use them."""
        return [row for row in self.rows[form] if not row["left_out"] or row["left_out"].is_ours]

    @cached_property
    def sightings(self) -> list[Sighting]:
        """Of the fish that are used."""
        return [one for one in self.every_sighting if not self.traced[one.fish.id]["left_out"]]

    def role(self, row: Row) -> Role:
        return self.sites[row["site"]].role

    def _leave_out(
        self, forms: Iterable[str], reason: Reason, test: Callable[[Row], object]
    ) -> None:
        """A row keeps the first reason that it is given."""
        for form in forms:
            for row in self.rows[form]:
                if row["left_out"] is None and test(row):
                    row["left_out"] = reason

    def _of_any_form(self) -> None:
        ours, calendar = species.belonging_to(self.season.stock.species), self.season.calendar
        self._leave_out(FORMS, reasons.UNUSABLE_DATE, lambda row: row["set_aside"])
        self._leave_out(["timing"], reasons.LATER_YEAR, lambda row: row["date"] >= calendar.first)
        dated = FORMS.keys() - {"timing"}
        self._leave_out(dated, reasons.FUTURE_DATE, lambda row: row["date"] > self.today)
        if self.season.field_season:
            self._leave_out(dated, reasons.OUTSIDE_SEASON, lambda row: row["date"] not in calendar)
        if claimed := self.stored.claimed - ours:
            self._leave_out(dated, reasons.OTHER_STOCK, lambda row: row["species"] in claimed)
        self._leave_out(FORMS, reasons.OTHER_SPECIES, lambda row: row["species"] not in ours)
        self._leave_out(OF_ADULTS, reasons.WRONG_SITE, lambda row: self.role(row) is Role.JUVENILE)

    def _counts(self) -> None:
        """A count of no fish needs no size class: it is a zero for them all."""
        form = ["count"]
        self._leave_out(form, reasons.WRONG_SITE, lambda row: self.role(row) is not Role.COUNTING)
        self._leave_out(
            form,
            reasons.NO_SIZE_CLASS,
            lambda row: not row["class"] and (row["count"] or row["downstream"]),
        )
        for find in (repeats.repeated_counts, repeats.totals_of_periods):
            for rows in grouped(self.used("count"), lambda row: row["site"]).values():
                _repeated(find(rows))

    def _totals(self) -> None:
        for row in self.rows["survey"]:
            if row["count"] is None and (row["live"], row["dead"]) != (None, None):
                row["count"] = (row["live"] or 0) + (row["dead"] or 0)
        self._leave_out(["tally"], reasons.WRONG_SITE, self._only_misplaced_marks)
        self._leave_out(["stock_sample"], reasons.NO_METHOD, lambda row: True)
        self._leave_out(["juvenile_catch"], reasons.NO_EFFORT, lambda row: row["checks"] == 0)
        self._leave_out(
            ["tally"],
            reasons.NO_SIZE_CLASS,
            lambda row: not row["class"] and any(row[name] for name in TALLIED),
        )
        for form, name in (
            ("survey", "count"),
            ("timing", "passage"),
            ("juvenile_catch", "caught"),
        ):
            self._leave_out([form], reasons.BLANK, lambda row: row[name] is None)  # noqa: B023
        _repeated(repeats.repeated_surveys(self.used("survey")))
        _repeated(
            (total, parts[0])
            for total, parts in repeats.totals_of_reaches(self.used("survey"))
            if not total["reach"] and all(row["reach"] for row in parts)
        )

    def _only_misplaced_marks(self, row: Row) -> bool:
        """Marks from a counting site are kept, to check its count by."""
        numbers = [name for name in TALLIED if row[name]]
        return numbers == ["marked"] and self.role(row) in (*FISHERIES, Role.SPAWNING_GROUNDS)

    def _fish(self) -> list[Sighting]:
        """A recapture takes its class from its record at marking, so the fish are traced first."""
        self.traced = {f"{form}:{row['pk']}": row for form in TRACED for row in self.used(form)}
        sightings = trace(map(fish_of, self.traced.values()), self.sites)
        for one in sightings:
            row = self.traced[one.fish.id]
            row["class"] = one.size_class
            if one.fish.sampled_before:
                row["left_out"] = reasons.SAMPLED_BEFORE
            elif one.repeats:
                row.update(left_out=reasons.RECOVERED_BEFORE, repeats=self.traced[one.repeats.id])
            elif one.size_class is None:
                row["left_out"] = reasons.NO_SIZE_CLASS
        return sightings

    def _timing(self) -> None:
        """A file of calendar years begins and ends part way through a run that crosses New Year."""
        calendar, days = self.season.calendar, self.used("timing")
        if calendar.crosses_new_year:
            cut = years_cut_at_new_year([(row["date"], row["passage"]) for row in days], calendar)
            self._leave_out(
                ["timing"], reasons.PART_OF_A_YEAR, lambda row: calendar.year_of(row["date"]) in cut
            )

    def _telemetry(self) -> None:
        releases = (row for row in self.used("telemetry") if not is_detection(row))
        first = {
            transmitter_of(row): row["date"]
            for row in sorted(releases, key=lambda row: row["date"], reverse=True)
        }

        def too_early(row: Row) -> bool:
            released = first.get(transmitter_of(row))
            return released is None or row["date"] < released

        self._leave_out(["telemetry"], reasons.NEVER_RELEASED, too_early)


def _repeated(pairs: Iterable[tuple[Row, Row]]) -> None:
    for row, first in list(pairs):
        row.update(left_out=reasons.REPEATED, repeats=first)
