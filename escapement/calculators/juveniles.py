"""The methods for juveniles: tags released, smolt, the wand, and planning."""

from dataclasses import fields
from pathlib import Path

from escapement.calculators.base import (
    Calculator,
    Options,
    count,
    each_row,
    number,
    read_rows,
    refuse,
    words,
)
from escapement.calculators.messages import about_rows
from escapement.reports.blocks import Json
from estimation.production.juvenile_plan import Plan
from estimation.production.smolt import Tagged, clips_from_tags, juveniles
from estimation.production.tagged_fraction import tagged_fraction
from estimation.production.tagging import valid_tags
from estimation.production.wand import Readings, wand_model
from fieldforms.sheets.validation import Values

MOST_SIZES = 20


def _valid_tags(path: Path, options: Options) -> Json:
    rows = read_rows(
        path,
        count("tagged", required=False),
        count("overnight_mortalities", required=False),
        number("retention_pct", required=False, most=100),
        may_be_empty=["tagged"],
    )
    tags = []
    for row in rows:
        retention = 100 if row["retention_pct"] is None else row["retention_pct"]
        try:
            tags.append(
                valid_tags(
                    tagged=row["tagged"] or 0,
                    overnight_deaths=row["overnight_mortalities"] or 0,
                    retention=retention / 100,
                )
            )
        except ValueError:
            raise refuse(
                path, "More fish died than were tagged.", row, "overnight_mortalities"
            ) from None
    return {
        "valid_tags": sum(tags),
        "tagged": sum(row["tagged"] or 0 for row in rows),
        "rows": tags,
        "notes": [
            *about_rows(
                [r for r in rows if r["tagged"] is None],
                "no_tags",
                "With no number tagged, taken as none",
            ),
            *about_rows(
                [r for r in rows if r["tagged"] and r["retention_pct"] is None],
                "retention_assumed",
                "With no retention, taken to have kept their tags",
            ),
        ],
    }


def _smolt(path: Path, options: Options) -> Json:
    def tagged(row: Values, stage: str) -> Tagged:
        clipped = row[f"{stage}_clipped"] or row[f"{stage}_tagged"] or 0
        return Tagged(
            clipped=clipped,
            valid=row[f"{stage}_valid"] or clipped,
            recovered=row[f"{stage}_tags_recovered"] or 0,
        )

    def estimate(row: Values) -> Json:
        clipped = row["adults_clipped"]
        if row["tags_decoded"] and row["clips_seen"]:
            clipped = clips_from_tags(
                stock_tags=clipped, clips=row["clips_seen"], tags_decoded=row["tags_decoded"]
            )
        return vars(
            juveniles(
                smolt=tagged(row, "smolt"),
                parr=tagged(row, "parr"),
                examined=row["adults_examined"],
                clipped=clipped,
            )
        )

    optional = [
        f"{stage}_{what}"
        for stage in ("parr", "smolt")
        for what in ("clipped", "tagged", "valid", "tags_recovered")
    ]
    optional += ["brood_year", "clips_seen", "tags_decoded"]
    rows = read_rows(
        path,
        count("adults_examined"),
        number("adults_clipped"),
        *(count(n, required=False) for n in optional),
    )
    unscaled = [row for row in rows if bool(row["tags_decoded"]) != bool(row["clips_seen"])]
    words = "Tags are not scaled up to clips without both clips_seen and tags_decoded"
    notes = about_rows(unscaled, "clips_not_scaled", words, level="warning")
    return each_row(rows, estimate, "smolt", "brood_year") | {"notes": notes}


def _tagged_fraction(path: Path, options: Options) -> Json:
    names = {
        "examined": "adults_examined",
        "clipped": "adults_clipped",
        "heads": "heads_taken",
        "valid_tags": "valid_tags",
    }
    rows = read_rows(path, *map(count, names.values()), count("brood_year", required=False))
    return each_row(
        rows,
        lambda row: vars(tagged_fraction(**{k: row[n] for k, n in names.items()})),
        "theta",
        "brood_year",
    )


def _wand(path: Path, options: Options) -> Json:
    of_a_size = [one.name for one in fields(Readings)]
    once = [
        "parr_tagged",
        "smolt_tagged",
        "examined",
        "clipped",
        "fall_recovered",
        "spring_recovered",
    ]
    rows = read_rows(
        path,
        words("size", required=False),
        *(count(name, required=False) for name in (*once, *of_a_size)),
        may_be_empty=[*once[:4], *of_a_size[:2]],
    )
    sizes = {
        row["size"] or "all": Readings(**{name: row[name] or 0 for name in of_a_size})
        for row in rows
    }
    if len(sizes) < len(rows) or len(rows) > MOST_SIZES:
        raise refuse(path, "Give one row for each size of fish.", rows[-1], "size")
    for row in rows[1:]:
        for name in once[:2]:
            if row[name] not in (None, rows[0][name]):
                raise refuse(path, "It is the whole brood's, as on the first row.", row, name)
    given = {name: sum(row[name] or 0 for row in rows) for name in once[2:]}
    return vars(
        wand_model(readings=sizes, **given, **{name: rows[0][name] or 0 for name in once[:2]})
    )


def _plan(path: Path, options: Options) -> Json:
    settings = [
        number("smolt", least=2),
        number("within", least=0.01, most=1),
        number("confidence", required=False, least=0.5, most=0.999),
        number("parr_tagged", required=False),
        number("survival", required=False, least=0.01, most=1),
        number("assigned", required=False, least=0.01, most=100),
    ]

    def planned(row: Values) -> Json:
        plan = Plan(**{one.name: row[one.name] for one in settings if row[one.name] is not None})
        found: Json = {}
        if row["smolt_tagged"] is not None:
            found["examine"] = plan.adults_to_examine(row["smolt_tagged"])
        if row["adults_examined"] is not None or not found:
            found["tag"] = plan.smolt_to_tag(row["adults_examined"] or 0)
        return found | {"method": plan.method}

    rows = read_rows(
        path,
        *settings,
        count("smolt_tagged", required=False),
        count("adults_examined", required=False),
    )
    return each_row(rows, planned, "examine")


METHODS = {
    "valid-tags": Calculator(
        "Tags released: tagged, overnight_mortalities, retention_pct.", _valid_tags
    ),
    "smolt": Calculator(
        "Each brood's smolt: smolt_tagged, adults_examined, adults_clipped. With parr, each "
        "stage's "
        "_clipped, _valid and _tags_recovered.",
        _smolt,
    ),
    "tagged-fraction": Calculator(
        "θ: adults_examined, adults_clipped, heads_taken, valid_tags.", _tagged_fraction
    ),
    "wand": Calculator(
        "One brood, with a row for each size: parr_tagged, smolt_tagged, examined, clipped, "
        "absent, present, "
        "fall_absent, fall_present, spring_present, spring_absent, fall_recovered, "
        "spring_recovered.",
        _wand,
    ),
    "tagging-plan": Calculator(
        "Adults to examine, or smolt to tag: smolt, within, and smolt_tagged or adults_examined.",
        _plan,
    ),
}
