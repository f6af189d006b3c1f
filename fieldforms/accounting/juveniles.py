"""A season's tagging logs: each batch with its stage, brood and valid tags, and its releases."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import F, QuerySet

from estimation.core.tags import tag_key
from estimation.production.tagging import valid_tags
from fieldforms.accounting.accounts import Accounts
from fieldforms.core import species
from fieldforms.forms.catalogue import FORMS
from fieldforms.forms.tagging_log import TaggingLogRow
from fieldforms.models import Season

Row = dict[str, Any]
LOG = FORMS["tagging_log"]
HEADING = ("stage", "brood_year", "air_temp_c", "water_temp_c", "river_height")
FALL_BEGINS = 8
YEARS_OLD = {"parr": 1, "smolt": 2}  # at tagging, from the brood year, for a yearling smolt


def batches_of(season: Season) -> list[Row]:
    return _batches(LOG.counted(season.field), season)


def used_batches(accounts: Accounts) -> list[Row]:
    used = {row["pk"] for row in accounts.used(LOG.name)}
    return [row for row in batches_of(accounts.season) if row["pk"] in used] if used else []


def batches_of_other_seasons(season: Season) -> list[Row]:
    standing = {"voided": False, "sheet__voided": False, "set_aside": False}
    rows = TaggingLogRow.objects.filter(
        sheet__season__stock=season.stock_id, tagged__gt=0, **standing
    )
    return _batches(rows.exclude(sheet__season=season), season)


def _batches(rows: QuerySet, season: Season) -> list[Row]:
    ours = rows.filter(species__in=species.belonging_to(season.stock.species)).order_by(
        "date", "pk"
    )
    heading = {name: F(f"sheet__{name}") for name in HEADING}
    found = list(ours.values("pk", *LOG.columns, site=F("sheet__site__code"), **heading))
    for row in found:
        row["form"], row["code"] = LOG.name, tag_key(row["tag_code"])
        row["stage"] = row["stage"] or ("parr" if row["date"].month >= FALL_BEGINS else "smolt")
        row["brood_year"] = row["brood_year"] or row["date"].year - YEARS_OLD[row["stage"]]
        row["retention"] = None if row["retention_pct"] is None else row["retention_pct"] / 100
        if row["retention_sample"] and row["tags_shed"] is not None:
            row["retention"] = 1 - row["tags_shed"] / row["retention_sample"]
        tagged = row["tagged"] or 0
        deaths = min(row["deaths_overnight"] or 0, tagged)
        kept = 1.0 if row["retention"] is None else row["retention"]
        row["clipped"] = tagged - deaths
        row["valid"] = valid_tags(tagged=tagged, overnight_deaths=deaths, retention=kept)
    return found


def mean_of(batches: Iterable[Row], name: str) -> float | None:
    """A length or a weight, over the fish measured."""
    pairs = [(one[name], one["measured"] or 1) for one in batches if one[name]]
    return sum(v * n for v, n in pairs) / sum(n for _, n in pairs) if pairs else None


def releases_of(batches: Sequence[Row]) -> list[Row]:
    """One for each tag code, brood and stage."""
    groups = defaultdict(list)
    for one in batches:
        groups[one["code"], one["brood_year"], one["stage"]].append(one)
    releases = []
    for (code, brood, stage), group in groups.items():
        if tagging := [one for one in group if one["tagged"]]:
            days = {(one["site"], one["date"]) for one in tagging}
            measured = [
                one
                for one in batches
                if (one["site"], one["date"]) in days and one["code"] in ("", code)
            ]
            releases.append(
                {
                    "code": code,
                    "brood_year": brood,
                    "stage": stage,
                    "site": tagging[0]["site"],
                    "first_day": tagging[0]["date"].isoformat(),
                    "last_day": tagging[-1]["date"].isoformat(),
                    "double_tagged": any(one["double_tagged"] == "yes" for one in tagging),
                    **{
                        name: sum(one[name] for one in tagging)
                        for name in ("tagged", "clipped", "valid")
                    },
                    **{name: mean_of(measured, name) for name in ("fork_length_mm", "weight_g")},
                }
            )
    return releases
