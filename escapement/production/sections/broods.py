"""The brood tables."""

from collections.abc import Iterator, Sequence

from escapement.production.life_cycle import LifeCycle
from escapement.production.sections.remarks import paragraphs
from escapement.production.year_spans import year_spans
from escapement.reports.blocks import Json, figure, section, spread, table, with_se
from escapement.reports.plots import estimates_by_year
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import listed
from estimation.production.broods import (
    Line,
    by_brood_year,
    by_return_year,
    independent_se,
    marine_survival,
    production,
)

SPAWNERS = with_se("spawners", "Spawners")
LANDED = {"landed_fish": "Landed catch, fish|0", **with_se("landed_catch", "Landed catch, AEQ")}
DEATHS = LANDED | with_se("incidental_deaths", "Incidental deaths, AEQ")
EXPLOITATION = with_se("exploitation", "Exploitation", "%")
EQUIVALENTS = (
    "Adult equivalents (AEQ) count each fish by the chance that it would have lived to spawn. "
    "Production, run and exploitation are in AEQ. The Harvest page counts fish."
)


def broods_section(life: LifeCycle) -> Json:
    return section(
        "broods", "Production", _blocks(life) if life.returns else paragraphs(_held_back(life))
    )


def _held_back(life: LifeCycle) -> Iterator[Message]:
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
        one.year: marine_survival(one.total.production, smolt)
        for one in broods
        if (smolt := life.smolt(one.year))
    }
    rates = {one.year: one.total.exploitation for one in broods if one.total.exploitation}
    produced = {one.year: one.total.production for one in broods}
    yield figure("Production by brood year", estimates_by_year("Production", produced, incomplete))
    yield figure(
        "Exploitation by brood year", estimates_by_year("Exploitation", rates, incomplete, ".0%")
    )
    yield figure(
        "Marine survival, from smolt to adult",
        estimates_by_year("Survival", survival, incomplete, ".0%"),
    )
    yield from paragraphs([*_catch_unknown(life, broods), *_held_back(life)])

    def percent(year: int) -> list[float | None]:
        return [None if n is None else 100 * n for n in spread(survival.get(year))[:2]]

    yield table(
        "brood_years",
        "By brood year",
        {
            "brood": "Brood|year",
            **SPAWNERS,
            **DEATHS,
            **with_se("production", "Production"),
            **EXPLOITATION,
            **with_se("marine_survival", "Marine survival %", "2"),
            "remark": "Remark",
        },
        ([one.year, *_cells(one), *percent(one.year), _remark(one)] for one in reversed(broods)),
        EQUIVALENTS,
    )
    yield table(
        "return_years",
        "By return year",
        {
            "year": "Year|year",
            **SPAWNERS,
            "spawners_se_if_independent": "SE if independent|0",
            **DEATHS,
            **with_se("run", "Run"),
            **EXPLOITATION,
            "remark": "Remark",
        },
        (
            [
                one.year,
                *_cells(one)[:2],
                independent_se(one.returns),
                *_cells(one)[2:],
                _remark(one),
            ]
            for one in reversed(by_return_year(life.returns))
        ),
        "A year's ages share one estimate of abundance. The first SE of spawners allows for that. "
        "The second, as in the agency's reports, does not.",
    )
    yield from paragraphs(life.notes_on_returns)
    yield table(
        "brood_ages",
        "By brood and age, with the source of each figure",
        {
            "brood": "Brood|year",
            "total_age": "Total age|year",
            "ages": "Ages",
            "return_year": "Return year|year",
            "spawners": "Spawners|0",
            "spawners_se": "SE|0",
            "spawners_from": "Spawners from",
            **LANDED,
            "catch_from": "Catch from",
            "incidental_deaths": "Incidental deaths, AEQ|0",
            "production": "Production|0",
        },
        _by_age(life, broods),
        "Incidental deaths and adult equivalents are imported.",
    )


def _cells(line: Line) -> list[float | None]:
    cells = [cell for one in vars(line.total).values() for cell in spread(one)[:2]]
    return [*cells[:2], sum(one.landed for one in line.returns), *cells[2:]]


def _remark(line: Line) -> str:
    if not line.share_known:
        return "Incomplete: no spawners"
    return f"Incomplete: no age {year_spans(line.lacks)}" if line.lacks else ""


def _by_age(life: LifeCycle, broods: Sequence[Line]) -> Iterator[list[object]]:
    for line in reversed(broods):
        for age in sorted({one.age.total for one in line.returns}):
            returns = [one for one in line.returns if one.age.total == age]
            total = production(returns)
            fish, catch = (
                ", ".join(sorted({life.sources[r.year, r.age][n] for r in returns} - {""}))
                for n in (0, 1)
            )
            yield [
                line.year,
                age,
                ", ".join(str(one.age) for one in returns),
                line.year + age,
                *spread(total.spawners if fish else None)[:2],
                fish,
                sum(one.landed for one in returns) if catch else None,
                *spread(total.landed if catch else None)[:2],
                catch,
                total.incidental.estimate,
                total.production.estimate,
            ]
