"""A season's heads, as RMIS recoveries."""

import re
from typing import Any

from escapement.exchange.rmis import RELEASES, Record
from estimation.core.calendar import stat_week
from estimation.core.tags import tag_key
from estimation.season.observations import Role
from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.forms.catalogue import HEAD_FORMS
from fieldforms.models import Season

SPECIES = {
    "chinook": "1",
    "jack chinook": "1",
    "coho": "2",
    "steelhead": "3",
    "sockeye": "4",
    "chum": "5",
    "pink": "6",
}
# Where a site sets no fishery code: escapement sampling, as ADF&G reports it, and test fishing.
FISHERIES = dict.fromkeys((Role.MARKING, Role.COUNTING, Role.SPAWNING_GROUNDS), "54") | {
    Role.TEST_FISHERY: "64"
}
LENGTH_CODES = {"FL": "0", "MEF": "1", "TL": "3"}
MARKS = {"yes": "5009", "no": "0009"}
STATUSES = {
    "1": r"read|decoded|ok",
    "2": r"no (tag|cwt)|none",
    "3": r"(tag )?lost.*",
    "4": r"unreadable",
    "7": r"unresolved",
    "8": r"(head )?(not processed|lost)|no head",
    "9": r"blank.*",
}
RECOVERY_ID = re.compile("[A-Z0-9]{1,10}")
STANDARD_TAG = "12"


def recoveries_of(season: Season) -> list[Record]:
    """One for each head number. Raises `Refused` with everything that RMIS needs and lacks."""
    problems: dict[str, Problem] = {}
    if not season.rmis_agency:
        problems["agency"] = Problem("Give the season its RMIS agency, in the settings.")
    releases = season.stock.rmis_records.filter(kind=RELEASES.name)
    tag_types = dict(releases.values_list("tag_code", "fields__tag_type"))
    records = []
    for row, lab in _heads(season, problems):
        site, number = row.sheet.site, tag_key(row.head_number)
        status = status_of(lab.tag_code, lab.tag_status)
        fishery = site.rmis_fishery or FISHERIES.get(site.role)
        head = f"Head number {shown(number)}"
        lacks = {
            f"Give the site {site} its RMIS location, in the settings.": not site.rmis_location,
            f"Give the site {site} its RMIS fishery, in the settings.": not fishery,
            f"{head} is not up to 10 letters and digits.": not RECOVERY_ID.fullmatch(number),
            f"{head} has a tag status that RMIS lacks: {shown(lab.tag_status)}.": not status,
            f"{head} is read, but has no tag code.": status in ("1", "9") and not lab.tag_code,
            f"RMIS has no code for {row.species}.": row.species not in SPECIES,
        }
        problems |= {text: Problem(text) for text, holds in lacks.items() if holds}
        code = tag_key(lab.tag_code) if status in ("1", "9") else ""
        tag_type = "16" if status == "9" else tag_types.get(code) or STANDARD_TAG
        records.append(
            {
                "record_code": "R",
                "reporting_agency": season.rmis_agency,
                "sampling_agency": season.rmis_agency,
                "recovery_id": number,
                "species": SPECIES.get(row.species, ""),
                "run_year": str(season.year),
                "recovery_date": f"{row.date:%Y%m%d}",
                "recovery_date_type": "R",
                "period_type": "7",  # weeks that begin on Sunday
                "period": f"{stat_week(row.date):02}",
                "fishery": str(fishery),
                "adclip_selective_fishery": "N",
                "recovery_location_code": site.rmis_location,
                "recorded_mark": MARKS.get(row.adipose_clipped, "9009"),
                "sex": row.sex,
                **_length(row),
                "detection_method": "V",
                "tag_status": status,
                "tag_code": code,
                "tag_type": str(tag_type) if code else "",
                "sample_type": "3",  # tied to no catch and sample record, and given no estimate
            }
        )
    if problems:
        raise Refused(problems.values())
    return records


def _heads(season: Season, problems: dict[str, Problem]) -> list[tuple[Any, Any]]:
    """Each head's fish, or else its row on the coded wire tag form, and the row with its result."""
    heads: dict[str, list[Any]] = {}
    for form in HEAD_FORMS:
        for row in (
            form.counted(season)
            .exclude(head_number="")
            .select_related("sheet__site")
            .order_by("pk")
        ):
            same = heads.setdefault(tag_key(row.head_number), [])
            if any((one.sheet.form == "cwt") == (form.name == "cwt") for one in same):
                problems[row.head_number] = Problem(
                    f"Head number {shown(row.head_number)} is on two fish."
                )
            same.append(row)
    return [
        (same[0], next((r for r in same if r.tag_code or r.tag_status), same[0]))
        for same in heads.values()
    ]


def status_of(tag_code: str, tag_status: str) -> str:
    """A head that the lab has not reported on is not processed."""
    if not tag_status:
        return "1" if tag_code else "8"
    words = tag_status.lower()
    return next(
        (
            code
            for code, pattern in STATUSES.items()
            if words == code or re.fullmatch(pattern, words)
        ),
        "",
    )


def _length(row: Any) -> Record:
    """All three or none. A type that RMIS has no sure code for is left out, not passed off."""
    length, kind = (
        (row.mef_mm, "MEF") if getattr(row, "mef_mm", None) else (row.length_mm, row.length_type)
    )
    if not length or kind not in LENGTH_CODES:
        return {}
    return {"length": f"{length:.0f}", "length_code": LENGTH_CODES[kind], "length_type": "1"}
