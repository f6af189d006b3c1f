"""The methods for juveniles: tags released, smolt, the wand, and planning."""

from dataclasses import fields
from pathlib import Path

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, count, number, optional, words
from escapement.calculators.messages import about_rows
from escapement.production.juveniles import FRACTION_COUNTS
from escapement.reports.blocks import Json
from estimation.production.juvenile_plan import Plan
from estimation.production.smolt import Tagged, clips_from_tags, juveniles
from estimation.production.tagged_fraction import tagged_fraction
from estimation.production.tagging import valid_tags
from estimation.production.wand import Readings, wand_model
from fieldforms.sheets.validation import Values

MOST_SIZES = 20


def _valid_tags(path: Path, options: Options) -> Json:
    rows = base.read_rows(
        path,
        *optional(count, "tagged", "overnight_mortalities"),
        number("retention_pct", required=False, most=100),
        may_be_empty=["tagged"],
    )
    tags = []
    for row in rows:
        retention = 100 if row["retention_pct"] is None else row["retention_pct"]
        tagged, died = row["tagged"] or 0, row["overnight_mortalities"] or 0
        try:
            tags.append(valid_tags(tagged=tagged, overnight_deaths=died, retention=retention / 100))
        except ValueError:
            message = "More fish died than were tagged."
            raise base.refuse(path, message, row, "overnight_mortalities") from None
    blank = [row for row in rows if row["tagged"] is None]
    untested = [row for row in rows if row["tagged"] and row["retention_pct"] is None]
    notes = about_rows(blank, "no_tags", "With no number tagged, taken as none")
    notes += about_rows(
        untested, "retention_assumed", "With no retention, taken to have kept their tags"
    )
    total = sum(row["tagged"] or 0 for row in rows)
    return {"valid_tags": sum(tags), "tagged": total, "rows": tags, "notes": notes}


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
        smolt, parr, examined = tagged(row, "smolt"), tagged(row, "parr"), row["adults_examined"]
        return vars(juveniles(smolt=smolt, parr=parr, examined=examined, clipped=clipped))

    of_a_stage = ("clipped", "tagged", "valid", "tags_recovered")
    names = [f"{stage}_{what}" for stage in ("parr", "smolt") for what in of_a_stage]
    others = optional(count, *names, "brood_year", "clips_seen", "tags_decoded")
    rows = base.read_rows(path, count("adults_examined"), number("adults_clipped"), *others)
    unscaled = [row for row in rows if bool(row["tags_decoded"]) != bool(row["clips_seen"])]
    words = "Tags are not scaled up to clips without both clips_seen and tags_decoded"
    notes = about_rows(unscaled, "clips_not_scaled", words, level="warning")
    return base.each_row(rows, estimate, "smolt", "brood_year") | {"notes": notes}


def _tagged_fraction(path: Path, options: Options) -> Json:
    def estimate(row: Values) -> Json:
        return vars(tagged_fraction(**{key: row[name] for key, name in FRACTION_COUNTS.items()}))

    columns = *map(count, FRACTION_COUNTS.values()), count("brood_year", required=False)
    return base.each_row(base.read_rows(path, *columns), estimate, "theta", "brood_year")


def _wand(path: Path, options: Options) -> Json:
    of_the_brood = ["parr_tagged", "smolt_tagged"]
    summed = ["examined", "clipped", "fall_recovered", "spring_recovered"]
    of_a_size = [one.name for one in fields(Readings)]
    columns = words("size", required=False), *optional(count, *of_the_brood, *summed, *of_a_size)
    rows = base.read_rows(path, *columns, may_be_empty=of_the_brood + summed[:2] + of_a_size[:2])
    sizes = {
        row["size"] or "all": Readings(**{name: row[name] or 0 for name in of_a_size})
        for row in rows
    }
    if len(sizes) < len(rows) or len(rows) > MOST_SIZES:
        raise base.refuse(path, "Give one row for each size of fish.", rows[-1], "size")
    for row in rows[1:]:
        for name in of_the_brood:
            if row[name] not in (None, rows[0][name]):
                raise base.refuse(path, "It is the whole brood's, as on the first row.", row, name)
    given = {name: sum(row[name] or 0 for row in rows) for name in summed}
    given |= {name: rows[0][name] or 0 for name in of_the_brood}
    return vars(wand_model(readings=sizes, **given))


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

    rows = base.read_rows(path, *settings, *optional(count, "smolt_tagged", "adults_examined"))
    return base.each_row(rows, planned, "examine")


METHODS = {
    "valid-tags": Calculator(
        "Tags released: tagged, overnight_mortalities, retention_pct.", _valid_tags
    ),
    "smolt": Calculator(
        "Each brood's smolt: smolt_tagged, adults_examined, adults_clipped. With parr, each "
        "stage's _clipped, _valid and _tags_recovered.",
        _smolt,
    ),
    "tagged-fraction": Calculator(
        "θ: adults_examined, adults_clipped, heads_taken, valid_tags.", _tagged_fraction
    ),
    "wand": Calculator(
        "One brood, with a row for each size: parr_tagged, smolt_tagged, examined, clipped, "
        "absent, present, fall_absent, fall_present, spring_present, spring_absent, "
        "fall_recovered, spring_recovered.",
        _wand,
    ),
    "tagging-plan": Calculator(
        "Adults to examine, or smolt to tag: smolt, within, and smolt_tagged or adults_examined.",
        _plan,
    ),
}
