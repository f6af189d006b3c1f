"""The methods that read samples of fish."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators.base import (
    Calculator,
    Options,
    count,
    fraction,
    number,
    once_each,
    read_rows,
    refuse,
    words,
)
from escapement.calculators.messages import about_rows, left_out
from escapement.reports.blocks import Json
from estimation.assessment.ratio import by_ratio, total_by_ratio
from estimation.assessment.reweighting import reweight
from estimation.composition.conversions import fit_conversion
from estimation.composition.shares import ALL, Part, composition, mean_lengths
from estimation.core.chi_square import ALPHA
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, NoEstimate, listed, skewed, total_of
from estimation.mark_recapture.selectivity import sex_selectivity, size_selectivity
from fieldforms.core.columns import YES_NO_ALIASES, Column, columns_of
from fieldforms.core.problems import Refused
from fieldforms.forms.fish.asl import AslRow
from fieldforms.sheets.validation import Values

SEX = columns_of(AslRow)["sex"]
LENGTHS = ("length_mm", "length", "length_cm", "length_in")


def _selectivity(path: Path, options: Options) -> Json:
    events = [
        Column(
            kind="boolean",
            name=name,
            label=name,
            required=True,
            choices={"yes": "yes", "no": "no"},
            aliases=YES_NO_ALIASES,
        )
        for name in ("event1", "event2")
    ]
    rows = read_rows(path, *events, SEX, *(number(name, required=False) for name in LENGTHS))
    length = next((name for name in LENGTHS if any(row[name] for row in rows)), LENGTHS[0])
    samples = {
        "marked": [row for row in rows if row["event1"]],
        "examined": [row for row in rows if row["event2"]],
        "recaptured": [row for row in rows if row["event1"] and row["event2"]],
    }
    unseen = [row for row in rows if not (row["event1"] or row["event2"])]
    document: Json = {"size": None, "sex": None, "notes": left_out(unseen, "as in neither event")}
    for kind, column, test in (("size", length, size_selectivity), ("sex", "sex", sex_selectivity)):
        values: Json = {
            name: [r[column] for r in fish if r[column]] for name, fish in samples.items()
        }
        try:
            document[kind] = test(**values, alpha=options["alpha"])
        except NoEstimate as lack:
            document["notes"].append(
                note("tests_skipped", f"The {kind} tests are skipped: {lack}.")
            )
        else:
            lacking = [r for r in rows if (r["event1"] or r["event2"]) and not r[column]]
            document["notes"] += about_rows(
                lacking, "rows_left_out", f"Left out of the {kind} tests, with no {column}"
            )
    return document


def _by_size_class(
    path: Path, rows: list[Values]
) -> tuple[dict[str, Estimate], str | None, Estimate]:
    """Each class's abundance, the class that those with none came from, and their total."""
    once_each(path, rows, "size_class")
    known = {
        r["size_class"]: skewed(r["abundance"], r["se"] or 0, "given")
        for r in rows
        if r["abundance"]
    }
    if not known:
        raise refuse(path, "Give the abundance of at least one size class.")
    if len(known) == len(rows):
        return known, None, total_of(list(known.values()), "sum")
    examined = {row["size_class"]: row["examined"] or 0 for row in rows}
    base = max(known, key=examined.__getitem__)
    derived = {
        name: by_ratio(
            known[base], of_known=examined[base], of_wanted=fish, sampled=sum(examined.values())
        )
        for name, fish in examined.items()
        if name not in known
    }
    together = sum(examined[name] for name in (base, *derived))
    total = total_by_ratio(known[base], of_known=examined[base], sampled=together)
    total = total_of([total, *(one for name, one in known.items() if name != base)], "sum")
    return {name: (known | derived)[name] for name in examined}, base, total


def _without_errors(rows: list[Values]) -> list[Message]:
    exact = [row["size_class"] for row in rows if row["abundance"] and row["se"] is None]
    words = (
        f"No SE is given for the abundance of {listed(exact)}, so it is taken as exact. Give an SE "
        "of 0 for a full count."
    )
    return [warning("abundance_without_se", words)] if exact else []


def _ratio(path: Path, options: Options) -> Json:
    rows = read_rows(
        path,
        words("size_class"),
        count("examined"),
        number("abundance", required=False),
        number("se", required=False),
    )
    classes, _, total = _by_size_class(path, rows)
    return {
        "abundance": total,
        "size_classes": [{"size_class": n, "abundance": one} for n, one in classes.items()],
        "notes": _without_errors(rows),
    }


def _composition_arguments(parser: CommandParser) -> None:
    parser.add_argument(
        "--abundance",
        action="append",
        default=[],
        metavar="CLASS=N,SE",
        help="of a size class; one with none comes by ratio",
    )
    parser.add_argument(
        "--examined",
        action="append",
        default=[],
        metavar="CLASS=FISH",
        help="for the ratio; else the file's own fish",
    )


def _composition(path: Path, options: Options) -> Json:
    samples: dict[str, Counter] = defaultdict(Counter)
    for row in read_rows(
        path,
        words("size_class"),
        SEX,
        words("age", required=False),
        replace(count("fish", required=False), default=1),
    ):
        samples[row["size_class"]][row["sex"], row["age"]] += row["fish"]
    given, examined = (
        _named_numbers(options[name], name, samples) for name in ("abundance", "examined")
    )
    if not given:
        raise Refused("Give a size class's abundance and its SE, as in --abundance large=3157,354.")
    rows: list[Values] = [
        {"size_class": name, "examined": examined.get(name, [sample.total()])[0]}
        | dict(zip(("abundance", "se"), [*given.get(name, []), None, None], strict=False))
        for name, sample in samples.items()
    ]
    classes, base, total = _by_size_class(path, rows)
    cells = composition(
        [
            Part(
                size_class=name,
                abundance=classes[name],
                sample=+samples[name],
                ratio_to=None if name in given else base,
                examined=row["examined"],
            )
            for name, row in zip(samples, rows, strict=True)
        ]
    )
    return {
        "abundance": total,
        "cells": [replace(c, size_class=c.size_class or ALL) for c in cells],
        "notes": _without_errors(rows),
    }


def _named_numbers(texts: list[str], option: str, classes: dict) -> dict[str, list[float]]:
    found = {}
    for text in texts:
        name, _, numbers = text.partition("=")
        try:
            found[name] = [float(one) for one in numbers.split(",")]
            sound = (
                name in classes
                and len(found[name]) <= 2
                and all(0 <= n < 1e12 for n in found[name])
            )
        except ValueError:
            sound = False
        if not sound:
            raise Refused(
                f"--{option} {text}: write one of {', '.join(classes)}, then = and its numbers."
            )
    return found


def _mean_length(path: Path, options: Options) -> Json:
    rows = read_rows(
        path,
        SEX,
        words("age", required=False),
        number("length_mm", required=False),
        may_be_empty=["age", "length_mm"],
    )
    return {
        "rows": mean_lengths(
            (r["sex"], r["age"], r["length_mm"]) for r in rows if r["age"] and r["length_mm"]
        ),
        "notes": left_out(
            [r for r in rows if not (r["age"] and r["length_mm"])], "with no age or no length"
        ),
    }


def _conversion(path: Path, options: Options) -> Json:
    names = [options["from"], "mef_mm"]
    rows = read_rows(path, *(number(name, required=False) for name in names), may_be_empty=names)
    both = [row for row in rows if all(row[name] for name in names)]
    return {
        "conversion": fit_conversion(
            lengths=[r[names[0]] for r in both], mef=[r["mef_mm"] for r in both]
        ),
        "notes": left_out(
            [r for r in rows if not all(r[n] for n in names)], "without both lengths"
        ),
    }


def _reweight(path: Path, options: Options) -> Json:
    rows = read_rows(
        path, count("year"), words("group"), count("selective"), count("unbiased", required=False)
    )
    once_each(path, rows, "year", "group")
    years = {
        year: tuple(
            {r["group"]: r[kind] or 0 for r in rows if r["year"] == year}
            for kind in ("selective", "unbiased")
        )
        for year in sorted({row["year"] for row in rows})
    }
    paired = [(gear, fair) for gear, fair in years.values() if any(fair.values())]
    if len(paired) == len(years):
        raise refuse(path, "Every year has an unbiased sample, so none needs reweighting.")
    measured = {group for gear, fair in paired for group in gear if gear[group] and fair[group]}
    unmeasured = [r for r in rows if r["selective"] and r["group"] not in measured]
    return {
        "notes": about_rows(
            unmeasured,
            "selectivity_assumed",
            "No year has the group in both samples, so its selectivity is taken as 1",
            level="warning",
        ),
        "rows": [
            {"year": year, "group": group, "share": share}
            for year, (gear, fair) in years.items()
            if not any(fair.values())
            for group, share in reweight(gear, paired).items()
        ],
    }


METHODS = {
    "selectivity": Calculator(
        "The size and sex tests and their case, from a row a fish: event1, event2, length, sex.",
        _selectivity,
        lambda parser: parser.add_argument("--alpha", type=fraction, default=ALPHA),
    ),
    "ratio": Calculator(
        "Size classes from one that is known: size_class, examined, abundance, se.", _ratio
    ),
    "composition": Calculator(
        "Numbers and shares by age and sex: size_class, sex, age, fish.",
        _composition,
        _composition_arguments,
    ),
    "mean-length": Calculator(
        "Mean length at age, from a row a fish: sex, age, length_mm.", _mean_length
    ),
    "conversion": Calculator(
        "The line from another length to mef_mm, from a row a fish.",
        _conversion,
        lambda parser: parser.add_argument(
            "--from", default="poh_mm", help="the other length's column"
        ),
    ),
    "reweight": Calculator(
        "Shares in the years with only a selective sample: year, group, selective, unbiased.",
        _reweight,
    ),
}
