"""Checks on head numbers, and on length at age."""

from collections.abc import Iterator
from functools import lru_cache
from statistics import median

from estimation.core.ages import read_age
from estimation.core.tags import tag_key
from fieldforms.accounting.rows import Row, grouped
from fieldforms.checks.base import (
    Correction,
    DraftFinding,
    Evidence,
    finding_on,
    swapped_length,
    void_if_entered_twice,
)

NO_EFFECT = "The estimate does not use it, so it is unchanged."
LEAST_AT_AGE = 10
FAR_IN_SDS = 4
LEAST_SD_MM = 30  # so that a few alike fish do not make every other one look odd
SD_PER_MAD = 1.4826


def check_heads(evidence: Evidence) -> Iterator[DraftFinding]:
    # A head is rightly on both its fish's form and the coded wire tag form.
    for rows in (evidence.fish, evidence.rows("cwt")):
        for number, same in grouped(rows, lambda row: tag_key(row["head_number"])).items():
            if len(same) > 1:
                places = ", and ".join(dict.fromkeys(evidence.where(row) for row in same[:4]))
                yield DraftFinding(
                    kind="duplicate_head",
                    site=same[-1]["site"],
                    date=same[-1]["date"],
                    about=[number],
                    rows=same,
                    fields=["head_number"],
                    message=f"Head number {same[0]['head_number']} is on {len(same)} fish: "
                    f"{places}.",
                    meanwhile=f"Each fish counts. {NO_EFFECT} A tag code cannot be joined to it.",
                    corrections=void_if_entered_twice(same[0], same[-1])
                    or _spare_heads(evidence, same[-1]),
                )
    for row in evidence.fish:
        if _head_is_due(evidence, row) and not row["head_number"]:
            yield finding_on(
                [row],
                "clip_without_head",
                f"A fish {evidence.where(row)} is adipose-clipped, but has no head number.",
                f"The fish counts. {NO_EFFECT}",
                fields=["adipose_clipped", "head_number"],
                corrections=_spare_heads(evidence, row)
                or [Correction("It was not clipped", row, {"adipose_clipped": "no"})],
            )


def _head_is_due(evidence: Evidence, row: Row) -> bool:
    """The season's sacrifice rule. static/entry/season.js is the browser's twin."""
    season = evidence.season
    if row["adipose_clipped"] not in ("yes", "doubtful") or season.sacrifice == "none":
        return False
    if row["form"] == "spawning_sample" and row["lower_punch"] in ("single", "slashes"):
        return False
    length = evidence.mef(row)
    return (
        season.sacrifice == "all"
        or (length is not None and length < season.sacrifice_under_mm)
        or row["form"] == "fishery_sample"
        or row.get("fate") in ("sacrificed", "died")
        or row.get("spawn_stage") == "post"
        or row["condition"].lower() in ("carcass", "d", "lps")
    )


def _spare_heads(evidence: Evidence, row: Row) -> list[Correction]:
    """Heads on that day's coded wire tag form that belong to no fish."""
    spare = evidence.spare_heads.get((row["site"], row["date"]), ())
    return [
        Correction(f"Give it head {head}, from the coded wire tag form", row, {"head_number": head})
        for head in sorted(spare)[:3]
        if row["form"] != "cwt"
    ]


def check_length_at_age(evidence: Evidence) -> Iterator[DraftFinding]:
    age_of = lru_cache(read_age)
    measured = (row for row in evidence.fish if evidence.mef(row))
    for age, rows in grouped(measured, lambda row: age_of(row["age"], row["age_notation"])).items():
        if len(rows) >= LEAST_AT_AGE:
            yield from _far_from_the_rest(evidence, str(age), rows)


def _far_from_the_rest(evidence: Evidence, age: str, rows: list[Row]) -> Iterator[DraftFinding]:
    lengths = [evidence.mef(row) or 0 for row in rows]
    middle = median(lengths)
    sd = max(LEAST_SD_MM, SD_PER_MAD * median(abs(length - middle) for length in lengths))
    for row, length in zip(rows, lengths, strict=True):
        if abs(length - middle) > FAR_IN_SDS * sd:
            yield finding_on(
                [row],
                "length_at_age",
                f"A fish {evidence.where(row)} is {length:.0f} mm at age {age}. "
                f"This season most of that age are {middle - 2 * sd:.0f}–{middle + 2 * sd:.0f} mm.",
                "It counts in the size class of its length.",
                tag=row.get("tag_applied") or row["tag_found"],
                about=[row["age"], row["length_mm"]],
                fields=["length_mm", "age"],
                corrections=[
                    *swapped_length(row, lambda mm: abs(mm - middle) <= 2 * sd),
                    Correction("Clear the age until the scale is read again", row, {"age": ""}),
                ],
            )
