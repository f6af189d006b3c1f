"""The methods that read a matrix of strata."""

from pathlib import Path

import numpy as np
from django.core.management import CommandParser

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, fraction, number, refuse
from escapement.calculators.messages import no_estimate
from escapement.reports.blocks import Json
from estimation.core.chi_square import ALPHA
from estimation.core.messages import warning
from estimation.mark_recapture.strata.consistency import consistency
from estimation.mark_recapture.strata.darroch import Darroch, darroch
from estimation.mark_recapture.strata.matrix import Matrix, matrix_of
from estimation.mark_recapture.strata.pooling import pool_automatically
from estimation.mark_recapture.strata.time_stratified import time_stratified
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import Context
from fieldforms.files.small_tables import text_of
from fieldforms.files.tables import SEPARATORS, read_bytes, records
from fieldforms.sheets.validation import Cleaner

MOST_STRATA = 400
LAYOUT = (
    "a row for each marking stratum (its name, its marks, its recaptures), and last the fish "
    "examined"
)


def read_matrix(path: Path) -> tuple[Matrix, list[str], list[str]]:
    """Read a matrix, and the names of its rows and columns. An empty cell of recaptures is 0."""
    name, text = path.name, text_of(read_bytes(path), path.name)
    lines = [
        (line, [cell.strip() for cell in cells])
        for line, cells in records(text, name, max(SEPARATORS, key=text.count))
        if any(cell.strip() for cell in cells)
    ]
    while lines and sum(map(bool, lines[0][1])) < 3:  # a title
        del lines[0]
    if len(lines) < 3:
        raise refuse(path, f"A matrix has a header, {LAYOUT}.")
    header = lines[0][1]
    header = header[: max(place for place, cell in enumerate(header) if cell) + 1]
    if max(len(header), len(lines)) > MOST_STRATA + 2:
        raise refuse(path, f"A matrix has at most {MOST_STRATA} strata of each kind.")
    last_line, last = lines[-1]
    if "exam" not in last[0].lower() and "".join(last[1:2]):
        message = "The last row is all fish examined, marked ones included. Name it examined."
        raise Refused([Problem(message, None, last_line, name)])

    problems: list[Problem] = []
    keys = [f"column {place} ({cell})" for place, cell in enumerate(header[1:], start=2)]
    cleaner = Cleaner({key: number(key, required=False) for key in keys}, Context(), problems, name)
    rows = []
    for line, cells in lines[1:]:
        if any(cells[len(header) :]):
            cleaner.note("A value stands under no column.", None, line)
        values = list(cleaner.clean(dict(zip(keys, cells[1:], strict=False)), line).values())
        if line != last_line and not problems and values[0] is None:
            cleaner.note("Give the number marked.", keys[0], line)
        rows.append([value or 0.0 for value in values])
        if line != last_line and not problems and sum(rows[-1][1:]) > rows[-1][0]:
            cleaner.note("More fish are recaptured than were marked.", keys[0], line)
    for place, key in enumerate(keys[1:], start=1):
        if not problems and sum(row[place] for row in rows[:-1]) > rows[-1][place]:
            cleaner.note("More fish are recaptured than were examined.", key, last_line)
    if problems:
        raise Refused(problems)
    *body, examined = rows
    matrix = matrix_of(
        marked=[r[0] for r in body], recaptured=[r[1:] for r in body], examined=examined[1:]
    )
    return matrix, [cells[0] for _, cells in lines[1:-1]], header[2:]


def _pooled(path: Path, options: Options) -> Matrix:
    rows, columns = (
        [group.strip() for group in options[side].split(",")] if options[side] else None
        for side in ("rows", "columns")
    )
    return read_matrix(path)[0].pooled(rows, columns)


def _pooling_arguments(parser: CommandParser) -> None:
    for side in ("rows", "columns"):
        parser.add_argument(f"--{side}", help=f"a group for each of the {side}, as in 1,1,2")
    parser.add_argument("--alpha", type=fraction, default=ALPHA, help="the level of the tests")


def _darroch_arguments(parser: CommandParser) -> None:
    _pooling_arguments(parser)
    parser.add_argument(
        "--auto", action="store_true", help="search for the simplest pooling that fits"
    )


def _darroch(path: Path, options: Options) -> Json:
    matrix = _pooled(path, options)
    if not options["auto"]:
        return _fit(darroch(matrix), options["alpha"])
    search = pool_automatically(matrix, alpha=options["alpha"])
    chosen = search.chosen
    none = Darroch(None, "no pooling is admissible and passes its fit test")
    return _fit(chosen.fit if chosen else none, options["alpha"]) | {
        "rows": chosen and chosen.rows,
        "columns": chosen and chosen.columns,
        "spread": search.spread,
        "tried": [
            {
                "rows": one.rows,
                "columns": one.columns,
                "abundance": one.fit.abundance,
                "p": one.fit.gof and one.fit.gof.p,
                "reason": one.fit.reason,
            }
            for one in search.tried
        ],
    }


def _fit(fit: Darroch, alpha: float) -> Json:
    notes = list(fit.warnings) if fit.admissible else [no_estimate(fit.reason)]
    if fit.gof and fit.gof.differs(alpha):
        notes.append(warning("pooling_rejected", "The fit test rejects this pooling."))
    return {
        "abundance": fit.abundance,
        "admissible": fit.admissible,
        "gof": {name: getattr(fit.gof, name, None) for name in ("chi2", "df", "p")},
        "strata_of": "recovery" if fit.by_recovery_strata else "marking",
        "strata": fit.strata,
        "capture_probabilities": fit.capture_probabilities,
        "notes": notes,
    }


def _consistency(path: Path, options: Options) -> Json:
    tests = consistency(_pooled(path, options))
    return {**tests.tests, "may_pool": tests.allows_pooling(options["alpha"])}


def _numbers(text: str) -> list[int]:
    """Strata's numbers, which count from 1 on the command line."""
    return [int(one) - 1 for one in text.split(",")]


def _time_arguments(parser: CommandParser) -> None:
    for name, words in {
        "bad-rows": "marking strata whose recaptures are not to be used",
        "bad-columns": "recovery strata whose catch is not to be used",
        "not-fished": "recovery strata with no effort",
    }.items():
        parser.add_argument(f"--{name}", type=_numbers, default=[], metavar="3,4", help=words)
    parser.add_argument(
        "--drop-out", type=fraction, default=0.0, help="the share of marks that never arrive"
    )
    parser.add_argument("--drop-out-se", type=fraction, default=0.0)
    base.add_sampling_arguments(parser)


def _time_stratified(path: Path, options: Options) -> Json:
    matrix, rows, columns = read_matrix(path)
    if rows[0] in columns[1:]:  # the catch began before the marking did
        early = columns.index(rows[0])
        matrix = Matrix(
            np.pad(matrix.marked, (early, 0)),
            np.pad(matrix.recaptured, ((early, 0), (0, 0))),
            matrix.examined,
        )
        options = options | {"bad_rows": [n + early if n >= 0 else n for n in options["bad_rows"]]}
    names = ("bad_rows", "bad_columns", "not_fished", "effective_draws", "seed")
    fit = time_stratified(
        matrix,
        drop_out=(options["drop_out"], options["drop_out_se"]),
        **{name: options[name] for name in names},
    )
    strata = zip(columns, fit.run, fit.capture_probabilities, strict=True)
    return {
        "abundance": fit.abundance,
        **base.convergence_keys(fit.convergence),
        "warnings": fit.warnings,
        "strata": [
            {"stratum": name, "abundance": fish, "capture_probability": caught}
            for name, fish, caught in (strata if fit.abundance else ())
        ],
    }


METHODS = {
    "time-stratified": Calculator(
        "The Bayesian abundance, from a matrix whose strata are days or weeks.",
        _time_stratified,
        _time_arguments,
    ),
    "darroch": Calculator(
        f"Darroch's abundance, from a matrix: {LAYOUT}.", _darroch, _darroch_arguments
    ),
    "consistency": Calculator(
        "The three tests of pooling, on the same matrix.", _consistency, _pooling_arguments
    ),
}
