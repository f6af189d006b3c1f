"""Chapman's estimate."""

from collections.abc import Iterator
from pathlib import Path

from escapement.calculators.base import Calculator, Options, count, number, read_rows
from escapement.calculators.messages import no_estimate
from escapement.reports.blocks import Json
from estimation.core.messages import warning
from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.chapman import chapman
from estimation.season.observations import MIN_RECAPTURES
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import as_text

NO_VARIANCE = warning(
    "se_of_zero",
    "Every fish examined was marked, or every mark was recaptured, so the formula's SE of 0 is no "
    "measure of the error.",
)


def _chapman(path: Path, options: Options) -> Json:
    columns = number("marked", most=1e9), count("examined"), count("recaptured")
    rows = read_rows(path, count("year", required=False), *columns)
    if impossible := [r for r in rows if r["recaptured"] > min(r["marked"], r["examined"])]:
        message = "More fish are recaptured than were marked or examined."
        raise Refused(Problem(message, "recaptured", row["line"], path.name) for row in impossible)
    results = []
    for row in rows:
        counts = {name: row[name] for name in ("marked", "examined", "recaptured")}
        result: Json = {"year": row["year"], **counts, "abundance": None, "notes": []}
        try:
            result["abundance"] = chapman(**counts, min_recaptures=options["min_recaptures"])
            if row["recaptured"] in (row["marked"], row["examined"]):
                result["notes"] = [NO_VARIANCE]
        except NoEstimate as lack:
            result["notes"] = [no_estimate(lack)]
        results.append(result)
    only = {key: results[0][key] for key in ("abundance", "notes")} if len(results) == 1 else {}
    return {**only, "rows": results}


def _describe_chapman(document: Json) -> Iterator[str]:
    for place, row in enumerate(document["rows"], start=1):
        figures = "{estimate:,.0f} (SE {se:,.0f}; 95%: {lower:,.0f}–{upper:,.0f})"
        estimate = [figures.format(**row["abundance"])] if row["abundance"] else []
        answer = " ".join([*estimate, *row["notes"]])
        yield (
            f"{row['year'] or f'Row {place}'}: {answer}  [marked {as_text(row['marked'])}, "
            f"examined {row['examined']}, recaptured {row['recaptured']}]"
        )


METHODS = {
    "chapman": Calculator(
        "Abundance from each row of a file with the columns marked, examined and recaptured.",
        _chapman,
        lambda parser: parser.add_argument("--min-recaptures", type=int, default=MIN_RECAPTURES),
        _describe_chapman,
    ),
}
