"""The methods for harvest and production."""

from collections import defaultdict
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, count, number, optional, words
from escapement.calculators.messages import about_rows
from escapement.production.shared_errors import Totals, with_shared_errors
from escapement.production.strata import COUNTS, STRATUM_COLUMNS
from escapement.reports.blocks import Json
from estimation.core.ages import read_age
from estimation.core.quantities import NoEstimate
from estimation.harvest import contributions
from estimation.production.broods import Line, Return, by_brood_year, by_return_year, independent_se
from fieldforms.sheets.validation import Values


def _theta_arguments(parser: CommandParser) -> None:
    purpose = "a table of brood_year, theta and g_inverse_theta, if FILE has none"
    parser.add_argument("--theta", type=Path, help=purpose)


def _cwt_harvest(path: Path, options: Options) -> Json:
    source = options["theta"] or path
    columns = number("theta", least=1e-6, most=1), number("g_inverse_theta", most=1)
    known: dict[int, dict[str, float]] = {}
    for row in base.read_rows(source, count("brood_year"), *columns):
        fraction = {name: row[name] for name in ("theta", "g_inverse_theta")}
        if known.setdefault(row["brood_year"], fraction) != fraction:
            raise base.refuse(source, "An earlier row gives this brood another θ.", row, "theta")
    strata, by_brood = [], defaultdict(list)
    for row in base.read_rows(path, *STRATUM_COLUMNS.values()):
        if (brood := row["brood_year"]) not in known:
            raise base.refuse(path, f"{source.name} has no θ for {brood}.", row, "brood_year")
        try:
            stratum = contributions.sampled_stratum(**{name: row[name] for name in COUNTS})
            found = contributions.contribution(stratum, **known[brood])
        except NoEstimate as cause:
            raise base.refuse(path, f"{str(cause).capitalize()}.", row) from None
        by_brood[brood].append(found)
        place = {name: row[name] for name in STRATUM_COLUMNS if name not in COUNTS}
        strata.append(place | {"contribution": found})
    broods = []
    for brood, parts in sorted(by_brood.items()):
        shared = known[brood]["g_inverse_theta"]
        total = contributions.total_contribution(parts, g_inverse_theta=shared)
        broods.append({"brood_year": brood, **vars(total)})
    return {"broods": broods, "strata": strata}


def _harvest_by_age(path: Path, options: Options) -> Json:
    columns = words("age"), number("fish"), *optional(number, "harvest", "harvest_se")
    rows = base.read_rows(path, *columns, may_be_empty=["harvest"])
    base.once_each(path, rows, "age")
    harvest, se = rows[0]["harvest"], rows[0]["harvest_se"] or 0
    if harvest is None or any(row["harvest"] not in (None, harvest) for row in rows):
        raise base.refuse(path, "Give the one whole harvest, on the first row.", rows[0], "harvest")
    sample = {row["age"]: row["fish"] for row in rows}
    ages = contributions.harvest_by_age(harvest, sample, variance=se**2)
    return {"rows": [{"age": age, "harvest": fish} for age, fish in ages.items()]}


def _brood_table(path: Path, options: Options) -> Json:
    names = {
        "spawners_se": "spawners_se",
        "landed": "landed_catch",
        "landed_se": "landed_catch_se",
        "incidental": "incidental_mortality",
    }
    rows = base.read_rows(
        path,
        count("brood_year"),
        words("age"),
        number("adult_equivalent", required=False, most=1),
        *optional(number, "spawners", "year_spawners_se", *names.values()),
        may_be_empty=["spawners"],
    )
    base.once_each(path, rows, "brood_year", "age")
    names |= {name: name for name in ("spawners", "adult_equivalent")}
    returns = []
    for row in rows:
        if (age := read_age(row["age"])) is None:
            raise base.refuse(path, "Write a European age, such as 1.3.", row, "age")
        given = {key: row[name] for key, name in names.items() if row[name] is not None}
        returns.append(Return(year=row["brood_year"] + age.total, age=age, **given))
    returns, notes = with_shared_errors(returns, _year_totals(path, rows, returns), {})
    if_empty = {"landed_catch": "none", "incidental_mortality": "none", "adult_equivalent": "1"}
    for name, taken in if_empty.items():
        if any(row[name] is not None for row in rows):
            empty = [row for row in rows if row[name] is None]
            notes += about_rows(empty, "value_assumed", f"An empty {name} is taken as {taken}")

    def written(one: Line) -> Json:
        return {"year": one.year, **vars(one.total), "lacks_ages": one.lacks}

    return {
        "broods": list(map(written, by_brood_year(returns))),
        "return_years": [
            written(one) | {"spawners_se_if_independent": independent_se(one.returns)}
            for one in by_return_year(returns)
        ],
        "notes": notes,
    }


def _year_totals(path: Path, rows: list[Values], returns: list[Return]) -> Totals:
    """Each return year's spawners of all ages, where a row of that year gives their SE."""
    errors: dict[int, float] = {}
    for row, one in zip(rows, returns, strict=True):
        if (se := row["year_spawners_se"]) is not None and errors.setdefault(one.year, se) != se:
            message = f"An earlier row gives the return year {one.year} another SE."
            raise base.refuse(path, message, row, "year_spawners_se")
    return {
        year: [(sum(one.spawners or 0 for one in returns if one.year == year), se)]
        for year, se in errors.items()
    }


METHODS = {
    "cwt-harvest": Calculator(
        f"Harvest from coded wire tags: {', '.join(STRATUM_COLUMNS)}.",
        _cwt_harvest,
        _theta_arguments,
    ),
    "harvest-by-age": Calculator(
        "A harvest by its sample's ages: age, fish, harvest, harvest_se.", _harvest_by_age
    ),
    "brood-table": Calculator(
        "Production: brood_year, age, spawners, landed_catch, incidental_mortality, "
        "adult_equivalent. year_spawners_se is the SE of all ages in a row's return year.",
        _brood_table,
    ),
}
