"""Tables of a stock's past years, as agency reports lay them out."""

import re
from dataclasses import dataclass, replace
from itertools import islice

from django.utils.text import slugify

from estimation.core.ages import read_age
from fieldforms.core.columns import columns_of
from fieldforms.core.problems import Problem, Refused, TooLarge, shown, unknown_name
from fieldforms.core.values import MISSING_MARKS, Context, read_number
from fieldforms.files.small_tables import read_small_table
from fieldforms.files.tables import Table
from fieldforms.models import PastFigure
from fieldforms.seasons.models import history as h
from fieldforms.sheets.validation import Cleaner, Values

HISTORY_FILE = "history.csv"
COLUMNS = columns_of(PastFigure)
KEY = ("year", "quantity", "part")
MOST_FIGURES, MOST_BYTES = 20_000, 4 * 2**20
TOO_MANY = f"A history holds at most {MOST_FIGURES:,} figures, in {MOST_BYTES // 2**20} MB."
# What a table may call each column.
YEAR = "year|return_year|run_year"
BROOD = "brood(_year)?|year_class"
RIVER = "river|stock|system"
PART = "tributary|stream|creek|index_area|age|(stat_|statistical_)?week"
NOTE = "rating.*|notes?|comments?"
QUANTITIES = {
    h.ESCAPEMENT: (
        "(large_)?(escapement|spawners|abundance)|direct_estimate|weir(_count)?|mark_recapture"
    ),
    h.EXPANDED: "(published|expanded|preferred)(_escapement|_estimate|_count)?",
    h.PEAK_COUNT: "(peak|aerial|survey|index)(_survey)?_count|peak|count",
    h.HARVEST: "(total_|landed_)?(harvest|catch)",
    h.INCIDENTAL: "incidental(_mortality|_deaths)?",
    h.ADULT_EQUIVALENT: "adult_equivalents?|aeq",
    h.FEMALES: "females|female_spawners",
    h.TERMINAL_RUN: "(final_)?terminal_run|total_run",
    h.FORECAST: "(preseason_)?forecast",
    h.PROJECTION: "projected_terminal_run|projection",
}
# In a table of broods with no ages. Its spawners are the parents only where it has recruits.
OF_A_BROOD = {name: name for name in (*h.OF_TAGGING, h.FEMALES)} | {
    "smolt_clipped": "smolt_(clipped|tagged)",
    h.SMOLT: "smolts?",
    h.RECRUITS: "recruits|returns?",
    h.PARENTS: "parents|spawners|escapement",
}
OF_THE_YEAR = (h.TERMINAL_RUN, h.FORECAST)  # a table of weeks repeats these on each row
NO_STREAM = "total|sum|all|mean|average|se|cv"
SUMMARY_ROW = re.compile(
    r"(average|mean|median|total|min|max|goal)\b.*|[0-9]{4} *[-–] *[0-9]{2,4}.*", re.I
)


@dataclass(frozen=True)
class History:
    figures: list[Values]
    notes: list[str]  # how it was read


def read_history(data: bytes, name: str, *, river: str = "", source: str = "") -> History:
    """A row for each year, or for each year and stream, or for each figure as an export has it.

    A table with no column that names a quantity has a column of peak counts for each stream.
    """
    known = "year return_year run_year brood_year quantity peak_count escapement se".split()
    if len(data) > MOST_BYTES or data.count(b"\n") > 2 * MOST_FIGURES:
        raise TooLarge(TOO_MANY)
    table = read_small_table(data, name, known)
    notes: list[str] = []
    written: list[tuple[int, Values, dict[str, str]]]
    if {"quantity", "value"} <= set(table.columns):
        written = [(line, row, {}) for line, row in table.rows]
    else:
        written = _spread_out(table, river, notes)
    if len(written) > MOST_FIGURES:
        raise TooLarge(TOO_MANY)
    problems: list[Problem] = []
    figures: dict[tuple[object, ...], Values] = {}
    for line, row, headers in written:
        found: list[Problem] = []
        values = Cleaner(COLUMNS, Context(), found, name).clean(row, line)
        problems += [replace(one, field=headers.get(one.field or "", one.field)) for one in found]
        values["source"] = values["source"] or source
        first = values if found else figures.setdefault(key_of(values), values)
        if first is not values and (first != values or values["quantity"] not in OF_THE_YEAR):
            part = f" for {shown(values['part'])}" if values["part"] else ""
            message = f"{values['year']} is given twice{part}."
            problems.append(Problem(message, headers.get("value"), line, name))
    if problems or not figures:
        raise Refused(dict.fromkeys(problems) or [Problem("It has no figures.", place=name)])
    return History(list(figures.values()), notes)


def key_of(figure: Values) -> tuple[object, ...]:
    """A stream is the same however its name is spaced or capitalised."""
    part = slugify(figure["part"].replace("_", " ").replace(".", " "), allow_unicode=True)
    return figure["year"], figure["quantity"], part


def _spread_out(
    table: Table, river: str, notes: list[str]
) -> list[tuple[int, Values, dict[str, str]]]:
    """Each figure's line, its values, and the headers that they stood under."""

    def find(pattern: str) -> str:
        return next((name for name in table.columns if re.fullmatch(pattern, name)), "")

    year, part, note = find(YEAR), find(PART), find(NOTE)
    brood = "" if year else find(BROOD)
    if not (year := year or brood):
        raise Refused([Problem("This column is missing.", "year", table.header_line, table.name)])
    rows = _of_one_river(table, find(RIVER), river)
    wanted = dict(OF_A_BROOD if brood and part != "age" else QUANTITIES)
    if h.RECRUITS in wanted and not find(wanted[h.RECRUITS]):
        del wanted[h.PARENTS]
    named = {column: quantity for quantity, names in wanted.items() if (column := find(names))}
    aged = {c: c.removeprefix("n_age") for c in table.columns if re.fullmatch("n_age[0-9]+", c)}
    named |= dict.fromkeys(aged, h.AGED)
    used = {year, part, note, find(RIVER)}
    streams, weekly = not named and not brood, part.endswith("week")
    if streams:
        others = [c for c in table.columns if c not in used and not re.fullmatch(NO_STREAM, c)]
        named = dict.fromkeys(others, h.PEAK_COUNT)
        notes.append(f"These columns are read as streams' peak counts: {', '.join(named)}.")
    else:
        notes += [
            f"{column} is read as {COLUMNS['quantity'].choices[q]}." for column, q in named.items()
        ]
    errors = {
        c: find(f"{re.escape(c)}_(se|cv)" + "|se" * (q == h.ESCAPEMENT)) for c, q in named.items()
    }
    if unread := [c for c in table.columns if c not in {*used, *named, *errors.values()}]:
        notes.append(f"These columns are not read: {', '.join(unread)}.")
    if summaries := [line for line, row in rows if SUMMARY_ROW.fullmatch(row.get(year, ""))]:
        notes.append(f"Rows that sum up other years are skipped: {', '.join(map(str, summaries))}.")

    def figure(row: dict[str, str], column: str) -> Values:
        whole = weekly and named[column] in OF_THE_YEAR
        of = aged.get(column) or row.get("" if whole else part)
        of = column.replace("_", " ").title() if streams else of
        by_age, error = brood and part == "age", errors[column]
        se = _from_cv(row[column], row.get(error, "")) if error.endswith("_cv") else row.get(error)
        return {
            "year": _return_year(row.get(year, ""), of or "") if by_age else row.get(year),
            "quantity": named[column],
            "part": of,
            "value": row[column],
            "se": se,
            "note": row.get(note),
        }

    found = (
        (line, figure(row, column), {"year": year, "value": column, "se": errors[column]})
        for line, row in rows
        for column in named
        if line not in summaries and row.get(column, "").lower() not in ("", *MISSING_MARKS)
    )
    return list(islice(found, MOST_FIGURES + 1))


def _return_year(brood: str, written: str) -> object:
    """The brood year plus total age. What cannot be read is passed on, to be refused by row."""
    age, year = read_age(written), read_number(brood)
    return f"{year + age.total:g}" if age and year else f"{brood}, at age {written or 'none'}"


def _from_cv(value: str, cv: str) -> object:
    fish, share = read_number(value), read_number(cv)
    return cv if fish is None or share is None else round(fish * share, 3)


def _of_one_river(table: Table, column: str, river: str) -> list[tuple[int, dict[str, str]]]:
    rivers = {slugify(row.get(column, "")): row.get(column, "") for _, row in table.rows}
    if len(rivers) < 2:
        return table.rows
    if slugify(river) not in rivers:
        message = f"It holds several rivers. Name one of: {', '.join(rivers.values())}."
        if river:
            message = unknown_name(river, rivers.values(), "a river of this table")
        raise Refused([Problem(message, column, place=table.name)])
    return [(n, row) for n, row in table.rows if slugify(row.get(column, "")) == slugify(river)]
