"""The methods for survey counts."""

from dataclasses import replace
from pathlib import Path

from django.core.management import CommandParser

from escapement.calculators import base
from escapement.calculators.base import Calculator, Options, count, number, optional, words
from escapement.calculators.messages import about_rows, left_out
from escapement.reports.blocks import Json
from estimation.core.messages import note
from estimation.core.quantities import listed
from estimation.season.observations import Survey
from estimation.surveys.expansion import Paired, cautions, expand, expansion_factor
from estimation.surveys.peaks import peak_counts
from fieldforms.core.problems import unknown_name

NAMES = (("abundance", "se"), ("direct_estimate", "direct_estimate_se"))


def _expansion_arguments(parser: CommandParser) -> None:
    parser.add_argument("--exclude", type=int, nargs="+", default=[], metavar="YEAR")
    parser.add_argument("--river", help="where the file has a column of rivers")
    parser.add_argument("--count", type=base.whole_number, help="a peak count to expand")


def _expansion(path: Path, options: Options) -> Json:
    numbers = optional(number, "peak_count", *NAMES[0], *NAMES[1])
    rows = base.read_rows(
        path, count("year"), words("river", required=False), *numbers, may_be_empty=["peak_count"]
    )
    if len(rivers := dict.fromkeys(row["river"] for row in rows)) > 1:
        if options["river"] not in rivers:
            unknown_river = unknown_name(options["river"] or "", rivers, "a river")
            raise base.refuse(path, f"Give --river. {unknown_river}")
        rows = [row for row in rows if row["river"] == options["river"]]
    base.once_each(path, rows, "year")
    notes = []
    if unknown := sorted(set(options["exclude"]) - {row["year"] for row in rows}):
        notes += [note("nothing_to_exclude", f"There is no row to exclude for {listed(unknown)}.")]
    paired, uncounted, indirect, exact = [], [], [], []
    for row in (row for row in rows if row["year"] not in options["exclude"]):
        abundance, se = next(((row[n], row[e]) for n, e in NAMES if row[n]), (None, None))
        if not abundance:
            indirect.append(row)
        elif row["peak_count"] is None:
            uncounted.append(row)
        elif not row["peak_count"]:
            message = "A count of 0 gives no factor. Exclude the year."
            raise base.refuse(path, message, row, "peak_count")
        else:
            paired.append(Paired(row["year"], row["peak_count"], abundance, se or 0.0))
            exact += [row] * (se is None)
    factor = expansion_factor(paired)
    document = {"factor": factor, "years": [one.year for one in paired]}
    if options["count"] is not None:
        document["escapement"] = expand(options["count"], factor)
    notes += left_out(indirect, "with no direct estimate")
    notes += left_out(uncounted, "with no peak count")
    if len(exact) < len(paired):
        notes += about_rows(exact, "value_assumed", "With no SE, taken as a full count")
    return document | {"notes": [*cautions(factor, len(paired), options["count"]), *notes]}


def _peak_count(path: Path, options: Options) -> Json:
    reach = replace(words("reach", required=False), max_length=100)
    rows = base.read_rows(path, words("site"), base.day("date"), count("count"), reach)
    peaks = peak_counts(
        Survey(stream=r["site"], date=r["date"], count=r["count"], reach=r["reach"]) for r in rows
    )
    return {"index": sum(peak.count for peak in peaks.values()), "streams": list(peaks.values())}


METHODS = {
    "expansion": Calculator(
        "A survey's expansion factor: year, peak_count, abundance, se.",
        _expansion,
        _expansion_arguments,
    ),
    "peak-count": Calculator(
        "Each stream's peak and their sum: site, date, count, reach.", _peak_count
    ),
}
