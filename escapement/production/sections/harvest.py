"""Harvest from coded wire tags, and strays."""

from collections.abc import Callable, Iterator, Mapping

from escapement.exchange.rmis import RELEASES
from escapement.production.harvest import Catch
from escapement.production.juveniles import strays
from escapement.production.life_cycle import LifeCycle
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Cells, Json, figure, se_cells, section, table, table_from
from escapement.reports.plots import estimates_by_year
from estimation.core.quantities import Estimate
from estimation.production.broods import by_brood_year


def harvest_section(life: LifeCycle) -> Json:
    return section("harvest", "Harvest from coded wire tags", _blocks(life))


def _totals(life: LifeCycle, name: str, label: str, key: Callable[[Catch], object]) -> list[Cells]:
    """A row for each brood and value of `key`, which the column `name` shows."""
    return [
        {
            "brood": ("Brood|year", brood),
            name: (label, group),
            "tags": ("Tags|0", tags),
            **se_cells("harvest", "Harvest, fish", total.harvest),
            "se_if_independent": ("SE if independent|0", total.independent_se),
        }
        for (brood, group), (tags, total) in sorted(life.harvest.totals(key).items())
    ]


def _blocks(life: LifeCycle) -> Iterator[Json | None]:
    yield from paragraphs(life.harvest.notes)
    totals = life.harvest.totals(lambda _: "")
    by_brood = {year: total.harvest for (year, _), (_, total) in sorted(totals.items())}
    returning = [year for year in by_brood if year > life.last_whole_brood]
    plot = estimates_by_year("Catch", by_brood, returning)
    yield figure("Landed catch by brood year, in fish", plot)
    yield table_from(
        "harvest_by_brood",
        "By brood",
        _totals(life, "remark", "Remark", lambda one: "Incomplete" * (one.brood_year in returning)),
        "A brood's strata share one tagged fraction. The first SE allows for that. The "
        "second, as in the agency's reports, does not.",
    )
    yield _against_brood_table(life, by_brood)
    rows = _totals(life, "return_year", "Return year|year", lambda catch: catch.year)
    yield table_from("harvest_by_return_year", "By brood and return year", rows)
    rows = _totals(life, "fishery", "Fishery", lambda catch: catch.fishery)
    yield table_from("harvest_by_fishery", "By brood and fishery", rows)
    rows = [
        {
            "brood": ("Brood|year", catch.brood_year),
            "return_year": ("Return year|year", catch.year),
            "fishery": ("Fishery", catch.fishery),
            "location": ("Location", catch.location),
            "period": ("Period", catch.period),
            "tags": ("Tags|0", catch.stratum.stock_tags),
            "share_decoded": ("Share decoded|%", catch.stratum.seen),
            **se_cells("harvest", "Harvest, fish", fish),
            "from": ("From", catch.source),
        }
        for catch, fish in life.harvest.catches
    ]
    yield table_from("harvest_strata", "Each stratum", rows)


def _against_brood_table(life: LifeCycle, by_tags: Mapping[int, Estimate]) -> Json | None:
    """Reconcile each brood's harvest from tags with its landed catch in the brood tables."""
    rows = []
    for line in by_brood_year(life.returns):
        if line.year in by_tags:
            tags, fish = by_tags[line.year].estimate, sum(one.landed for one in line.returns)
            row = {
                "brood": ("Brood|year", line.year),
                "harvest": ("From tags, fish|0", tags),
                "difference": ("Difference|0", fish - tags),
                "landed_fish": ("Landed catch, fish|0", fish),
                "landed_catch": ("Landed catch, AEQ|0", line.total.landed.estimate),
                "catch_from": ("Catch from", life.sources_of(line.returns)[1]),
            }
            rows.append(row)
    return table_from(
        "harvest_in_brood_table",
        "The same broods in the brood tables",
        rows,
        "This page counts fish. The brood tables count adult equivalents (AEQ): each fish by the "
        "chance that it would have lived to spawn. Their fish differ from the tags' where they "
        "take an imported catch instead, or add an adopted season's catch.",
    )


def strays_section(life: LifeCycle) -> Json:
    found = strays(life.evidence)
    records = life.evidence.stock.rmis_records.filter(
        kind=RELEASES.name, tag_code__in={code for _, code in found}
    )
    releases = dict(records.values_list("tag_code", "fields"))

    def origin(code: str) -> list[str]:
        fields = releases.get(code, {})
        places = (
            fields.get(f"{kind}_location_{part}")
            for kind in ("hatchery", "release")
            for part in ("name", "code")
        )
        return [
            next(filter(None, places), "Not known"),
            fields.get("release_agency", ""),
            fields.get("brood_year", ""),
        ]

    rows = sorted([year, *origin(code), code, heads] for (year, code), heads in found.items())
    note = (
        "A code is a stray's if it is in no tagging log, and is not among our releases. RMIS's "
        "releases give its origin."
    )
    columns = {
        "year": "Year|year",
        "origin": "Origin",
        "agency": "Agency",
        "its_brood": "Its brood",
        "tag_code": "Tag code",
        "heads": "Heads|0",
    }
    found_here = table("strays", "Other stocks' tags found in the river", columns, rows, note)
    return section("strays", "Strays", [found_here])
