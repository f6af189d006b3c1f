"""The spawner-recruit methods."""

from pathlib import Path

import numpy as np
from django.core.management import CommandParser

from escapement.calculators.base import (
    Calculator,
    Options,
    add_sampling_arguments,
    columns_in,
    convergence_keys,
    count,
    each_row,
    number,
    once_each,
    read_rows,
    whole_number,
)
from escapement.reports.blocks import Json
from estimation.production.age_structured import Year, age_structured
from estimation.production.beverton_holt import beverton_holt
from estimation.production.ricker import Brood, ricker
from estimation.production.yields import LEVELS, Curves, watershed_s_msy

AGES = {f"n_age{age}": age for age in range(1, 13)}


def _span_arguments(parser: CommandParser) -> None:
    parser.add_argument("--from-year", type=whole_number, default=0)
    parser.add_argument("--to-year", type=whole_number, default=9999)


def _ricker_arguments(parser: CommandParser) -> None:
    _span_arguments(parser)
    parser.add_argument("--females", action="store_true", help="fit to female spawners")
    parser.add_argument("--survival", action="store_true", help="with marine survival, from smolt")


def _broods(path: Path, options: Options, needed: str) -> list[Brood]:
    names = ("spawners", "recruits", "spawners_se", "recruits_se", "females", "smolt")
    rows = read_rows(
        path,
        count("brood_year"),
        *(number(n, required=False) for n in names),
        may_be_empty=["spawners", needed],
    )
    once_each(path, rows, "brood_year")
    return [
        Brood(
            year=row["brood_year"],
            **{name: row[name] or 0 for name in names} | {"recruits": row["recruits"]},
        )
        for row in rows
        if options["from_year"] <= row["brood_year"] <= options["to_year"]
    ]


def _profile(curves: Curves, optimum: float) -> list[Json]:
    spawners = np.linspace(0, 3 * optimum, 31)[1:].round().tolist()
    chances = {f"chance_{level * 100:.0f}": curves.chances(spawners, level) for level in LEVELS}
    return [
        {"spawners": fish} | {name: one[n] for name, one in chances.items()}
        for n, fish in enumerate(spawners)
    ]


def _ricker(path: Path, options: Options) -> Json:
    fit = ricker(
        _broods(path, options, "recruits"), females=options["females"], survival=options["survival"]
    )
    found = {name: value for name, value in vars(fit).items() if name not in ("optimum", "curves")}
    found["notes"] = [*fit.warnings, *fit.notes]
    if fit.optimum is None:
        return {"s_msy": None, **found}
    return vars(fit.optimum) | found | {"profile": _profile(fit.curves, fit.optimum.s_msy.estimate)}


def _age_arguments(parser: CommandParser) -> None:
    _span_arguments(parser)
    add_sampling_arguments(parser)


def _age_structured(path: Path, options: Options) -> Json:
    names = ("harvest", "spawners", "harvest_cv", "spawners_cv", "aerial_count")
    ages = [name for name in columns_in(path, ["year", *names, *AGES]) if name in AGES]
    columns = (
        number(name, required=False, most=5 if "_cv" in name else 1e12) for name in (*names, *ages)
    )
    rows = read_rows(path, count("year"), *columns, may_be_empty=names[:2])
    once_each(path, rows, "year")
    fit = age_structured(
        [
            Year(
                year=row["year"],
                aged={AGES[n]: row[n] or 0 for n in ages},
                **{n: row[n] for n in names},
            )
            for row in rows
            if options["from_year"] <= row["year"] <= options["to_year"]
        ],
        effective_draws=options["effective_draws"],
        seed=options["seed"],
    )
    found = {"s_msy": fit.s_msy, **convergence_keys(fit.convergence), "warnings": fit.warnings}
    found["notes"] += [*fit.warnings, *fit.notes]
    if fit.s_msy:
        found |= {
            "s_msy_90": fit.s_msy_90,
            **fit.parameters,
            "profile": _profile(fit.curves, fit.s_msy.estimate),
        }
    return found


def _watershed(path: Path, options: Options) -> Json:
    columns = (
        number("area", least=1e-3),
        *(number(n, least=-100, most=100) for n in ("intercept", "slope")),
    )
    return each_row(
        read_rows(path, *columns),
        lambda row: {"s_msy": watershed_s_msy(**{c.name: row[c.name] for c in columns})},
        "s_msy",
        "area",
    )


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
