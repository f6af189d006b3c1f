"""Rows that would be added together, and a count that only numbers the fish."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any

from fieldforms.core.problems import Problem, Refused, shown, unknown_name
from fieldforms.core.values import read_number
from fieldforms.importing.cells import codes
from fieldforms.importing.job import MOST_ASKED, Block
from fieldforms.importing.options import AND, KEEP, ONLY
from fieldforms.importing.tables.wide import ITS_COLUMN, SEXES, SIZES
from fieldforms.importing.vocabulary import roles_of

# Rows that differ in one of these are not the same count.
APART = """site date time species size_class reach adipose_clipped observed direction method
    survey_number""".split()
LEAST_SHARE = 0.2  # of the fish. With fewer in such rows, they are named and not asked about
_PART_OF_A_DAY = re.compile(r"(?<![a-z])(shift|period|hour|hr|time|watch)(?![a-z])", re.I)
_OF_THE_DAY = re.compile(r"[0-9]{1,2}:[0-9]{2}.*|[0-9]{0,2} ?[ap]m|day|night|morning|evening")


def keep_chosen(block: Block) -> None:
    """Carries out each answer that keeps only the rows with certain values in a column."""
    for place, header in enumerate(block.headers):
        kind, _, written = block.job.options.get(f"column:{header}", "").partition(":")
        if kind != ONLY:
            continue
        cells = [text.casefold() for text in block.cells[place]]
        wanted = [written] if written.casefold() in cells else written.split(AND)
        chosen = {text.strip().casefold() for text in wanted}
        if chosen.isdisjoint(cells) and not block.tab:
            known = list(dict.fromkeys(filter(None, block.cells[place])))[:MOST_ASKED]
            raise Refused([Problem(unknown_name(written, known, "one of its values"), header)])
        if others := [n for n, text in enumerate(cells) if text not in chosen]:
            named = " or ".join(map(shown, wanted))
            block.say(f"Left out where {shown(header)} is not {named}: {block.name_lines(others)}.")
        block.keep_only([n for n, text in enumerate(cells) if text in chosen], "not chosen")


def ask_about_serial_numbers(block: Block) -> None:
    """A count that goes 1, 2, 3 down the rows of a day, and then starts again or goes on."""
    name = block.job.target.amount
    if name not in ("count", "passage") or name not in block.values:
        return
    amounts, answer = block.values[name], block.job.options.get("counts")
    given = [
        (n, day) for n, day in zip(amounts, block.values["date"], strict=True) if n is not None
    ]
    steps = [(b == a + 1, b == 1, same == day) for (a, day), (b, same) in pairwise(given)]
    runs_on = sum(next_one and same_day for next_one, _, same_day in steps)
    orderly = sum(next_one or first for next_one, first, _ in steps) >= 0.9 * len(steps)
    if not answer and orderly and runs_on >= max(3, len(steps) / 4) and max(given)[0] > 2:
        rows, added = len(given), sum(n for n, _ in given)
        question = (
            f"{block.quoted(name)} goes 1, 2, 3 down the rows. Does it number the fish, so that "
            f"there are {rows:,}, or count them, so that there are {added:,.0f}?"
        )
        choices = {"serial": f"It numbers {rows:,} fish", "daily": f"It counts {added:,.0f} fish"}
        block.job.ask("counts", question, choices)
    if answer == "serial":
        block.say(f"{block.quoted(name)} numbers the fish, so each row is one.")
        block.keep_text(name)
        block.values[name] = [number and 1 for number in amounts]


def ask_about_rows_added(block: Block) -> None:
    """Rows of one place, time and kind of fish that differ in a column that was not read."""
    job, name = block.job, block.job.target.amount
    if name not in ("count", "passage") or name not in block.values:
        return
    amounts = block.values[name]
    if all(number in (None, 0, 1, -1) for number in amounts):
        return  # a row for each fish
    keys = [block.values.get(role) or block.peek(role) for role in APART]
    keys += [
        cells
        for header, cells in zip(block.headers, block.cells, strict=True)
        if f"column:{header}" in job.options
        or header in (ITS_COLUMN, block.header("site"))
        or _PART_OF_A_DAY.search(header)
    ]
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for place, key in enumerate(zip(*keys, strict=True)):
        if amounts[place]:
            groups[key].append(place)
    shared = [places for places in groups.values() if len(places) > 1]
    telling = {
        p: rows for p in block.unread() if shared and (rows := _told_apart(block, p, shared))
    }
    if not telling:
        return
    place = max(telling, key=lambda p: (len(telling[p]), -len(set(block.cells[p])), -p))
    header, rows = block.headers[place], sorted(telling[place])
    if sum(abs(amounts[n]) for n in rows) < LEAST_SHARE * sum(abs(n or 0) for n in amounts):
        block.say(f"Rows that differ only in {shown(header)} are added: {block.name_lines(rows)}.")
        return
    totals: Counter[str] = Counter()
    for text, number in zip(block.cells[place], amounts, strict=True):
        totals[text] += number or 0
    values = [(text, fish) for text, fish in totals.most_common(MOST_ASKED) if text]
    choices = {KEEP: f"Add them all: {totals.total():,.0f} fish"}
    choices |= {f"{ONLY}:{text}": f"Only {shown(text)}: {fish:,.0f} fish" for text, fish in values}
    for role in ("site", "species", "size_class", "direction", "reach"):
        if role in roles_of(job.target.name) and role not in block.roles and name == "count":
            choices[role] = f"It gives each row's {role.replace('_', ' ')}"
    listed = ", ".join(f"{shown(text)} {fish:,.0f}" for text, fish in values)
    question = (
        f"Rows of the same day and kind of fish differ in {shown(header)}: {listed}. "
        "Are they added, or are they other places, other species or the same fish again?"
    )
    job.ask(f"column:{header}", question, choices)


def _told_apart(block: Block, column: int, groups: list[list[int]]) -> list[int]:
    """The rows of those groups in which this column differs, if it names kinds of rows."""
    cells = block.cells[column]
    rows = [p for group in groups if len({cells[p] for p in group}) > 1 for p in group]
    values = {cells[p].lower() for p in rows} - {""}
    parts = values <= SEXES | SIZES | {"m", "f", "u", "unknown"}
    if parts or all(map(codes.clip_in_words, values)) or all(map(_OF_THE_DAY.fullmatch, values)):
        return []  # these divide one count
    if all(read_number(text) is not None for text in values):  # a code, unless it is a measure
        coded = len(values) <= max(map(len, groups)) <= MOST_ASKED and len(groups) > 1
        return rows if coded else []
    filled = sum(bool(cells[p]) for p in rows)
    return rows if filled > len(rows) / 2 or len(values) == 1 < filled else []
