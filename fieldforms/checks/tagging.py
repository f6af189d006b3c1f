"""Mistakes in the juvenile tagging logs."""

from collections.abc import Iterator

from estimation.core.quantities import listed
from fieldforms.accounting.juveniles import batches_of_other_seasons, used_batches
from fieldforms.accounting.rows import Row, grouped
from fieldforms.checks.base import DraftFinding, Evidence, finding_on
from fieldforms.core.problems import shown

# Setting up an injector wastes a few tags: this many, or this share if it is more.
WASTED, WASTED_SHARE = 10, 0.02


def check_tagging(evidence: Evidence) -> Iterator[DraftFinding]:
    batches = used_batches(evidence.accounts)
    for row in batches:
        yield from _injector(evidence, row)
        least = 1.0 if row["double_tagged"] == "yes" else evidence.season.least_retention
        if row["retention"] is not None and row["retention"] < least - 1e-9:
            yield finding_on(
                [row],
                "low_retention",
                f"Tag retention {evidence.where(row)} was {row['retention']:.1%}, and under "
                f"{least:.0%} calls for retagging.",
                "The valid tags are the fish released times this retention.",
                about=[row["retention"]],
                fields=["tagged", "retention_sample", "tags_shed", "retention_pct"],
            )
    coded = [row for row in batches if row["code"] and row["tagged"]]
    elsewhere = batches_of_other_seasons(evidence.season) if coded else []
    others = grouped(elsewhere, lambda row: row["code"])
    for code, rows in grouped(coded, lambda row: row["code"]).items():
        uses = sorted({_use(row) for row in (*rows, *others.get(code, []))})
        if len(uses) > 1:
            yield finding_on(
                [its[0] for its in grouped(rows, _use).values()],
                "tag_code_reused",
                f"Tag code {shown(code)} is used for {listed(uses)}.",
                "Its recoveries cannot be told apart, and are left out of what they cannot tell.",
                date=rows[0]["date"],
                about=uses,
                fields=["tag_code", "tagged"],
            )


def _use(row: Row) -> str:
    return f"{row['stage']} of brood {row['brood_year']}"


def _injector(evidence: Evidence, row: Row) -> Iterator[DraftFinding]:
    if None in (row["injector_start"], row["injector_end"], row["tagged"]):
        return
    cut = row["injector_end"] - row["injector_start"]
    fish = row["tagged"] + (row["retagged"] or 0)
    each = (1, 2) if row["double_tagged"] == "yes" else (1,)  # one injector may place both tags
    spare = max(WASTED, WASTED_SHARE * fish) + (row["deaths_at_tagging"] or 0)
    if not any(0 <= cut - tags * fish <= tags * spare for tags in each):
        yield finding_on(
            [row],
            "injector_count",
            f"The injector cut {cut:,} tags {evidence.where(row)}, and {fish:,} fish were "
            "tagged or retagged.",
            "The number of fish tagged counts.",
            about=[cut, fish],
            fields=["injector_start", "injector_end", "tagged", "retagged"],
        )
