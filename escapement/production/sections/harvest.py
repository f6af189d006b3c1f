"""Harvest from coded wire tags, and strays."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from escapement.exchange.rmis import RELEASES
from escapement.production.harvest import Catch
from escapement.production.juveniles import strays
from escapement.production.life_cycle import LifeCycle
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Json, figure, section, table
from escapement.reports.plots import estimates_by_year
from estimation.harvest.contributions import Total, total_contribution
from estimation.production.broods import by_brood_year


def harvest_section(life: LifeCycle) -> Json:
    return section("harvest", "Harvest from coded wire tags", _blocks(life))


def _totals(
    life: LifeCycle, key: Callable[[Catch], object]
) -> dict[tuple[int, object], tuple[float, Total]]:
    """By brood and then by `key`: the tags, and the harvest."""
    groups = defaultdict(list)
    for catch, fish in life.harvest.catches:
        groups[catch.brood_year, key(catch)].append((catch.stratum.stock_tags, fish))
    found = {}
    for (brood, group), parts in sorted(groups.items()):
        fraction = life.juveniles[brood].fraction
        assert not isinstance(fraction, str)
        total = total_contribution([fish for _, fish in parts], g_inverse_theta=fraction.g_inverse)
        found[brood, group] = sum(tags for tags, _ in parts), total
    return found


def _blocks(life: LifeCycle) -> Iterator[Json | None]:
    yield from paragraphs(life.harvest.notes)
    broods = _totals(life, lambda _: "")
    returning = [year for year, _ in broods if year > life.last_whole_brood]
    yield figure(
        "Landed catch by brood year, in fish",
        estimates_by_year(
            "Catch", {y: one.harvest for (y, _), (_, one) in broods.items()}, returning
        ),
    )
    for name, column, totals in (
        (
            "brood",
            {"remark": "Remark"},
            {(y, "Incomplete" * (y in returning)): one for (y, _), one in broods.items()},
        ),
        (
            "return_year",
            {"return_year": "Return year|year"},
            _totals(life, lambda catch: catch.year),
        ),
        ("fishery", {"fishery": "Fishery"}, _totals(life, lambda catch: catch.fishery)),
    ):
        yield table(
            f"harvest_by_{name}",
            "By brood" + f" and {name.replace('_', ' ')}" * (name != "brood"),
            {
                "brood": "Brood|year",
                **column,
                "tags": "Tags|0",
                "harvest": "Harvest, fish|0",
                "harvest_se": "SE|0",
                "se_if_independent": "SE if independent|0",
            },
            (
                [*key, tags, one.harvest.estimate, one.harvest.se, one.independent_se]
                for key, (tags, one) in totals.items()
            ),
            "A brood's strata share one tagged fraction. The first SE allows for that. The "
            "second, as in the agency's reports, does not." * (name == "brood"),
        )
        if name == "brood":
            yield _against_brood_table(life, {y: one for (y, _), (_, one) in broods.items()})
    yield table(
        "harvest_strata",
        "Each stratum",
        {
            "brood": "Brood|year",
            "return_year": "Return year|year",
            "fishery": "Fishery",
            "location": "Location",
            "period": "Period",
            "tags": "Tags|0",
            "share_decoded": "Share decoded|%",
            "harvest": "Harvest, fish|0",
            "harvest_se": "SE|0",
            "from": "From",
        },
        (
            [
                c.brood_year,
                c.year,
                c.fishery,
                c.location,
                c.period,
                c.stratum.stock_tags,
                c.stratum.seen,
                fish.estimate,
                fish.se,
                c.source,
            ]
            for c, fish in life.harvest.catches
        ),
    )


def _against_brood_table(life: LifeCycle, by_tags: Mapping[int, Total]) -> Json | None:
    """From this page's harvest to the landed catch of the Broods page, a step at a time."""
    rows = []
    for line in by_brood_year(life.returns):
        if line.year in by_tags:
            tags, fish = by_tags[line.year].harvest.estimate, sum(r.landed for r in line.returns)
            sources = ", ".join(
                sorted({life.sources[r.year, r.age][1] for r in line.returns} - {""})
            )
            rows.append([line.year, tags, fish - tags, fish, line.total.landed.estimate, sources])
    return table(
        "harvest_in_brood_table",
        "The same broods in the brood tables",
        {
            "brood": "Brood|year",
            "harvest": "From tags, fish|0",
            "difference": "Difference|0",
            "landed_fish": "Landed catch, fish|0",
            "landed_catch": "Landed catch, AEQ|0",
            "catch_from": "Catch from",
        },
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
    return section(
        "strays",
        "Strays",
        [table("strays", "Other stocks' tags found in the river", columns, rows, note)],
    )
