"""The method for juvenile catch per effort."""

from itertools import combinations
from pathlib import Path

from escapement.calculators.base import Calculator, Options, columns_in, number, read_rows, words
from escapement.calculators.messages import left_out
from escapement.production.season.effort import CHECK, HOUR, catch_rate, with_effort
from escapement.reports.blocks import Json
from estimation.core.messages import note
from estimation.core.quantities import NoEstimate
from estimation.production.tagging import compare_rates
from fieldforms.accounting.rows import grouped
from fieldforms.core.columns import Column
from fieldforms.sheets.validation import Values

MOST_COMPARED = 20
COUNTS, TIMES = ("catch", "traps_checked"), ("start_time", "end_time")


def _catch_rate(path: Path, options: Options) -> Json:
    """The main rate is of the timed rows if there are any, and `untimed` is then of the rest."""
    present = columns_in(path, [*COUNTS, *TIMES, "group"])
    rows = read_rows(
        path,
        *(number(name, required=False) for name in COUNTS),
        *(Column(kind="time", name=name, label=name) for name in TIMES),
        words("group", required=False),
        may_be_empty=COUNTS[:1] if set(TIMES) <= set(present) else COUNTS,
    )

    def has_effort(row: Values) -> bool:
        return row["traps_checked"] is not None or any(row[name] is not None for name in TIMES)

    catches, notes = with_effort(
        row | {"gear": "", "caught": row["catch"], "checks": row["traps_checked"]}
        for row in rows
        if has_effort(row)
    )
    unknown = [row for row in rows if not has_effort(row)]
    caught = [row for row in unknown if row["catch"]]
    notes += left_out(caught, "with a catch but no effort", level="warning")
    notes += left_out([r for r in unknown if not r["catch"]], "with no catch and no effort")
    if not (units := grouped(catches, lambda row: row["unit"])):
        raise NoEstimate("no row has both a catch and its traps checked or its times")
    groups = grouped(catches, lambda row: (row["group"], row["unit"]))
    rates = {key: catch_rate(its) for key, its in groups.items() if key[0]}
    tested = [key for key, one in rates.items() if one.rate]
    if len(tested) > MOST_COMPARED:
        limit = f"Only the first {MOST_COMPARED} groups are compared."
        notes.append(note("groups_not_compared", limit))
    unit = HOUR if HOUR in units else CHECK
    return vars(catch_rate(units[unit])) | {
        "unit": unit,
        **({"untimed": catch_rate(units[CHECK])} if len(units) > 1 else {}),
        "groups": [{"group": name, **vars(one), "unit": its} for (name, its), one in rates.items()],
        "tests": [
            {"groups": [a[0], b[0]], **vars(compare_rates(rates[a], rates[b])), "unit": a[1]}
            for a, b in combinations(tested[:MOST_COMPARED], 2)
            if a[1] == b[1] and any(one and one.se for one in (rates[a].rate, rates[b].rate))
        ],
        "notes": notes,
    }


METHODS = {
    "catch-rate": Calculator(
        "Catch per effort: catch, traps_checked, group. With start_time and end_time, it is in "
        "fish an hour.",
        _catch_rate,
    ),
}
