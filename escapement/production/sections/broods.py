"""The brood tables."""

from collections.abc import Iterator, Sequence

from escapement.production.life_cycle import LifeCycle
from escapement.production.sections.remarks import paragraphs
from escapement.production.year_spans import year_spans
from escapement.reports.blocks import Cells, Json, figure, se_cells, section, table_from
from escapement.reports.plots import estimates_by_year
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, listed
from estimation.production import broods as brood_tables
from estimation.production.broods import Line, by_brood_year, by_return_year, production

EQUIVALENTS = (
    "Adult equivalents (AEQ) count each fish by the chance that it would have lived to spawn. "
    "Production, run and exploitation are in AEQ. The Harvest page counts fish."
)


def broods_section(life: LifeCycle) -> Json:
    blocks = _blocks(life) if life.returns else paragraphs(_unfinished_seasons(life))
    return section("broods", "Production", blocks)


def _unfinished_seasons(life: LifeCycle) -> Iterator[Message]:
    for year in sorted(life.evidence.adopted_early):
        yield note(
            "season_unfinished",
            f"The season of {year} is not finished, so its adopted figures are left out.",
        )


def _catch_unknown(life: LifeCycle, broods: Sequence[Line]) -> Iterator[Message]:
    if unknown := [one.year for one in broods if not life.knows_catch(one.returns)]:
        yield warning(
            "catch_unknown",
            "No catch is known for these broods, so their production is their spawners "
            f"alone: {listed(unknown)}.",
            fish=0,
        )


def _blocks(life: LifeCycle) -> Iterator[Json | None]:
    broods = by_brood_year(life.returns)
    incomplete = [one.year for one in broods if one.lacks or not one.share_known]
    survival = {
        one.year: brood_tables.marine_survival(one.total.production, smolt)
        for one in broods
        if (smolt := life.smolt(one.year))
    }
    rates = {one.year: one.total.exploitation for one in broods if one.total.exploitation}
    produced = {one.year: one.total.production for one in broods}
    for title, words, values, style in (
        ("Production by brood year", "Production", produced, ""),
        ("Exploitation by brood year", "Exploitation", rates, ".0%"),
        ("Marine survival, from smolt to adult", "Survival", survival, ".0%"),
    ):
        yield figure(title, estimates_by_year(words, values, incomplete, style))
    yield from paragraphs([*_catch_unknown(life, broods), *_unfinished_seasons(life)])
    rows = [_brood_year(one, survival.get(one.year)) for one in reversed(broods)]
    yield table_from("brood_years", "By brood year", rows, EQUIVALENTS)
    yield table_from(
        "return_years",
        "By return year",
        [_return_year(one) for one in reversed(by_return_year(life.returns))],
        "A year's ages share one estimate of abundance. The first SE of spawners allows for that. "
        "The second, as in the agency's reports, does not.",
    )
    yield from paragraphs(life.notes_on_returns)
    yield table_from(
        "brood_ages",
        "By brood and age, with the source of each figure",
        [row for one in reversed(broods) for row in _ages(life, one)],
        "Incidental deaths and adult equivalents are imported.",
    )


def _brood_year(line: Line, survival: Estimate | None) -> Cells:
    return {
        "brood": ("Brood|year", line.year),
        **se_cells("spawners", "Spawners", line.total.spawners),
        **_catch_and_total(line, "production"),
        "marine_survival": ("Marine survival %|2", survival and 100 * survival.estimate),
        "marine_survival_se": ("SE|2", survival and 100 * survival.se),
        "remark": ("Remark", _remark(line)),
    }


def _return_year(line: Line) -> Cells:
    independent = brood_tables.independent_se(line.returns)
    return {
        "year": ("Year|year", line.year),
        **se_cells("spawners", "Spawners", line.total.spawners),
        "spawners_se_if_independent": ("SE if independent|0", independent),
        **_catch_and_total(line, "run"),
        "remark": ("Remark", _remark(line)),
    }


def _catch_and_total(line: Line, total_key: str) -> Cells:
    return {
        "landed_fish": ("Landed catch, fish|0", sum(one.landed for one in line.returns)),
        **se_cells("landed_catch", "Landed catch, AEQ", line.total.landed),
        **se_cells("incidental_deaths", "Incidental deaths, AEQ", line.total.incidental),
        **se_cells(total_key, total_key.title(), line.total.production),
        **se_cells("exploitation", "Exploitation", line.total.exploitation, "%"),
    }


def _remark(line: Line) -> str:
    if not line.share_known:
        return "Incomplete: no spawners"
    return f"Incomplete: no age {year_spans(line.lacks)}" if line.lacks else ""


def _ages(life: LifeCycle, line: Line) -> Iterator[Cells]:
    for age in sorted({one.age.total for one in line.returns}):
        returns = [one for one in line.returns if one.age.total == age]
        total, landed = production(returns), sum(one.landed for one in returns)
        spawners_from, catch_from = life.sources_of(returns)
        yield {
            "brood": ("Brood|year", line.year),
            "total_age": ("Total age|year", age),
            "ages": ("Ages", ", ".join(str(one.age) for one in returns)),
            "return_year": ("Return year|year", line.year + age),
            **se_cells("spawners", "Spawners", total.spawners if spawners_from else None),
            "spawners_from": ("Spawners from", spawners_from),
            "landed_fish": ("Landed catch, fish|0", landed if catch_from else None),
            **se_cells("landed_catch", "Landed catch, AEQ", total.landed if catch_from else None),
            "catch_from": ("Catch from", catch_from),
            "incidental_deaths": ("Incidental deaths, AEQ|0", total.incidental.estimate),
            "production": ("Production|0", total.production.estimate),
        }
