"""The methods for sample sizes. Each row of a file is one plan."""

import math
from dataclasses import replace
from pathlib import Path

from escapement.calculators.base import Calculator, Options, number, read_rows, refuse
from escapement.reports.blocks import Json
from estimation.mark_recapture.sample_sizes import fish_to_examine, scales_to_take

WITHIN = number("within", least=0.001, most=0.9)
CONFIDENCE = replace(number("confidence", required=False, least=0.5, most=0.999), default=0.95)


def _examine(path: Path, options: Options) -> Json:
    columns = number("abundance", least=2), number("marked", least=1), WITHIN, CONFIDENCE
    plans = []
    for row in read_rows(path, *columns):
        if row["marked"] >= row["abundance"]:
            raise refuse(path, "The marks must be fewer than the abundance.", row, "marked")
        del row["line"]
        plans.append(row | {"examine": fish_to_examine(**row)})
    return {"rows": plans}


def _scales(path: Path, options: Options) -> Json:
    unreadable = replace(number("unreadable", required=False, most=0.99), default=0.0)
    abundance = number("abundance", required=False, least=1)
    plans = []
    for row in read_rows(path, WITHIN, CONFIDENCE, abundance, unreadable):
        del row["line"]
        sample = scales_to_take(**row | {"abundance": row["abundance"] or math.inf})
        plans.append(row | {"sample": sample})
    return {"rows": plans}


METHODS = {
    "sample-size": Calculator(
        "Fish to examine for marks: abundance, marked, within, confidence.", _examine
    ),
    "scale-sample": Calculator(
        "Fish to sample for shares: within, confidence, abundance, unreadable.", _scales
    ),
}
