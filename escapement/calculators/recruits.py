"""The spawner-recruit methods."""

from pathlib import Path

import numpy as np
from django.core.management import CommandParser

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, count, number, optional, read_rows
from escapement.reports.blocks import Json
from estimation.production.age_structured import Year, age_structured
from estimation.production.beverton_holt import beverton_holt
from estimation.production.ricker import Brood, ricker
from estimation.production.yields import LEVELS, Curves, watershed_s_msy
from fieldforms.sheets.validation import Values

AGES = {f"n_age{age}": age for age in range(1, 13)}


def _span_arguments(parser: CommandParser) -> None:
    parser.add_argument("--from-year", type=base.whole_number, default=0)
    parser.add_argument("--to-year", type=base.whole_number, default=9999)


def _in_span(path: Path, rows: list[Values], column: str, options: Options) -> list[Values]:
    """The rows from --from-year to --to-year. A year that is given twice is refused."""
    base.once_each(path, rows, column)
    return [row for row in rows if options["from_year"] <= row[column] <= options["to_year"]]


def _ricker_arguments(parser: CommandParser) -> None:
    _span_arguments(parser)
    parser.add_argument("--females", action="store_true", help="fit to female spawners")
    parser.add_argument("--survival", action="store_true", help="with marine survival, from smolt")


def _broods(path: Path, options: Options, needed: str) -> list[Brood]:
    names = ("spawners", "recruits", "spawners_se", "recruits_se", "females", "smolt")
    columns = count("brood_year"), *optional(number, *names)
    rows = read_rows(path, *columns, may_be_empty=["spawners", needed])
    return [
        Brood(
            year=row["brood_year"],
            **{name: row[name] or 0 for name in names} | {"recruits": row["recruits"]},
        )
        for row in _in_span(path, rows, "brood_year", options)
    ]


def _profile(curves: Curves, optimum: float) -> list[Json]:
    spawners = np.linspace(0, 3 * optimum, 31)[1:].round().tolist()
    chances = {f"chance_{level * 100:.0f}": curves.chances(spawners, level) for level in LEVELS}
    return [
        {"spawners": fish} | {name: one[n] for name, one in chances.items()}
        for n, fish in enumerate(spawners)
    ]


def _ricker(path: Path, options: Options) -> Json:
    broods = _broods(path, options, "recruits")
    fit = ricker(broods, females=options["females"], survival=options["survival"])
    found = {name: value for name, value in vars(fit).items() if name not in ("optimum", "curves")}
    found["notes"] = [*fit.warnings, *fit.notes]
    if fit.optimum is None:
        return {"s_msy": None, **found}
    return vars(fit.optimum) | found | {"profile": _profile(fit.curves, fit.optimum.s_msy.estimate)}


def _age_arguments(parser: CommandParser) -> None:
    _span_arguments(parser)
    base.add_sampling_arguments(parser)


def _age_structured(path: Path, options: Options) -> Json:
    names = ("harvest", "spawners", "harvest_cv", "spawners_cv", "aerial_count")
    ages = [name for name in base.columns_in(path, ["year", *names, *AGES]) if name in AGES]
    columns = (
        number(name, required=False, most=5 if "_cv" in name else 1e12) for name in (*names, *ages)
    )
    rows = read_rows(path, count("year"), *columns, may_be_empty=names[:2])
    years = [
        Year(year=r["year"], aged={AGES[n]: r[n] or 0 for n in ages}, **{n: r[n] for n in names})
        for r in _in_span(path, rows, "year", options)
    ]
    fit = age_structured(years, effective_draws=options["effective_draws"], seed=options["seed"])
    found = {"s_msy": fit.s_msy, **base.convergence_keys(fit.convergence), "warnings": fit.warnings}
    found["notes"] += [*fit.warnings, *fit.notes]
    if fit.s_msy:
        profile = _profile(fit.curves, fit.s_msy.estimate)
        found |= {"s_msy_90": fit.s_msy_90, **fit.parameters, "profile": profile}
    return found


def _watershed(path: Path, options: Options) -> Json:
    def estimate(row: Values) -> Json:
        return {"s_msy": watershed_s_msy(**{one.name: row[one.name] for one in columns})}

    terms = [number(name, least=-100, most=100) for name in ("intercept", "slope")]
    columns = number("area", least=1e-3), *terms
    return base.each_row(read_rows(path, *columns), estimate, "s_msy", "area")


METHODS = {
    "ricker": Calculator(
        "The Ricker regression: brood_year, spawners, recruits.", _ricker, _ricker_arguments
    ),
    "beverton-holt": Calculator(
        "Smolt against spawners: brood_year, spawners, smolt, recruits.",
        lambda path, options: vars(beverton_holt(_broods(path, options, "smolt"))),
        _span_arguments,
    ),
    "age-structured": Calculator(
        "The Bayesian Ricker model: year, harvest, spawners, their _cv, aerial_count, and "
        "n_age5 and so on.",
        _age_structured,
        _age_arguments,
    ),
    "watershed": Calculator("S_msy from a watershed's area, intercept and slope.", _watershed),
}
