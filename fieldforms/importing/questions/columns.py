"""Columns that were not read, though they may hold fish, and codes for a missing count."""

import re
from itertools import pairwise
from statistics import StatisticsError, correlation, fmean, pstdev

from fieldforms.core import species
from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.core.values import read_number
from fieldforms.files.limits import check_rows
from fieldforms.importing.cells.codes import SPECIES_WORDS
from fieldforms.importing.cells.counts import CUMULATIVE
from fieldforms.importing.job import MOST_ASKED, Block, is_blank
from fieldforms.importing.options import ADD, KEEP
from fieldforms.importing.tables import wide
from fieldforms.importing.vocabulary import LENGTH_ROLES, meanings

Numbers = list[float | None]
_MEASURED = re.compile(
    r"[%°]|(?<![a-z])(mm|cm|m|ft|in|cfs|cms|ntu|pct|percent|prop(ortion)?|deg(rees|[cf])?|"
    r"temp(erature)?|hours?|hrs|min(utes|s)?|week|wk|id|code|year|day|se|sd|var(iance)?|avg|mean|"
    r"average|length|weight|rate)(?![a-z])"
)
_FISH_WORDS = {*SPECIES_WORDS, *wide.SIZES, "fish", "salmon", "count", "counts", "passage"}
_QUANTITY = re.compile(r"q(uanti)?ty|quantit[eé]|how many|(no|number|num|#)\W* (of )?fish")
_NO_COUNT = re.compile(r"-9+(\.0+)?|9{3,}(\.0+)?")
OF_ONE_FISH = {"length_mm", *LENGTH_ROLES, "tag", "tag_applied", "tag_found", "scale_position"}
# A column of unknown heading is like the count if it follows it, and is uneven or about as large.
LEAST_CV, LEAST_CORRELATION, LEAST_ROWS = 0.5, 0.7, 5


def _numbers(cells: list[str]) -> Numbers:
    """A column's whole numbers, or nothing if it holds much else."""
    known = {text: read_number(text.rstrip("* ")) for text in set(cells) if not is_blank(text)}
    whole = sum(number is not None and number.is_integer() for number in known.values())
    return list(map(known.get, cells)) if known and whole >= 0.8 * len(known) else []


def _total(numbers: Numbers) -> float:
    return sum(filter(None, numbers))


def _words(header: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).lower()


def ask_about_missing_codes(block: Block) -> None:
    """A run of nines that is unlike the column's other numbers. As an answer, it is blanked."""
    job = block.job
    counts = [block.roles[r] for r in (job.target.amount, "live", "dead") if r in block.roles]
    spread = [p for p in block.unread() if job.target.amount and wide.kind_of(block.headers[p])]
    for place in (*counts, *spread, *wide.told_to_add(block)):
        cells = block.cells[place]
        codes = {text for text in set(cells) if _NO_COUNT.fullmatch(text)}
        others = [read_number(text) or 0 for text in set(cells) - codes] if codes else []
        for code in sorted(codes):
            value, times = float(code), cells.count(code)
            nearest = min([0, *others]) if value < 0 else max([0, *others])
            answer = job.options.get(f"code:{code}") or job.options.get("code")
            if not answer and abs(value) > 2 * abs(nearest) and (value != -9 or times > 1):
                question = (
                    f"{shown(block.headers[place])} has {code} on "
                    f"{block.name_lines([p for p, text in enumerate(cells) if text == code])}. "
                    "Is that a code for no count?"
                )
                choices = {
                    "missing": "It is no count",
                    "fish": f"It adds {value * times:,.0f} fish",
                }
                job.ask(f"code:{code}", question, choices)
            elif answer == "missing":
                block.say(f"{code} was read as no count.")
                cells[:] = ["" if text == code else text for text in cells]


def ask_about_other_counts(block: Block) -> None:
    """Asks about each column that looks like a count, and would not be read as one."""
    job, amount = block.job, block.job.target.amount
    if amount not in ("count", "passage") or f"column:{block.header(amount)}" in job.options:
        return
    read = sorted(wide.to_gather(block)) or [block.roles[r] for r in [amount] if r in block.roles]
    if not read:
        return
    ours = [read_number(text) for text in wide.sums(block, read)[0]]
    others = {p: ns for p in block.unread() if p not in read and (ns := _numbers(block.cells[p]))}
    others = {p: numbers for p, numbers in others.items() if _total(numbers)}
    explained = _parts_and_totals(block, read, ours, others)
    doubtful = [
        place
        for place, numbers in others.items()
        if place not in explained and _is_like_a_count(block, place, numbers, read, ours)
    ]
    now = _total(ours)
    for place in doubtful[:MOST_ASKED]:
        header, fish = block.headers[place], _total(others[place])
        both = f"{now + fish:,.0f} fish in all"
        choices = {KEEP: f"Leave it out: {now:,.0f} fish"}
        if len(read) == 1:
            choices[amount] = f"Read it instead: {fish:,.0f} fish"
        named = {SPECIES_WORDS[w] for w in _words(header).split() if w in SPECIES_WORDS}
        if not named:
            choices[ADD] = f"Add it: {both}"
        for name in sorted(named) or (species.NAMES if len(read) > 1 else ()):
            choices[f"{ADD}:{name}"] = f"Add it as {name}: {both}"
        question = (
            f"{shown(header)} looks like a count of {fish:,.0f} fish, beside the {now:,.0f} that "
            "were read. What is it?"
        )
        job.ask(f"column:{header}", question, choices)
    _ask_about_twins(block, read)


def _ask_about_twins(block: Block, read: list[int]) -> None:
    """Columns that would be added, though their headings name the same fish."""
    twins: dict[object, list[int]] = {}
    for place in read:
        kind = wide.kind_of(block.headers[place])
        if kind and kind[0] == "kind" and place in block.unread():
            words = frozenset(re.findall("[a-z]+", _words(block.headers[place]))) - wide.FILLER
            twins.setdefault((words, kind[1].get("species") or place), []).append(place)
    for places in (one for one in twins.values() if len(one) > 1):
        names = " and ".join(shown(block.headers[place]) for place in places)
        for place in places:
            header, fish = block.headers[place], _total(_numbers(block.cells[place]))
            question = (
                f"{names} may count the same fish. Is {shown(header)}, with {fish:,.0f}, read?"
            )
            choices = {ADD: f"Read its {fish:,.0f} fish", KEEP: "Leave it out"}
            block.job.ask(f"column:{header}", question, choices)


def _parts_and_totals(
    block: Block, read: list[int], ours: Numbers, others: dict[int, Numbers]
) -> set[int]:
    """Columns that add up to what was read, or that hold its sum or running total."""

    def agree(one: Numbers, other: Numbers) -> bool:
        pairs = [(a or 0, b or 0) for a, b in zip(one[:2000], other, strict=False) if a or b]
        return bool(pairs) and sum(a == b for a, b in pairs) >= 0.8 * len(pairs)

    def rises(numbers: Numbers) -> Numbers:
        steps, last = [], 0.0
        for number in numbers[:2000]:
            steps.append(number and (number - last if number >= last else number))
            last = last if number is None else number
        return [*steps]

    own = [ours, *(_numbers(block.cells[place]) for place in read[:MOST_ASKED])]
    explained = {
        place
        for place, numbers in others.items()
        if any(agree(numbers, one) or agree(rises(numbers), one) for one in own if one)
    }
    places = sorted(others.keys() - explained)[:60]
    for start in range(len(places)):
        added: Numbers = [0.0] * min(len(ours), 2000)
        for end in range(start, len(places)):
            added = [(a or 0) + (b or 0) for a, b in zip(added, others[places[end]], strict=False)]
            if agree(added, ours):
                explained |= set(places[start : end + 1])
    return explained


def _is_like_a_count(
    block: Block, place: int, numbers: Numbers, read: list[int], ours: Numbers
) -> bool:
    header = _words(block.headers[place])
    if re.sub(r" \([0-9]+\)$", "", header) in (_words(block.headers[p]) for p in read):
        return True
    if _MEASURED.search(header) or CUMULATIVE.search(header):
        return False
    words = set(re.findall("[a-z]+", header))
    if "reach" in block.job.target.columns:  # a survey has other counts, and takes only large fish
        return not words.isdisjoint(SPECIES_WORDS) and words.isdisjoint(wide.SIZES)
    if not words.isdisjoint(_FISH_WORDS) or read[0] < place < read[-1]:
        return True
    pairs = [(a, b) for a, b in zip(numbers, ours, strict=True) if a is not None and b is not None]
    if len(pairs) < LEAST_ROWS:
        return False
    theirs, counted = [a for a, _ in pairs], [b for _, b in pairs]
    try:
        uneven = len(set(theirs)) > 3 and pstdev(theirs) > LEAST_CV * fmean(theirs) > 0
        beside_species = len(read) > 1 and place in (read[0] - 1, read[-1] + 1) and 0 in theirs
        as_many = sum(counted) / 2 < sum(theirs) < 2 * sum(counted)
        if uneven and beside_species:
            return True
        return (uneven or as_many) and correlation(theirs, counted) > LEAST_CORRELATION
    except StatisticsError:
        return False


def ask_about_quantities(block: Block) -> None:
    """On a form of single fish, a column that may say how many fish each row is."""
    if not block.job.target.is_fish or "quantity" in block.roles:
        return
    measured = any(any(block.peek(role)) for role in OF_ONE_FISH)
    for place in block.unread():
        header, numbers = _words(block.headers[place]), _numbers(block.cells[place])
        given = [number for number in numbers if number is not None]
        if not given or min(given) < 0 or max(given) < 2 or _MEASURED.search(header):
            continue
        serial = sum(b == a + 1 for a, b in pairwise(given)) > len(given) / 2
        named = _QUANTITY.search(header) or "count" in meanings("count", block.headers[place])
        unmeasured = _only_where_unmeasured(block, numbers) if measured else len(set(given)) > 2
        if not serial and (
            unmeasured or (named and (not measured or given.count(1) > len(numbers) / 2))
        ):
            rows, fish = len(block.lines), _total(numbers) + numbers.count(None)
            question = f"Does {shown(block.headers[place])} say how many fish each row is?"
            choices = {"quantity": f"Yes: {fish:,.0f} fish", KEEP: f"No: {rows:,} fish"}
            block.job.ask(f"column:{block.headers[place]}", question, choices)
            return


def _only_where_unmeasured(block: Block, numbers: Numbers) -> bool:
    """Whether the number is 1 on every fish that was measured or tagged."""
    singles = map(any, zip(*(block.peek(role) for role in OF_ONE_FISH), strict=True))
    return all(number == 1 for number, single in zip(numbers, singles, strict=True) if single)


def repeat_by_quantity(block: Block) -> None:
    """A row that stands for several fish becomes that many rows. A blank is one fish."""
    if "quantity" not in block.roles:
        return
    times = []
    for place, text in enumerate(block.take("quantity")):
        number = 1.0 if is_blank(text) else read_number(text)
        if number is None or number < 0 or not number.is_integer():
            message = f"{shown(text)} is not a number of fish."
            raise Refused(
                [Problem(message, block.header("quantity"), block.lines[place], block.tab)]
            )
        times.append(int(number))
    check_rows(sum(times))
    block.say(f"By {block.quoted('quantity')}, {len(times):,} rows are {sum(times):,} fish.")
    block.take_rows([place for place, number in enumerate(times) for _ in range(number)], "no fish")
