"""A day's sample of fish, held against the rest of the season's."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import numpy as np

from estimation.core.quantities import plural
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.fish_rows import has_only_a_scar, is_known_by_its_scar
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.checks.base import RECOVERY, DraftFinding, Evidence, finding_on
from fieldforms.core.columns import UNKNOWN
from fieldforms.forms.catalogue import FISH_FORMS, FORMS
from fieldforms.seasons.models.seasons import LENGTH_TYPES

NAMES = tuple(form.name for form in FISH_FORMS)
LEAST_DISTINCT = 5  # fish, for two lists of them not to be alike by chance
LEAST_DAY, LEAST_OTHERS = 8, 30
FAR_MM, FAR_IN_SES, SHIFTED_MM = 100, 6, 40
WELL_OUTSIDE_MM = 50  # of a size class
MOSTLY, UNLIKELY = 0.7, 1e-6
BLANKS = (UNKNOWN, UNKNOWN)
# The roles at which a form's fish would not be counted as that form's usually are.
MISPLACED = {
    "spawning_sample": set(Role) - {Role.SPAWNING_GROUNDS, Role.COUNTING},
    "fishery_sample": {Role.MARKING, Role.SPAWNING_GROUNDS},
}


def check_samples(evidence: Evidence) -> Iterator[DraftFinding]:
    used = [row for name in NAMES for row in evidence.accounts.used(name)]
    for rows in grouped(evidence.fish, lambda row: (row["form"], *site_day(row))).values():
        yield from _entered_twice(evidence, rows)
        yield from _misplaced(evidence, rows)
    for rows in grouped(used, lambda row: row["site"]).values():
        yield from _lengths_of_a_day(evidence, rows)
        yield from _all_one_sex(evidence, rows)
    yield from _class_against_length(evidence, used)
    yield from _recaptures_shifted(evidence, used)
    yield from _unconverted(evidence)
    yield from _scars(evidence, used)
    yield from _not_looked_for(evidence, used)


def _said(row: Row) -> tuple[object, ...]:
    tags = row["tag_found"], row.get("tag_applied")
    return row["length_mm"], row["sex"], row["age"], row.get("time"), tags


def _entered_twice(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    """A day on which every fish is entered twice, or two of its sheets that hold the same fish."""
    sheets = list(grouped(rows, lambda row: row["sheet_id"]).values())
    alike = grouped(rows, _said)
    again: list[Row] = []
    if len(alike) >= LEAST_DISTINCT and not any(len(its) % 2 for its in alike.values()):
        again = [row for its in alike.values() for row in its[len(its) // 2 :]]
    elif len(sheets) > 1:
        seen = []
        for sheet in sheets:
            if (fish := Counter(map(_said, sheet))) in seen and len(fish) >= LEAST_DISTINCT:
                again += sheet
            seen.append(fish)
    if again:
        yield finding_on(
            [row for one in again for row in alike[_said(one)][:2]],
            "entered_twice",
            f"{len(again):,} fish {evidence.where(rows[0])} have the same lengths, sexes, ages and "
            "tags as that day's others. A sheet may have been entered twice.",
            "Each row counts as a fish, but a tag is recovered only once. Void the repeat.",
            fields=["length_mm", "sex"],
            stake=evidence.stake_of(again),
        )


def _misplaced(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    form, role = rows[0]["form"], evidence.accounts.role(rows[0])
    if role in MISPLACED.get(form, ()) and role is not Role.JUVENILE:
        number = sum(row["class"] == evidence.data.size_class for row in rows)
        yield finding_on(
            rows,
            "wrong_site",
            f"“{FORMS[form].title}” {evidence.where(rows[0])} has {len(rows):,} fish, but that "
            f"site's role is {role.replace('_', ' ')}.",
            "They count as the site's role says"
            + (", and as dead." if form == "fishery_sample" else "."),
            stake=Stake(examined=number, fish=number * (form == "fishery_sample")),
        )


def _lengths_of_a_day(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    """A day's lengths far from the site's, as when a sheet has another unit or length type."""
    days = grouped((row for row in rows if evidence.mef(row)), lambda row: row["date"])
    lengths = {day: [evidence.mef(row) or 0 for row in its] for day, its in days.items()}
    every = [mm for its in lengths.values() for mm in its]
    usual, spread = median(every or [0]), float(np.std(every or [0]))
    for day, its in lengths.items():
        if len(its) < LEAST_DAY or len(every) - len(its) < max(LEAST_OTHERS, len(its)):
            continue
        gap = median(its) - usual
        if abs(gap) > max(FAR_MM, FAR_IN_SES * spread / math.sqrt(len(its))):
            yield finding_on(
                days[day],
                "unlikely_lengths",
                f"The {len(its)} lengths {evidence.where(days[day][0])} have a median of "
                f"{median(its):.0f} mm, and that site's fish have {usual:.0f} mm. They may be in "
                "another unit, or of another type.",
                "Each fish counts in the size class of its length.",
                fields=["length_mm", "length_type"],
                stake=_if_moved(evidence, days[day], -gap),
            )


def _recaptures_shifted(evidence: Evidence, used: list[Row]) -> Iterator[DraftFinding]:
    """A site that finds its recaptures shorter or longer than they were marked, all alike."""
    gaps = defaultdict(list)
    for one in evidence.accounts.sightings:
        if one.marked_as and one.marked_as.mef_mm and one.fish.mef_mm:
            gaps[one.fish.site].append(one.fish.mef_mm - one.marked_as.mef_mm)
    for site, its in sorted(gaps.items()):
        if len(its) >= LEAST_DAY and abs(gap := median(its)) > SHIFTED_MM:
            rows = [row for row in used if row["site"] == site and evidence.mef(row)]
            yield finding_on(
                rows,
                "unlikely_lengths",
                f"The {len(its)} recaptures at {evidence.site_names[site]} are typically "
                f"{abs(gap):.0f} mm {'longer' if gap > 0 else 'shorter'} than at marking. One "
                "site's lengths may be of another type.",
                "A recapture keeps its size class, and each other fish takes that of its length.",
                about=[site],
                by_rows=False,
                fields=["length_mm", "length_type"],
                stake=_if_moved(evidence, [row for row in rows if not row["tag_found"]], -gap),
            )


def _if_moved(evidence: Evidence, rows: list[Row], by_mm: float) -> Stake:
    """The fish that would enter or leave the managed class, were each length so much more."""
    managed = evidence.data.size_class
    return evidence.stake_of(
        row | {"class": None}
        for row in rows
        if (row["class"] == managed)
        != (evidence.sizes.classify((evidence.mef(row) or 0) + by_mm) == managed)
    )


def _all_one_sex(evidence: Evidence, rows: list[Row]) -> Iterator[DraftFinding]:
    sexed = [row for row in rows if row["sex"]]
    whole = Counter(row["sex"] for row in sexed)
    for its in grouped(sexed, lambda row: row["date"]).values():
        sex, others = its[0]["sex"], len(sexed) - len(its)
        if others >= LEAST_OTHERS and all(row["sex"] == sex for row in its):
            share = (whole[sex] - len(its)) / others
            if len(its) >= 2 * LEAST_DAY and share ** len(its) < UNLIKELY:
                yield finding_on(
                    its,
                    "all_one_sex",
                    f"All {len(its)} fish {evidence.where(its[0])} are {sex}, against {share:.0%} "
                    "on that site's other days. The sex may have been copied down.",
                    "They count in the composition as they stand.",
                    fields=["sex"],
                )


def _class_against_length(evidence: Evidence, used: list[Row]) -> Iterator[DraftFinding]:
    def clashes(row: Row) -> object:
        if not row["size_class"] or not (mm := evidence.mef(row)):
            return None
        near = {evidence.sizes.classify(mm + n * WELL_OUTSIDE_MM) for n in (-1, 0, 1)}
        return row["size_class"] not in near and site_day(row)

    for rows in grouped(used, clashes).values():
        managed = evidence.data.size_class
        moved = (r | {"class": None} for r in rows if managed in (r["class"], r["size_class"]))
        yield finding_on(
            rows,
            "class_against_length",
            f"{len(rows)} fish {evidence.where(rows[0])} have a length far outside their size "
            f"class, such as a {rows[0]['size_class']} fish of {evidence.mef(rows[0]):.0f} mm.",
            "Each counts in the size class of its length.",
            fields=["length_mm", "size_class"],
            stake=evidence.stake_of(moved),
        )


def _unconverted(evidence: Evidence) -> Iterator[DraftFinding]:
    """Lengths with no conversion to MEF, where size classes or selectivity tests need them."""
    sizes, sites = evidence.sizes, evidence.accounts.sites.values()
    if len(sizes.least_mef) == 1 and not any(site.role is Role.MARKING for site in sites):
        return

    def kind(row: Row) -> str:
        headed = row["length_type"] == "CAF" and sizes.least_caf
        return row["length_type"] if row["length_mm"] and not (headed or evidence.mef(row)) else ""

    for name, rows in grouped(evidence.fish, kind).items():
        yield finding_on(
            rows,
            "no_length_conversion",
            f"{plural(len(rows), 'length')} of type {name} ({LENGTH_TYPES[name]}) cannot be used, "
            "for want of a conversion to MEF. Give one in the settings.",
            "The size class that the crew gave stands. These fish are not in the tests of size "
            "selectivity, nor in the mean lengths.",
            about=[name],
            by_rows=False,
            fields=["length_mm", "length_type"],
            stake=replace(evidence.stake_of(rows), fish=0, unknown=True),
        )


def _scars(evidence: Evidence, used: list[Row]) -> Iterator[DraftFinding]:
    scarred = (row for row in used if has_only_a_scar(row))
    for key, rows in grouped(scarred, lambda r: (is_known_by_its_scar(r), site_day(r))).items():
        how = "could not both be read" if key[0] else "are both absent"
        taken_as = "recaptures that lost their tags" if key[0] else "unmarked"
        yield finding_on(
            rows,
            "tag_scar",
            f"{len(rows)} fish {evidence.where(rows[0])} had a tag scar and no tag, and the punch "
            f"and axillary clip {how}.",
            f"They count as {taken_as}.",
            fields=["tag_scar", "punch_found", "axillary_clip_found"],
            stake=Stake(recaptured=sum(row["class"] == evidence.data.size_class for row in rows)),
        )


def _not_looked_for(evidence: Evidence, used: list[Row]) -> Iterator[DraftFinding]:
    """A day with no tag, and with the punch and the clip left blank where crews record them."""

    def recorded(row: Row) -> bool:
        return bool(row["tag_found"]) or (row["punch_found"], row["axillary_clip_found"]) != BLANKS

    examined = [row for row in used if evidence.accounts.role(row) in RECOVERY]
    for rows in grouped(examined, lambda row: row["site"]).values():
        if sum(map(recorded, rows)) >= max(LEAST_OTHERS, MOSTLY * len(rows)):
            for its in grouped(rows, lambda row: row["date"]).values():
                if len(its) >= LEAST_DAY and not any(map(recorded, its)):
                    yield finding_on(
                        its,
                        "marks_not_recorded",
                        f"None of the {len(its)} fish {evidence.where(its[0])} has a tag, and the "
                        "punch and axillary clip are blank. They may not have been looked for.",
                        "They count as examined and unmarked.",
                        fields=["tag_found", "punch_found", "axillary_clip_found"],
                        stake=evidence.stake_of(its),
                    )
