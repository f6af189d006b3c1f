"""What the checks read, and what they give."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from estimation.core.calendar import day_name
from estimation.core.quantities import NoEstimate
from estimation.core.sizes import SizeClasses
from estimation.counts.daily import counted_passage
from estimation.season.ledger import INRIVER, MARINE, UPRIVER, Ledger
from estimation.season.observations import Role, SeasonData
from estimation.season.passage import DailyPassage
from estimation.season.stakes import NOTHING, Stake
from fieldforms.accounting.accounts import TALLIED, Accounts
from fieldforms.accounting.fish_rows import fish_of
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.forms.catalogue import FISH_FORMS, FORMS
from fieldforms.models import Season

MARKING = (Role.MARKING, Role.TEST_FISHERY)
SIZE_COLUMNS = {"length_mm", "mef_mm", "poh_mm", "length_type", "size_class"}
RECOVERY = (*INRIVER, Role.SPAWNING_GROUNDS)
LENGTH_TOLERANCE_MM = 100
ALIKE_MM = 30  # how near a length must be before a correction is built on it


@dataclass(frozen=True)
class Correction:
    """A correction to one row, or with no row, a sheet for each missing day."""

    label: str
    row: Row | None
    values: dict[str, Any]
    voids: Sequence[Row] = ()  # other rows, whose fish it takes in


@dataclass(frozen=True, kw_only=True)
class DraftFinding:
    kind: str
    site: str
    date: date
    message: str
    meanwhile: str
    # With the kind and the rows, what makes it this finding. If it changes, a dismissal expires.
    about: Sequence[object]
    rows: Sequence[Row] = ()
    fields: Sequence[str] = ()
    tag: str = ""
    suggestions: Sequence[str] = ()
    corrections: Sequence[Correction] = ()
    stake: Stake = NOTHING
    left_out: bool = False  # its rows are, so it is a warning however few fish are at stake
    by_rows: bool = True  # if not, a dismissal outlasts the rows that come later


class Evidence:
    def __init__(self, accounts: Accounts, ledger: Ledger, *, finished: bool) -> None:
        self.accounts, self.ledger, self.finished = accounts, ledger, finished
        self.season: Season = accounts.season
        self.data: SeasonData = ledger.season
        self.sizes: SizeClasses = accounts.sizes
        self.site_names = {code: str(site) for code, site in accounts.sites.items()}

    def rows(self, form: str) -> list[Row]:
        return self.accounts.of(form)

    def managed(self, *forms: str) -> list[Row]:
        """The used rows of the managed size class."""
        used = (row for form in forms for row in self.accounts.used(form))
        return [row for row in used if row["class"] == self.data.size_class]

    @cached_property
    def counts_on(self) -> dict[tuple[str, date], list[Row]]:
        """The managed size class's counts, by site and day."""
        return grouped(self.managed("count"), site_day)

    @cached_property
    def passage(self) -> dict[str, list[DailyPassage]]:
        """Each counting site's days, with those that were filled in."""
        sites: dict[str, list[DailyPassage]] = {}
        try:
            for day in counted_passage(self.data.counts, self.data.size_class).days:
                sites.setdefault(day.site, []).append(day)
        except NoEstimate:
            return {}
        return sites

    @cached_property
    def doubtful(self) -> dict[str, dict[int, dict[str, str]]]:
        """By form and row, the imported values that were kept as written."""
        flagged = {
            name: FORMS[name].rows(self.season.field).filter(as_written__isnull=False)
            for name, rows in self.accounts.rows.items()
            if rows and not FORMS[name].is_timing
        }
        return {name: dict(rows.values_list("pk", "as_written")) for name, rows in flagged.items()}

    def stake_of(self, rows: Iterable[Row]) -> Stake:
        """What these rows give to the estimate, or would if they were used."""
        return Stake.of_all(map(self._stake, rows))

    def _stake(self, row: Row) -> Stake:
        form = row["form"]
        if form == "survey":
            return Stake(surveyed=row["count"] or 0)
        if row.get("class", "") not in (self.data.size_class, None):
            return Stake()
        if form == "count":
            return Stake(fish=abs((row["count"] or 0) - (row["downstream"] or 0)))
        role = self.accounts.role(row)
        if form == "tally":
            numbers = (row[name] or 0 for name in TALLIED)
            taken, marked, examined, recaptured = numbers
        else:
            fish = fish_of(row)
            recaptured = bool(fish.tag_found or fish.secondary_mark_found)
            marked = bool(fish.tag_applied or fish.secondary_mark_applied) and not recaptured
            taken, examined = fish.killed, not fish.handed_in
            if fish.handed_in:  # a mark that was lost
                marked, recaptured = True, False
        misplaced = role is Role.JUVENILE
        looked_for = misplaced or role in RECOVERY
        return Stake(
            fish=taken * (misplaced or role in (*UPRIVER, *MARINE)),
            marked=marked + recaptured * (role in MARINE),
            examined=examined * looked_for,
            recaptured=recaptured * looked_for,
        )

    @cached_property
    def fish(self) -> list[Row]:
        return [row for form in FISH_FORMS for row in self.rows(form.name)]

    @cached_property
    def spare_heads(self) -> dict[tuple[str, date], set[str]]:
        """By site and day, the heads on the coded wire tag form that belong to no fish."""
        taken = {"", *(row["head_number"] for row in self.fish)}
        days = grouped(self.rows("cwt"), site_day)
        return {day: {row["head_number"] for row in rows} - taken for day, rows in days.items()}

    def mef(self, row: Row) -> float | None:
        return row.get("mef")

    def where(self, row: Row) -> str:
        return f"at {self.site_names[row['site']]} on {day_name(row['date'])}"


def finding_on(
    rows: Sequence[Row], kind: str, message: str, meanwhile: str, **more: Any
) -> DraftFinding:
    """A finding at the site and on the day of its first row."""
    place = {"site": rows[0]["site"] or "", "date": min(row["date"] for row in rows), "about": []}
    return DraftFinding(kind=kind, rows=rows, message=message, meanwhile=meanwhile, **place | more)


def void_if_entered_twice(first: Row, second: Row) -> list[Correction]:
    names = ("form", "site", "date", "sex", "length_mm")
    if all(first.get(name) == second.get(name) for name in names):
        return [
            Correction(
                "Void the later row: it is the same fish, entered twice", second, {"voided": True}
            )
        ]
    return []


def swapped_length(row: Row, fits: Callable[[float], bool]) -> list[Correction]:
    """A correction, if swapping two neighbouring digits of an MEF length makes it fit."""
    is_mef = row["length_type"] == "MEF" and row["length_mm"] and not row.get("mef_mm")
    digits = f"{row['length_mm']:.0f}" if is_mef else ""
    for place in range(len(digits) - 1):
        length = int(digits[:place] + digits[place + 1] + digits[place] + digits[place + 2 :])
        if fits(length):
            return [
                Correction(f"Change the length {digits} to {length}", row, {"length_mm": length})
            ]
    return []
