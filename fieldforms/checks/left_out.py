"""Rows that the accounting left out, where that may be a mistake."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import fmean

from estimation.core.quantities import listed
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting import reasons
from fieldforms.accounting.accounts import OF_ADULTS
from fieldforms.accounting.fish_rows import transmitter_of
from fieldforms.accounting.reasons import Reason
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.accounting.summary import held_by, species_of
from fieldforms.checks.base import SIZE_COLUMNS, Correction, DraftFinding, Evidence, finding_on
from fieldforms.forms.catalogue import FORMS

A_WEIR = 5  # days of counts, from which a site on the spawning grounds is taken for one


def check_left_out(evidence: Evidence) -> Iterator[DraftFinding]:
    """Another species' counts are judged with their neighbours, and repeated tags with the tags."""
    accounts = evidence.accounts
    for form in FORMS:
        for reason, check in CHECKS.items():
            for rows in grouped(accounts.left_out(form, reason), site_day).values():
                for draft in check(evidence, rows):
                    yield replace(draft, left_out=True)
    for form in OF_ADULTS:
        yield from _stray_species(evidence, form)


def _about(evidence: Evidence, rows: list[Row]) -> str:
    return f"“{FORMS[rows[0]['form']].title}” {evidence.where(rows[0])} has {held_by(rows)}"


def _future(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    yield finding_on(
        rows,
        "future_date",
        f"{_about(evidence, rows)}, but that date is after today, in the future.",
        "A row is left out until its day comes. Correct the date.",
        fields=["date"],
        stake=evidence.stake_of(rows),
    )


def _no_size_class(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    doubted = evidence.doubtful[rows[0]["form"]]  # these have a finding already
    if not (rows := [r for r in rows if not doubted.get(r["pk"], {}).keys() & SIZE_COLUMNS]):
        return
    managed, lengths = evidence.data.size_class, "length_mm" in rows[0]
    corrections = [Correction(f"They are {managed} fish", rows[0], {"size_class": managed})]
    yield finding_on(
        rows,
        "no_size_class",
        f"{_about(evidence, rows)} with no size class{' and no usable length' * lengths}.",
        "Those fish are left out.",
        fields=["size_class", *["length_mm"] * lengths],
        corrections=corrections if len(rows) == 1 and "size_class" in rows[0] else [],
        stake=evidence.stake_of(rows),
    )


def _wrong_site(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    """A tributary's weir rightly has the role of spawning grounds, if the run has its own site."""
    accounts, role = evidence.accounts, evidence.accounts.role(rows[0])
    roles = {site.role for site in accounts.sites.values()}
    if role is Role.SPAWNING_GROUNDS and rows[0]["form"] == "count":
        days = {row["date"] for row in accounts.rows["count"] if row["site"] == rows[0]["site"]}
        if Role.MARKING in roles or (Role.COUNTING in roles and len(days) >= A_WEIR):
            return
    yield finding_on(
        rows,
        "wrong_site",
        f"{_about(evidence, rows)}, but that site's role is {role.replace('_', ' ')}.",
        "Those fish are left out. Correct the sheet's site, or the site's role in the settings.",
        stake=evidence.stake_of(rows),
    )


def _repeated(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    both = list({id(row): row for one in rows for row in (one["repeats"], one)}.values())
    sheets = sorted({str(row["sheet_id"])[:8] for row in both})
    fish = sum(row["count"] for row in rows)
    on = f"sheets {listed(sheets)}" if len(sheets) > 1 else f"sheet {sheets[0]}"
    corrections = [Correction("Void the repeat", rows[0], {"voided": True}, rows[1:])]
    if len(rows) == 1 and all(both[0].get(name) == both[1].get(name) for name in ("time", "reach")):
        label = f"They are different fish: make it one count of {2 * fish:,}"
        back = {"downstream": 2 * rows[0]["downstream"]} if rows[0].get("downstream") else {}
        corrections.append(Correction(label, both[0], {"count": 2 * fish} | back, rows))
    yield finding_on(
        both,
        "counted_twice",
        f"The count of {fish:,} fish {evidence.where(rows[0])} was entered twice, on {on}.",
        "It counts once.",
        fields=["count"],
        corrections=corrections,
        stake=evidence.stake_of(rows),
    )


def _blank(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    if rows[0]["form"] == "survey":
        counts = [row["count"] for row in evidence.accounts.used("survey")]
        yield finding_on(
            rows,
            "blank_count",
            f"{_about(evidence, rows)} with a blank count.",
            "A blank is not a zero: that reach is taken as not surveyed.",
            fields=["count"],
            stake=Stake(surveyed=len(rows) * (fmean(counts or [1]) or 1), unknown=True),
        )


def _never_released(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    names = listed(sorted({transmitter_of(row) or "none" for row in rows})[:8])
    yield finding_on(
        rows,
        "unknown_transmitter",
        f"Transmitters were heard {evidence.where(rows[0])} that no fish had by then: {names}.",
        "These detections are left out of the fates.",
        fields=["transmitter"],
    )


def _stray_species(evidence: Evidence, form: str) -> Iterator[DraftFinding]:
    """Days with only another species, which that site has never had beside the stock's own."""
    accounts = evidence.accounts
    others = grouped(accounts.left_out(form, reasons.OTHER_SPECIES), site_day)
    ours = {site_day(row) for row in accounts.of(form)} if others else set()
    usual = {(day[0], row["species"]) for day in ours & others.keys() for row in others[day]}
    for day, rows in others.items():
        stray = [row for row in rows if (day[0], row["species"]) not in usual]
        if stray and day not in ours:
            yield finding_on(
                stray,
                "other_species",
                f"{_about(evidence, stray)} entered as {species_of(stray)}, and none of "
                f"{evidence.season.stock.species}.",
                "Another species is left out.",
                fields=["species"],
                stake=evidence.stake_of(stray),
                left_out=True,
            )


CHECKS: dict[Reason, Callable[[Evidence, list[Row]], Iterator[DraftFinding]]] = {
    reasons.FUTURE_DATE: _future,
    reasons.NO_SIZE_CLASS: _no_size_class,
    reasons.WRONG_SITE: _wrong_site,
    reasons.REPEATED: _repeated,
    reasons.BLANK: _blank,
    reasons.NEVER_RELEASED: _never_released,
}
