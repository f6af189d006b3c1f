"""Checks on tags, and on whether a recaptured fish is like the one that was marked."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from estimation.core.tags import near_misses, next_in_series, tag_key
from estimation.season.histories import Sighting
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.rows import Row, grouped
from fieldforms.checks.base import (
    ALIKE_MM,
    LENGTH_TOLERANCE_MM,
    Correction,
    DraftFinding,
    Evidence,
    swapped_length,
    void_if_entered_twice,
)

MOST_OFFERED = 3
LEAST_UNKNOWN, MOST_MISREAD = 3, 0.02  # tags, and their share of those found
AS_MARKED = "It counts as a recapture, in the size class that it had at marking."
UNMATCHED = "It still counts as a recapture, in its own size class."


def check_tags(evidence: Evidence) -> Iterator[DraftFinding]:
    return _TagChecks(evidence).run()


class _TagChecks:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.where = evidence, evidence.where
        self.by_id = evidence.accounts.traced
        rows = self.by_id.values()
        self.found = grouped(rows, lambda row: tag_key(row["tag_found"]))
        by_date = sorted(evidence.rows("asl"), key=lambda row: row["date"])
        self.applied = grouped(by_date, _newly_applied)

    def run(self) -> Iterator[DraftFinding]:
        for rows in self.applied.values():
            if len(rows) > 1:
                yield self._duplicate(rows)
        for sighting in self.evidence.accounts.every_sighting:
            if sighting.fish.tag_found and not sighting.fish.sampled_before:
                yield from self._recovery(sighting)

    def _duplicate(self, rows: list[Row]) -> DraftFinding:
        tag, last = rows[0]["tag_applied"], rows[-1]
        places = ", and ".join(dict.fromkeys(self.where(row) for row in rows[:4]))
        return DraftFinding(
            kind="duplicate_tag",
            site=last["site"],
            date=last["date"],
            tag=tag,
            about=[tag_key(tag)],
            rows=rows,
            fields=["tag_applied"],
            message=f"Tag {tag} was applied to {len(rows)} fish: {places}.",
            meanwhile="Each released fish is a mark. A recapture takes the one nearer in length.",
            corrections=void_if_entered_twice(rows[0], last) or list(self._skipped_tags(rows)),
            stake=self.evidence.stake_of(rows[1:]),
        )

    @cached_property
    def _marks_are_missing(self) -> bool:
        """Whether more tags are unknown than misreading and the tallied marks can explain."""
        unknown = sum(any(map(str.isdigit, key)) for key in self.found.keys() - self.applied.keys())
        tallied = sum(row["marked"] or 0 for row in self.evidence.rows("tally"))
        return unknown - tallied >= max(LEAST_UNKNOWN, MOST_MISREAD * len(self.found))

    def _skipped_tags(self, duplicates: list[Row]) -> Iterator[Correction]:
        """The tag that should have followed the one before, if no fish has it."""
        for row in duplicates:
            due = next_in_series(self._tag_before.get(row["pk"], ""))
            if due and tag_key(due) not in self.applied:
                label = f"Change the tag {self.where(row)} to {due}, the next in order"
                yield Correction(label, row, {"tag_applied": due})

    @cached_property
    def _tag_before(self) -> dict[int, str]:
        """For each tagged row, the tag that was applied before it at the same site."""
        sites = grouped(self.evidence.rows("asl"), lambda row: row["tag_applied"] and row["site"])
        return {
            after["pk"]: before["tag_applied"]
            for rows in sites.values()
            for before, after in pairwise(rows)
        }

    def _recovery(self, sighting: Sighting) -> Iterator[DraftFinding]:
        row = self.by_id[sighting.fish.id]
        tag, where = row["tag_found"], self.where
        applied = self.applied.get(tag_key(tag))
        if not applied:
            yield self._unknown(row)
        elif (marked := applied[0])["date"] > row["date"]:
            message = f"Tag {tag} was found {where(row)}, but applied {where(marked)}."
            offers = self._retag(row, alike=True)
            yield self._finding(
                "recovered_before_marked", [marked, row], message, UNMATCHED, "date", offers
            )
        elif sighting.marked_as is None:
            message = f"Tag {tag} was found {where(row)}, but its fish died {where(marked)}."
            offers = [Correction("The fish was released alive", marked, {"fate": "released"})]
            meanwhile = "The first row is no mark. The second still counts as a recapture."
            yield self._finding(
                "recovered_twice", [marked, row], message, meanwhile, "fate", offers
            )

        if sighting.repeats:
            yield from self._twice(self.by_id[sighting.repeats.id], row)
        elif sighting.marked_as:
            yield from self._unlike(self.by_id[sighting.marked_as.id], row)

    def _unknown(self, row: Row) -> DraftFinding:
        message = f"Tag {row['tag_found']}, found {self.where(row)}, was never applied."
        if near := self._near(row):
            message += f" Possibly misread: {', '.join(r['tag_applied'] for r in near[:8])}."
        offers, role = self._retag(row), self.evidence.accounts.role(row)
        draft = self._finding("unknown_tag", [row], message, UNMATCHED, "tag_found", offers)
        if not self._marks_are_missing or role is Role.MARINE_FISHERY:
            return draft
        meanwhile = f"{UNMATCHED} So many are unknown that marking sheets may be missing."
        stake = self.evidence.stake_of([row])
        if role is Role.MARKING:  # a mark in the wrong column
            stake = Stake(marked=row["class"] == self.evidence.data.size_class)
        return replace(draft, meanwhile=meanwhile, stake=stake)

    def _twice(self, first: Row, row: Row) -> Iterator[DraftFinding]:
        forms = {first["form"], row["form"]}
        if forms == {"fishery_sample", "tag_return"} and first["site"] == row["site"]:
            return  # samplers saw the fish, and its fisher handed the tag in
        offers = void_if_entered_twice(first, row)
        if not offers and forms == {"spawning_sample"}:
            label = "The later fish had been sampled already"
            offers = [Correction(label, row, {"lower_punch": "single"})]
        offers += self._retag(row, alike=True)
        where, rows = self.where, [first, row]
        message = f"Tag {row['tag_found']} was recovered {where(first)}, and again {where(row)}."
        meanwhile = "It counts once. The later row is neither examined nor recaptured."
        draft = self._finding("recovered_twice", rows, message, meanwhile, "tag_found", offers)
        yield replace(draft, stake=self.evidence.stake_of([row]), left_out=True)

    def _unlike(self, marked: Row, row: Row) -> Iterator[DraftFinding]:
        where, tag, rows = self.where, row["tag_found"], [marked, row]
        then, now = self.evidence.mef(marked) or 0, self.evidence.mef(row) or 0
        other_length = then and now and abs(then - now) > LENGTH_TOLERANCE_MM
        if other_length:
            message = f"Tag {tag} was {then:.0f} mm {where(marked)}, and {now:.0f} mm {where(row)}."
            offers = [
                *swapped_length(row, lambda mm: abs(mm - then) <= ALIKE_MM),
                *swapped_length(marked, lambda mm: abs(mm - now) <= ALIKE_MM),
                *self._retag(row, alike=True),
            ]
            yield self._finding("length_mismatch", rows, message, AS_MARKED, "length_mm", offers)
        if _other_sex(marked, row):
            message = (
                f"Tag {tag} was {marked['sex']} {where(marked)}, and {row['sex']} {where(row)}."
            )
            # Sex is surest on the spawning grounds.
            trusted, other = (row, marked) if row["form"] == "spawning_sample" else (marked, row)
            label = f"Change the sex {where(other)} to {trusted['sex']}"
            offers = [Correction(label, other, {"sex": trusted["sex"]})]
            if other_length:  # more likely another fish
                offers = self._retag(row, alike=True) + offers
            yield self._finding("sex_mismatch", rows, message, AS_MARKED, "sex", offers)

    def _finding(
        self,
        kind: str,
        rows: list[Row],
        message: str,
        meanwhile: str,
        field: str,
        offers: list[Correction],
    ) -> DraftFinding:
        found = rows[-1]
        return DraftFinding(
            kind=kind,
            site=found["site"],
            date=found["date"],
            tag=found["tag_found"],
            about=[tag_key(found["tag_found"]), *(row.get(field) for row in rows)],
            rows=rows,
            fields=[field],
            message=message,
            meanwhile=meanwhile,
            suggestions=[row["tag_applied"] for row in self._near(found)],
            corrections=offers[:MOST_OFFERED],
        )

    def _near(self, row: Row) -> list[Row]:
        """Tagged fish whose tags could be misread as this one, the likeliest first."""
        near = [self.applied[key][0] for key in near_misses(row["tag_found"], self.applied)]
        return sorted(near, key=lambda marked: self._unlikeness(marked, row))

    def _unlikeness(self, marked: Row, row: Row) -> float:
        """The difference in length, in mm, plus a penalty for each other sign of a mismatch."""
        then, now = self.evidence.mef(marked), self.evidence.mef(row)
        return (
            (abs(then - now) if then and now else ALIKE_MM + 1)
            + LENGTH_TOLERANCE_MM * _other_sex(marked, row)
            + ALIKE_MM * (tag_key(marked["tag_applied"]) in self.found)
            + 10 * LENGTH_TOLERANCE_MM * (marked["date"] > row["date"])
        )

    def _retag(self, row: Row, *, alike: bool = False) -> list[Correction]:
        most = ALIKE_MM if alike else LENGTH_TOLERANCE_MM
        return [
            Correction(
                f"Change the tag found to {marked['tag_applied']} ({self._describe(marked)})",
                row,
                {"tag_found": marked["tag_applied"]},
            )
            for marked in self._near(row)
            if self._unlikeness(marked, row) <= most
        ]

    def _describe(self, marked: Row) -> str:
        length = f"{marked['length_mm']:.0f} mm" if marked["length_mm"] else ""
        return ", ".join(filter(None, [marked["sex"], length, f"tagged {self.where(marked)}"]))


def _other_sex(marked: Row, row: Row) -> bool:
    return bool(marked["sex"] and row.get("sex") and marked["sex"] != row["sex"])


def _newly_applied(row: Row) -> str:
    """The tag that a row put on. One written under both applied and found was only found."""
    key = tag_key(row["tag_applied"])
    return "" if key == tag_key(row["tag_found"]) else key
