"""Chapman's estimate."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from escapement.calculators.base import Calculator, count, number, read_rows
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


def _chapman(path: Path, options: dict[str, Any]) -> Json:
    columns = (
        count("year", required=False),
        number("marked", most=1e9),
        count("examined"),
        count("recaptured"),
    )
    rows = read_rows(path, *columns)
    if impossible := [
        Problem(
            "More fish are recaptured than were marked or examined.",
            "recaptured",
            row["line"],
            path.name,
        )
        for row in rows
        if row["recaptured"] > min(row["marked"], row["examined"])
    ]:
        raise Refused(impossible)
    results = []
    for row in rows:
        counts = {name: row[name] for name in ("marked", "examined", "recaptured")}
        result: Json = {"year": row["year"], **counts, "abundance": None, "notes": []}
        try:
            result["abundance"] = asdict(
                chapman(**counts, min_recaptures=options["min_recaptures"])
            )
        except NoEstimate as lack:
            result["notes"] = [no_estimate(lack)]
        else:
            result["notes"] = [NO_VARIANCE] * (
                row["recaptured"] in (row["marked"], row["examined"])
            )
        results.append(result)
    only = {key: results[0][key] for key in ("abundance", "notes")} if len(results) == 1 else {}
    return {**only, "rows": results}


def _describe_chapman(document: Json) -> Iterator[str]:
    for place, row in enumerate(document["rows"], start=1):
        figures = "{estimate:,.0f} (SE {se:,.0f}; 95%: {lower:,.0f}–{upper:,.0f})"
        answer = " ".join(
            [*([figures.format(**row["abundance"])] if row["abundance"] else []), *row["notes"]]
        )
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
