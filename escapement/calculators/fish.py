"""The methods that read samples of fish."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, count, number, optional, words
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
YES_NO = {"yes": "yes", "no": "no"}


def _selectivity(path: Path, options: Options) -> Json:
    event = Column(kind="boolean", label="", required=True, choices=YES_NO, aliases=YES_NO_ALIASES)
    events = [replace(event, name=name, label=name) for name in ("event1", "event2")]
    rows = base.read_rows(path, *events, SEX, *optional(number, *LENGTHS))
    length = next((name for name in LENGTHS if any(row[name] for row in rows)), LENGTHS[0])
    samples = {
        "marked": [row for row in rows if row["event1"]],
        "examined": [row for row in rows if row["event2"]],
        "recaptured": [row for row in rows if row["event1"] and row["event2"]],
    }
    unseen = [row for row in rows if not (row["event1"] or row["event2"])]
    tests: Json = {"size": None, "sex": None}
    notes = left_out(unseen, "as in neither event")
    for kind, column, test in (("size", length, size_selectivity), ("sex", "sex", sex_selectivity)):
        values: Json = {
            name: [r[column] for r in its if r[column]] for name, its in samples.items()
        }
        try:
            tests[kind] = test(**values, alpha=options["alpha"])
        except NoEstimate as lack:
            notes.append(note("tests_skipped", f"The {kind} tests are skipped: {lack}."))
        else:
            lacking = [r for r in rows if (r["event1"] or r["event2"]) and not r[column]]
            why = f"Left out of the {kind} tests, with no {column}"
            notes += about_rows(lacking, "rows_left_out", why)
    return tests | {"notes": notes}


def _by_size_class(
    path: Path, rows: list[Values]
) -> tuple[dict[str, Estimate], str | None, Estimate]:
    """Each size class's abundance, the known class that the ratios rest on, and the total."""
    base.once_each(path, rows, "size_class")
    known = {
        r["size_class"]: skewed(r["abundance"], r["se"] or 0, "given")
        for r in rows
        if r["abundance"]
    }
    if not known:
        raise base.refuse(path, "Give the abundance of at least one size class.")
    if len(known) == len(rows):
        return known, None, total_of(list(known.values()), "sum")
    examined = {row["size_class"]: row["examined"] or 0 for row in rows}
    anchor = max(known, key=examined.__getitem__)
    sampled = sum(examined.values())
    derived = {
        name: by_ratio(known[anchor], of_known=examined[anchor], of_wanted=fish, sampled=sampled)
        for name, fish in examined.items()
        if name not in known
    }
    together = sum(examined[name] for name in (anchor, *derived))
    total = total_by_ratio(known[anchor], of_known=examined[anchor], sampled=together)
    total = total_of([total, *(one for name, one in known.items() if name != anchor)], "sum")
    return {name: (known | derived)[name] for name in examined}, anchor, total


def _without_errors(rows: list[Values]) -> list[Message]:
    exact = [row["size_class"] for row in rows if row["abundance"] and row["se"] is None]
    words = (
        f"No SE is given for the abundance of {listed(exact)}, so it is taken as exact. Give an SE "
        "of 0 for a full count."
    )
    return [warning("abundance_without_se", words)] if exact else []


def _ratio(path: Path, options: Options) -> Json:
    columns = words("size_class"), count("examined"), *optional(number, "abundance", "se")
    rows = base.read_rows(path, *columns)
    classes, _, total = _by_size_class(path, rows)
    return {
        "abundance": total,
        "size_classes": [{"size_class": n, "abundance": one} for n, one in classes.items()],
        "notes": _without_errors(rows),
    }


def _composition_arguments(parser: CommandParser) -> None:
    for flag, metavar, purpose in (
        ("--abundance", "CLASS=N,SE", "of a size class; one with none comes by ratio"),
        ("--examined", "CLASS=FISH", "for the ratio; else the file's own fish"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=purpose)


def _composition(path: Path, options: Options) -> Json:
    samples: dict[str, Counter] = defaultdict(Counter)
    fish = replace(count("fish", required=False), default=1)
    for row in base.read_rows(path, words("size_class"), SEX, words("age", required=False), fish):
        samples[row["size_class"]][row["sex"], row["age"]] += row["fish"]
    given = _named_numbers(options["abundance"], "abundance", samples)
    examined = _named_numbers(options["examined"], "examined", samples)
    if not given:
        raise Refused("Give a size class's abundance and its SE, as in --abundance large=3157,354.")
    rows: list[Values] = [
        {"size_class": name, "examined": examined.get(name, [sample.total()])[0]}
        | dict(zip(("abundance", "se"), [*given.get(name, []), None, None], strict=False))
        for name, sample in samples.items()
    ]
    classes, anchor, total = _by_size_class(path, rows)
    parts = [
        Part(
            size_class=name,
            abundance=classes[name],
            sample=+samples[name],
            ratio_to=None if name in given else anchor,
            examined=row["examined"],
        )
        for name, row in zip(samples, rows, strict=True)
    ]
    return {
        "abundance": total,
        "cells": [replace(c, size_class=c.size_class or ALL) for c in composition(parts)],
        "notes": _without_errors(rows),
    }


def _named_numbers(texts: list[str], option: str, classes: dict) -> dict[str, list[float]]:
    found = {}
    for text in texts:
        name, _, written = text.partition("=")
        try:
            found[name] = numbers = [float(one) for one in written.split(",")]
            sound = name in classes and len(numbers) <= 2 and all(0 <= n < 1e12 for n in numbers)
        except ValueError:
            sound = False
        if not sound:
            raise Refused(
                f"--{option} {text}: write one of {', '.join(classes)}, then = and its numbers."
            )
    return found


def _complete(rows: list[Values], names: list[str], why: str) -> tuple[list[Values], list[Message]]:
    """The rows that have all of these values, and a note of the rest."""
    lacking = [row for row in rows if not all(row[name] for name in names)]
    return [row for row in rows if all(row[name] for name in names)], left_out(lacking, why)


def _mean_length(path: Path, options: Options) -> Json:
    columns = SEX, words("age", required=False), number("length_mm", required=False)
    rows = base.read_rows(path, *columns, may_be_empty=["age", "length_mm"])
    used, notes = _complete(rows, ["age", "length_mm"], "with no age or no length")
    means = mean_lengths((row["sex"], row["age"], row["length_mm"]) for row in used)
    return {"rows": means, "notes": notes}


def _conversion(path: Path, options: Options) -> Json:
    names = [options["from"], "mef_mm"]
    rows = base.read_rows(path, *optional(number, *names), may_be_empty=names)
    used, notes = _complete(rows, names, "without both lengths")
    lengths, mef = ([row[name] for row in used] for name in names)
    return {"conversion": fit_conversion(lengths=lengths, mef=mef), "notes": notes}


def _reweight(path: Path, options: Options) -> Json:
    rows = base.read_rows(
        path, count("year"), words("group"), count("selective"), count("unbiased", required=False)
    )
    base.once_each(path, rows, "year", "group")
    years = {
        year: tuple(
            {r["group"]: r[kind] or 0 for r in rows if r["year"] == year}
            for kind in ("selective", "unbiased")
        )
        for year in sorted({row["year"] for row in rows})
    }
    paired = [(gear, fair) for gear, fair in years.values() if any(fair.values())]
    if len(paired) == len(years):
        raise base.refuse(path, "Every year has an unbiased sample, so none needs reweighting.")
    measured = {group for gear, fair in paired for group in gear if gear[group] and fair[group]}
    unmeasured = [r for r in rows if r["selective"] and r["group"] not in measured]
    assumed = "No year has the group in both samples, so its selectivity is taken as 1"
    return {
        "notes": about_rows(unmeasured, "selectivity_assumed", assumed, level="warning"),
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
        lambda parser: parser.add_argument("--alpha", type=base.fraction, default=ALPHA),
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
