"""A whole file, read as rows of one form."""

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from typing import Any

from estimation.core.quantities import plural
from fieldforms.core import species
from fieldforms.core.problems import Problem, Refused, shown, unknown_name
from fieldforms.files.limits import check_rows
from fieldforms.importing.cells.columns import kept_columns, read_columns
from fieldforms.importing.cells.dates import date_texts, read_dates, split_date
from fieldforms.importing.cells.lengths import stated_type
from fieldforms.importing.job import Block, Job
from fieldforms.importing.options import KEEP
from fieldforms.importing.tables import rows, wide
from fieldforms.importing.tables.layout import find_table, header_score
from fieldforms.importing.tables.matching import match_columns
from fieldforms.importing.tables.sources import read_tabs
from fieldforms.importing.vocabulary import meanings, roles_of
from fieldforms.sheets.validation import Values

# What tells one row from another, when two sheets or two files are compared.
TELLING = """date species sex length_mm tag_applied tag_found count caught passage harvested
    marked examined""".split()


@dataclass(frozen=True, slots=True)
class ReadRow:
    """`values` has only the columns that the file has. A flagged one holds what it was read as."""

    tab: str
    line: int
    values: Values

    @property
    def place(self) -> str:
        return f"{self.tab}, row {self.line}" if self.tab else f"row {self.line}"


@dataclass(frozen=True)
class Reading:
    rows: list[ReadRow]
    columns: list[dict[str, Any]]  # each header, its meaning, and some of its values


class Unmatched(Refused):
    """No sheet has the columns that the form needs. `details` has the columns that there are."""


def read_file_as(job: Job, data: bytes, name: str) -> Reading:
    """Raises `Refused` if it cannot be read at all. Lesser faults are noted on the job."""
    job.progress("Opening the file", 0)
    blocks = _tables(job, data, name)
    check_rows(sum(len(block.lines) for block in blocks))
    everywhere = [split_date(text) for block in blocks for text in set(date_texts(block))]
    length_types = {kind for block in blocks if (kind := stated_type(block))}
    for number, block in enumerate(blocks):
        job.progress("Reading the values", number / len(blocks))
        dated = bool(block.roles.keys() & {"date", "day_of_year"})
        if dated:
            read_dates(block, everywhere)
        rows.sift(block)
        if job.target.form:
            rows.settle_dates(block)
        read_columns(block, length_types)
    filled = _without_repeats(job, [block for block in blocks if block.lines])
    columns, blocks = _described(filled or blocks), filled
    if blocks and job.target.form and job.target.name != "timing":
        rows.settle_years(blocks)
    job.doubts[:] = _of_rows_kept(job, blocks)
    read = [row for block in blocks for row in _rows(block)]
    if job.target.name == "timing":
        read = _as_timing(job, read)
    if not read and not job.questions:
        message = " ".join(["It has no rows of this form.", *job.notes])
        raise Unmatched([Problem(message, place=name)], columns=columns)
    kept = [shown(one["header"]) for one in columns if one["role"] == KEEP and one["examples"]]
    if kept and job.target.form and job.target.name != "timing":
        job.say(f"These columns are kept with each row, but not read: {', '.join(kept[:40])}.")
    return Reading(read, columns)


def _tables(job: Job, data: bytes, name: str) -> list[Block]:
    tabs = [tab for tab in read_tabs(job, data, name, partial(header_score, job)) if tab.rows]
    if only := job.options.get("sheet"):
        if only not in (names := [tab.name for tab in tabs]):
            message = unknown_name(only, filter(None, names), "one of its worksheets")
            raise Refused([Problem(message, "sheet")])
        tabs = [tab for tab in tabs if tab.name == only]
    blocks, unfit = [], []
    several = len(tabs) > 1
    while tabs:
        tab = tabs.pop(0)  # its rows are freed once they are columns
        notes = dict(job.notes)
        if block := find_table(job, tab, several):
            match_columns(block)
            _use_labels(block)
            wide.gather(block)
            _fill_in_roles(block)
        if lack := _lack(block) if block else "no table":
            job.notes = notes
            unfit += [block] if block else []
            job.say(f"Worksheet {tab.name} was skipped: it has {lack}.")
        elif block:
            blocks.append(block)
    if not blocks:
        if not unfit:
            raise Refused([Problem("No header row was found in its first rows.", place=name)])
        best = max(unfit, key=lambda block: len(block.roles))
        message = (
            f"It has {_lack(best)}. Its columns are: {', '.join(map(shown, best.headers[:30]))}. "
            'Say what they mean: on the command line, as in --column "Jour=date".'
        )
        raise Unmatched([Problem(message, place=name)], columns=_described([best]))
    return blocks


def _use_labels(block: Block) -> None:
    """Takes a species or date that no column gives from the title or a section's label."""
    job = block.job
    for role, labels in block.labels.items():
        by_day_of_year = role == "date" and "day_of_year" in block.roles
        given = role in job.options or role in block.roles or by_day_of_year
        if role in job.target.columns and not given:
            block.add_column(role, f"The {role} above the rows", labels)
            block.say(
                f"The {role} was taken from the title, the sheet's name or a line "
                f"between the rows: {', '.join(list(dict.fromkeys(filter(None, labels)))[:6])}."
            )


def _fill_in_roles(block: Block) -> None:
    target = block.job.target
    free = [p for p in range(len(block.headers)) if p not in block.roles.values()]
    named = {p: meanings("asl", block.headers[p]).keys() for p in free}
    headers = {block.headers[place].lower(): place for place in free}
    has_marked = "marked" in block.roles and block.header("marked").lower() == "marked"
    if "unmarked" in headers and has_marked and "recaptured" not in block.roles:
        block.roles["recaptured"] = block.roles.pop("marked")
        block.roles |= {"marked": headers["tagged"]} if "tagged" in headers else {}
        if "examined" not in block.roles:
            examined, _ = wide.sums(block, [headers["unmarked"], block.roles["recaptured"]])
            block.add_column("examined", "Marked and unmarked", examined)
        block.say(
            "Beside “Unmarked”, “Marked” was read as recaptures, and the two together as examined."
        )
    seen = [block.roles[role] for role in ("live", "dead") if role in block.roles]
    if seen and "count" not in block.roles:
        block.add_column("count", "Live and dead", wide.sums(block, seen)[0])
        if len(seen) > 1:
            block.say("Each survey's count is its live and its dead fish together.")
    for place in free:  # in a lab's file these have one meaning
        if target.name == "scale_ages" and "fish_number" in named[place]:
            block.roles.setdefault("scale_position", place)
        if target.name == "tag_codes" and block.headers[place].lower() == "status":
            block.roles.setdefault("tag_status", place)
    of_fish = [block.cells[p] for p in free if named[p] & rows.OF_A_FISH]
    if target.name == "timing" and "passage" not in block.roles and of_fish:
        ones = ["1" if any(row) else "" for row in zip(*of_fish, strict=True)]
        block.add_column("passage", "One for each fish", ones)
        block.say("The file has a row for each fish, so each day's number of fish is the index.")


def _lack(block: Block) -> str:
    """What the table lacks to be read as this form."""
    target = block.job.target
    words = roles_of(target.name)
    amount = target.amount if target.name in ("count", "timing", "survey") else None
    needed = [*target.joins_by, amount]
    if target.form and not block.roles.keys() & {"date", "day_of_year"}:
        return "no column of dates"
    if missing := [words[role] for role in needed if role and role not in block.roles]:
        return f"no column for {' or '.join(missing)}"
    if not set(rows.substance(block)) - set(target.joins_by) and not rows.is_our_own(block):
        return f"no column that the form {target.title} reads"
    return ""


def _without_repeats(job: Job, blocks: list[Block]) -> list[Block]:
    """Of two sheets with the same rows, the one with more rows or columns is read."""
    if len(blocks) < 2:
        return blocks
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda one: (-len(one.lines), -len(one.roles))):
        for other in kept:
            names = [n for n in TELLING if n in block.values and n in other.values]
            own, theirs = (_telling(one, names or list(block.values)) for one in (block, other))
            differing = (own - theirs).total()
            if own.total() >= 3 and differing <= own.total() / 10:
                but = f" but for {plural(differing, 'row')}," if differing else ""
                sheet = f"Worksheet {block.tab}"
                job.say(f"{sheet} repeats worksheet {other.tab},{but} and was skipped.")
                job.notes = {n: None for n in job.notes if not n.startswith(f"{sheet}: ")}
                break
        else:
            kept.append(block)
    return [block for block in blocks if any(block is one for one in kept)]


def _telling(block: Block, names: list[str]) -> Counter[tuple[Any, ...]]:
    """Counts a table's rows by these columns. Days with no fish are alike anywhere, so skipped."""
    amounts = block.values.get(block.job.target.amount or "", [1] * len(block.lines))
    values = zip(*(block.values[name] for name in names), strict=True)
    return Counter(row for row, amount in zip(values, amounts, strict=True) if amount)


def _of_rows_kept(job: Job, blocks: list[Block]) -> list[Any]:
    kept = {(block.tab, block.lines[place]) for block in blocks for place in block.as_written}
    order = {block.tab: number for number, block in enumerate(blocks)}
    doubts = dict.fromkeys(one for one in job.doubts if (one.tab, one.line) in kept)
    return sorted(doubts, key=lambda one: (order[one.tab], one.line))


def _rows(block: Block) -> list[ReadRow]:
    names = [*block.values, "extra"]
    lines = zip(block.lines, *block.values.values(), kept_columns(block), strict=True)
    read = [ReadRow(block.tab, n, dict(zip(names, values, strict=True))) for n, *values in lines]
    for place, written in block.as_written.items():
        read[place].values["as_written"] = written
    return read


def _described(blocks: list[Block]) -> list[dict[str, Any]]:
    columns: dict[str, dict[str, Any]] = {}
    for block in blocks:
        meaning = {place: role for role, place in block.roles.items()}
        for place, header in enumerate(block.headers):
            examples = [text[:30] for text in dict.fromkeys(block.cells[place][:2000]) if text][:4]
            used = place in block.read or meaning.get(place) in block.values or not block.values
            role = meaning.get(place, KEEP) if used else KEEP
            made = place >= block.own_columns
            if examples or header not in columns:
                columns[header] = {
                    "header": header,
                    "role": role if place not in block.spread else "",
                    "examples": examples,
                    "made": made,
                }
    return [one for h, one in columns.items() if one["examples"] or not h.startswith("Column ")]


def _as_timing(job: Job, read: list[ReadRow]) -> list[ReadRow]:
    """One row a day, of the stock's species, from years before the season's."""
    ours = species.belonging_to(job.options.get("species") or job.context.species)
    days: dict[dt.date, list[ReadRow]] = defaultdict(list)
    skipped: Counter[str] = Counter()
    for row in read:
        date = row.values["date"]
        if date is None or row.values["passage"] is None:
            skipped["with no date or number"] += 1
        elif any(ours) and row.values["species"] not in ours:
            skipped["of other species"] += 1
        elif job.context.calendar and date >= job.context.calendar.first:
            skipped[f"from {job.context.year} or later"] += 1
        else:
            days[date].append(row)
    for why, number in skipped.items():
        job.say(f"Left out {plural(number, 'row')} {why}.")
    if len({row.values["species"] for same in days.values() for row in same}) > 1 and not any(ours):
        job.ask("species", "The file has several species. Whose run timing is wanted?")
    if any(len(same) > 1 for same in days.values()):
        extras = [[row.values["extra"] or {} for row in same] for same in days.values()]
        differing = {
            key
            for first, *rest in extras
            for one in rest
            for key in first
            if one.get(key) != first[key]
        }
        named = ", ".join(map(shown, sorted(differing)[:6]))
        apart = f", though they differ in {named}" if differing else ""
        job.say(f"Rows of one day were added up{apart}.")
    totals = []
    for date, same in sorted(days.items()):
        passage = sum(row.values["passage"] for row in same)
        values = {"date": date, "species": job.context.species, "passage": passage}
        totals.append(ReadRow(same[0].tab, same[0].line, values))
    return totals
