"""Keeping RMIS records with a stock, and writing ours."""

from collections.abc import Callable, Mapping
from typing import Any

from django.db import transaction

from escapement.exchange.models import RmisRecord
from escapement.exchange.recoveries import SPECIES, STANDARD_TAG, recoveries_of
from escapement.exchange.rmis import RECOVERIES, RELEASES, RmisFile, key_of, write_rmis
from fieldforms.accounting.juveniles import batches_of, releases_of
from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import Context, as_text
from fieldforms.models import Season, Stock
from fieldforms.sheets.validation import Cleaner


def _required(name: str, label: str, kind: Any, **more: Any) -> Column:
    return Column(name=name, label=label, kind=kind, required=True, **more)


STAGES = {"S": "smolt", "P": "pre-smolt", "G": "fingerling"}
REARING = {"W": "wild", "H": "hatchery", "M": "mixed", "U": "unknown"}
_ENTERED = (
    _required(
        "tag_code_or_release_id",
        "Tag code",
        "text",
        max_length=12,
        pattern=r"^[0-9A-Z]{6,10}(\*[0-9])?$",
        pattern_help="Write it with no hyphens, as in 043400.",
    ),
    _required("brood_year", "Brood year", "integer", minimum=1900, maximum=2200),
    _required("first_release_date", "First day", "date"),
    _required("last_release_date", "Last day", "date"),
    _required("release_location_code", "RMIS location", "text", max_length=19),
    _required("release_stage", "Stage", "choice", choices=STAGES),
    _required("rearing_type", "Rearing", "choice", choices=REARING),
    _required("cwt_1st_mark_count", "Tagged and clipped", "integer", minimum=1, maximum=1e8),
)
RELEASE_COLUMNS = {column.name: column for column in _ENTERED}
NO_AGENCY = "Give the season its RMIS agency, in the settings."


@transaction.atomic
def store_file(stock: Stock, file: RmisFile, *, ours: bool = False) -> int:
    """Store a file's records, updating those already stored. Returns how many are new."""
    stored = stock.rmis_records.filter(kind=file.kind.name)
    before, ours = stored.count(), ours and file.kind is RELEASES
    RmisRecord.objects.bulk_create(
        (
            RmisRecord(
                stock=stock,
                kind=file.kind.name,
                key=key_of(file.kind, row),
                tag_code=row.get("tag_code") or row.get("tag_code_or_release_id", ""),
                fields={name: text for name, text in row.items() if text},
                ours=ours,
            )
            for row in file.rows
        ),
        batch_size=1000,
        update_conflicts=True,
        unique_fields=["stock", "kind", "key"],
        update_fields=["tag_code", "fields", *["ours"] * ours],
    )
    return stored.count() - before


def add_release(season: Season, written: Mapping[str, Any]) -> None:
    """A group of this stock's fish, tagged with standard wire and adipose-clipped."""
    problems: list[Problem] = []
    cleaner = Cleaner(RELEASE_COLUMNS, Context(), problems)
    values = cleaner.clean(written)
    if not problems and values["first_release_date"] > values["last_release_date"]:
        cleaner.note("The last day is before the first.", "last_release_date")
    if not season.rmis_agency:
        cleaner.note(NO_AGENCY, None)
    if season.stock.species not in SPECIES:
        cleaner.note(f"RMIS has no code for {season.stock.species}.", None)
    if problems:
        raise Refused(problems)
    row = _release(season, values)
    store_file(season.stock, RmisFile(RELEASES, [], list(row), [row], []), ours=True)


def _release(season: Season, values: Mapping[str, Any]) -> dict[str, str]:
    row = {
        name: as_text(value).replace("-", "") if "date" in name else as_text(value)
        for name, value in values.items()
    }
    return row | {
        "reporting_agency": season.rmis_agency,
        "release_agency": season.rmis_agency,
        "record_code": "T",
        "tag_type": STANDARD_TAG,
        "cwt_1st_mark": "5000",
        "species": SPECIES.get(season.stock.species, ""),
    }


def our_releases(season: Season) -> list[dict[str, str]]:
    """The stock's releases: from this season's tagging logs, then those entered or imported."""
    locations = dict(season.sites.values_list("code", "rmis_location"))
    logged = [
        _release(
            season,
            {
                "tag_code_or_release_id": one["code"],
                "brood_year": one["brood_year"],
                "first_release_date": one["first_day"],
                "last_release_date": one["last_day"],
                "release_location_code": locations[one["site"]],
                "release_stage": "S" if one["stage"] == "smolt" else "P",
                "rearing_type": "W",
                "cwt_1st_mark_count": one["valid"],
                "non_cwt_1st_mark": "5000" if one["clipped"] > one["valid"] else "",
                "non_cwt_1st_mark_count": one["clipped"] - one["valid"] or "",
                "tag_loss_rate": f"{1 - one['valid'] / one['clipped']:.4f}",
                "avg_length": one["fork_length_mm"] and round(one["fork_length_mm"]),
                "avg_weight": one["weight_g"] and round(one["weight_g"], 2),
            },
        )
        for one in releases_of(batches_of(season))
        if one["code"] and one["clipped"]
    ]
    stored = season.stock.rmis_records.filter(kind=RELEASES.name, ours=True)
    others = stored.exclude(tag_code__in=[one["tag_code_or_release_id"] for one in logged])
    return [*logged, *others.values_list("fields", flat=True)]


def _write_releases(season: Season) -> list[str]:
    ours = our_releases(season)
    codes = [one["tag_code_or_release_id"] for one in ours]
    faults = []
    if not all(one.get("reporting_agency") for one in ours):
        faults.append(NO_AGENCY)
    if any(one.get("release_location_code") == "" for one in ours):
        faults.append("Give each tagging site its RMIS location, in the settings.")
    if len(set(codes)) < len(codes):
        faults.append("A tag code is used for two broods or stages. Resolve that finding first.")
    if faults:
        raise Refused(map(Problem, faults))
    return write_rmis(RELEASES, ours, season.today())


WRITERS: dict[str, Callable[[Season], list[str]]] = {
    RECOVERIES.name: lambda season: write_rmis(RECOVERIES, recoveries_of(season), season.today()),
    RELEASES.name: _write_releases,
}
