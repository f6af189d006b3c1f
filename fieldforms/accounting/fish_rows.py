"""What a row says of its fish."""

from functools import cache

from estimation.core.ages import read_age
from estimation.season.observations import Fish
from fieldforms.accounting.rows import Row
from fieldforms.core.columns import NO, YES

SPENT = ("carcass", "lps", "post-spawn", "spawned out")


def fish_of(row: Row) -> Fish:
    """From a row of the accounting."""
    identity = f"{row['form']}:{row['pk']}"
    if row["form"] == "tag_return":
        return Fish(
            id=identity,
            site=row["site"],
            date=row["date"],
            size_class=row["class"],
            tag_found=row["tag_found"],
            secondary_mark_found=True,  # so that a tag with no legible number is still a mark
            handed_in=True,
        )
    gear = row.get("gear", "").lower()
    return Fish(
        id=identity,
        site=row["site"],
        date=row["date"],
        size_class=row["class"],
        mef_mm=row["mef"],
        tag_found=row["tag_found"],
        tag_applied=row.get("tag_applied", ""),
        secondary_mark_applied=YES in (row.get("punch_applied"), row.get("axillary_clip_applied")),
        secondary_mark_found=has_secondary_mark(row) or is_known_by_its_scar(row),
        punch=row["punch_type"],
        in_catch=row["form"] == "fishery_sample",
        dead=row.get("fate") in ("sacrificed", "died") or _lost_its_head(row),
        spent=gear == "carcass" or row.get("condition", "").lower() in SPENT,
        sampled_before=row["form"] == "spawning_sample"
        and row["lower_punch"] in ("single", "slashes"),
        time=row.get("time"),
        sex=row["sex"],
        age=_european(row["age"], row["age_notation"]),
        gear=gear,
        scaled=bool(row["scale_card"] or row["age"]),
        other_lengths=_measured_both_ways(row),
    )


def _lost_its_head(row: Row) -> bool:
    """A head number tells of a sacrifice, unless the fish is said to have swum on or spawned."""
    if row["form"] == "spawning_sample":
        return bool(row["head_number"]) and row["spawn_stage"] == "pre"
    return (
        row["form"] == "asl"
        and bool(row["head_number"])
        and not (row["fate"] or row["tag_applied"])
    )


def has_secondary_mark(row: Row) -> bool:
    return YES in (row["punch_found"], row["axillary_clip_found"]) or bool(row["punch_type"])


def has_only_a_scar(row: Row) -> bool:
    return row.get("tag_scar") == YES and not row["tag_found"] and not has_secondary_mark(row)


def is_known_by_its_scar(row: Row) -> bool:
    """A scar is a lost tag's, unless the punch and the clip were both looked for and are absent."""
    return has_only_a_scar(row) and (row["punch_found"], row["axillary_clip_found"]) != (NO, NO)


def is_detection(row: Row) -> bool:
    """Of a telemetry row, which is otherwise a release."""
    return bool(row["place"] or row["signal"])


def transmitter_of(row: Row) -> str:
    return "".join(row["transmitter"].upper().split())


@cache
def _european(written: str, notation: str) -> str:
    return str(read_age(written, notation) or "")


def _measured_both_ways(row: Row) -> tuple[tuple[str, float], ...]:
    """Its other lengths, if its MEF was measured and not converted."""
    lengths = {"POH": row["poh_mm"]} if row["poh_mm"] else {}
    if row["length_mm"]:
        lengths[row["length_type"]] = row["length_mm"]
    if not (lengths.pop("MEF", None) or row["mef_mm"]):
        return ()
    return tuple((kind, length) for kind, length in lengths.items() if kind != "other")
