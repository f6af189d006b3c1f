"""Counts that are spread across columns: by species, size, year or period of the day."""

import re
from collections import defaultdict
from itertools import chain

from estimation.core.quantities import plural
from fieldforms.core import species
from fieldforms.core.problems import shown
from fieldforms.core.values import as_text, read_number
from fieldforms.files.limits import check_cells
from fieldforms.importing.cells.codes import SPECIES_WORDS
from fieldforms.importing.job import Block, is_blank
from fieldforms.importing.options import ADD
from fieldforms.importing.vocabulary import EXACT, meanings

SIZES = {"large", "medium", "small", "adult", "adults", "jack", "jacks"}
SEXES = {"male", "males", "female", "females"}
RUNNING = {"cum", "cumul", "cumulative", "to", "date"}
FILLER = set("salmon daily today count counts catch caught passage no of number total live".split())
LEAST_PERIODS = 4
ITS_COLUMN = "Its column"  # says which column a gathered count came from
Columns = dict[int, dict[str, str]]  # by place, with what each header says
_PERIOD = re.compile(
    r"(period|hour|hr|h|p|x)?[ _.]?[0-9]{1,4}(:00){0,2}( ?[ap]m)?( ?(-|to) ?[0-9:]{1,5})?", re.I
)


def kind_of(header: str) -> tuple[str, dict[str, str]] | None:
    """What a header spreads the count by, and what it says of its column."""
    if year := re.fullmatch(r"[XY]?((19|20)[0-9]{2})", header):
        return "year", {"year": year[1]}
    if _PERIOD.fullmatch(header):
        return "period", {}
    words = set(re.findall("[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())) - FILLER
    named, sized = words & SPECIES_WORDS.keys(), words & SIZES
    understood = (named or sized or words & SEXES) and words <= named | sized | SEXES | RUNNING
    if not understood or len(named) > 1 or len(sized) > 1:
        return None
    said = {"species": SPECIES_WORDS[min(named)]} if named else {}
    said |= {"size_class": min(sized)} if sized else {}
    return "running" if words & RUNNING else "kind", said


def gather(block: Block) -> None:
    """Gathers spread counts into the form's one column, in place of any column of totals."""
    how, columns = _spread(block)
    amount = block.job.target.amount or ""
    if how == "periods":
        _add_periods(block, amount, sorted(columns))
    elif columns and amount == "caught" and how == "kinds":
        _choose_species(block, columns)
    elif columns:
        _stack(
            block, amount, columns, "Those running totals" if how == "running" else "Those columns"
        )


def to_gather(block: Block) -> list[int]:
    """The columns that `gather` would read."""
    return list(_spread(block)[1])


def told_to_add(block: Block) -> Columns:
    """The columns that a person named as counts, with what each one counts."""
    job, columns = block.job, {}
    for place, header in enumerate(block.headers):
        answer, _, label = job.options.get(f"column:{header}", "").partition(":")
        if answer == ADD:
            kind = kind_of(header)
            said = kind[1] if kind else {}
            if label in species.NAMES:
                said["species"] = label
            elif re.fullmatch("(19|20)[0-9]{2}", label):
                said["year"] = label
            elif label in ("up", "down"):
                said["direction"] = label
            elif label:
                is_size = label in SIZES or label in job.context.size_classes
                said["size_class" if is_size else "site"] = label
            columns[place] = said
    return columns


def _spread(block: Block) -> tuple[str, Columns]:
    """How the counts are spread, and their columns."""
    job, amount = block.job, block.job.target.amount
    if amount is None:
        return "", {}
    spread: dict[str, Columns] = defaultdict(dict)
    taken, added = set(block.roles.values()), told_to_add(block)
    for place, header in enumerate(block.headers):
        free = place not in taken and f"column:{header}" not in job.options
        if free and (kind := kind_of(header)) and _is_numbers(block.cells[place]):
            spread[kind[0]][place] = kind[1]
    if amount in block.roles:
        header = block.header(amount)
        rank = meanings(job.target.name, header).get(amount, EXACT)
        is_vague = rank > EXACT + 2 or "total" in header.lower()
        others = spread["kind"] or spread["year"]
        one_of_them = added and not others and not _is_sum(block, block.roles[amount], [*added])
        if f"column:{header}" in job.options or not is_vague or one_of_them:
            return "kinds", added and {block.roles[amount]: {}} | added
    kinds = _own_species(spread["kind"])
    if "reach" in job.target.columns:  # a survey counts large fish
        kinds = {p: said for p, said in kinds.items() if said.get("size_class", "large")[0] in "la"}
    if len(spread["period"]) >= LEAST_PERIODS and not (kinds and amount == "caught"):
        return "periods", spread["period"] | spread["year"] | added  # 1900 and 2000 are hours
    if kinds or spread["year"] or added:
        return "kinds" if kinds else "years", (
            _without_totals(block, kinds) or spread["year"]
        ) | added
    return "running", spread["running"] if amount not in block.roles else {}


def _own_species(columns: Columns) -> Columns:
    """Jacks belong to the species on their left."""
    last: dict[str, str] = {}
    for said in columns.values():
        last = {"species": said["species"]} if "species" in said else last
        said |= last
    return columns


def _is_numbers(column: list[str]) -> bool:
    texts = [text for text in set(column) if not is_blank(text)]
    return sum(read_number(text) is not None for text in texts) >= len(texts) / 2


def _is_sum(block: Block, place: int, parts: list[int]) -> bool:
    """Whether a column is the sum of these others on most of its rows that have fish."""
    pairs = zip(sums(block, parts)[0], sums(block, [place])[0], strict=True)
    agree = [added == total for added, total in pairs if total not in ("", "0")]
    return sum(agree) > len(agree) / 2


def _without_totals(block: Block, columns: Columns) -> Columns:
    """Drops each column that is the sum of its species' other columns."""

    def is_total(place: int) -> bool:
        own = columns[place].get("species")
        parts = [p for p in columns if p != place and columns[p].get("species") == own]
        plain = set(re.findall("[a-z]+", block.headers[place].lower())).isdisjoint(SIZES | SEXES)
        return bool(plain and parts) and _is_sum(block, place, parts)

    kept = dict(columns)
    for place in reversed(columns):
        if is_total(place) and len(kept) > 1:
            del kept[place]
    return kept


def sums(block: Block, places: list[int]) -> tuple[list[str], list[int]]:
    """Each row's sum, and how many of its cells have a number. Other text stands in for the sum."""
    totals, filled = [], []
    for texts in zip(*(block.cells[place] for place in places), strict=True):
        numbers = {n: read_number(text) for n, text in enumerate(texts) if not is_blank(text)}
        odd = [texts[n] for n, number in numbers.items() if number is None]
        total = as_text(sum(number or 0.0 for number in numbers.values()))
        totals.append(odd[0] if odd else total if numbers else "")
        filled.append(len(numbers))
    return totals, filled


def _choose_species(block: Block, columns: Columns) -> None:
    job = block.job
    named = {said["species"] for said in columns.values() if "species" in said}
    likeliest = min(named) if len(named) == 1 else "chinook"
    ours = job.options.get("species") or job.context.species or likeliest
    places = [p for p, said in columns.items() if said.get("species", ours) == ours]
    if places:
        headers = " + ".join(block.headers[place] for place in places)
        block.say(f"The catch is {shown(headers)}, for {ours}.")
        block.spread |= set(places)
        block.add_column("caught", f"{headers} (caught)", sums(block, places)[0])


def _stack(block: Block, amount: str, columns: Columns, name: str) -> None:
    """One row for each row and column."""
    times, rows = len(columns), len(block.lines)
    headers = [block.headers[place] for place in columns]
    by_row = zip(*(block.cells[place] for place in columns), strict=True)
    amounts = list(chain.from_iterable(by_row))
    block.say(f"Each of these columns became rows of its own: {', '.join(headers)}.")
    check_cells(len(block.lines) * times, len(block.cells))
    block.read |= columns.keys()
    block.spread |= columns.keys()
    block.lines = [line for line in block.lines for _ in range(times)]
    block.cells = [[text for text in column for _ in range(times)] for column in block.cells]
    block.labels = {n: [t for t in own for _ in range(times)] for n, own in block.labels.items()}
    block.add_column(amount, name, amounts)
    block.headers.append(ITS_COLUMN)
    block.cells.append(headers * rows)
    for role in {role for said in columns.values() for role in said}:
        labels = [said.get(role, "") for said in columns.values()] * rows
        labels = [label or own for label, own in zip(labels, block.peek(role), strict=True)]
        block.add_column(role, f"Their {role.replace('_', ' ')}", labels)
    if all("year" in said for said in columns.values()):  # a blank there is outside that year's run
        block.years_across = True
        block.keep_only(
            [place for place, text in enumerate(amounts) if not is_blank(text)], "no count"
        )


def _add_periods(block: Block, amount: str, places: list[int]) -> None:
    job = block.job
    totals, filled = sums(block, places)
    span = f"{shown(block.headers[places[0]])} to {shown(block.headers[places[-1]])}"
    block.say(
        f"The {plural(len(places), 'column')} from {span} are periods, "
        "and each row's count is their sum, "
        f"not expanded. {sum(filled):,} periods were counted; blank ones were not."
    )
    block.summed |= set(places)
    block.add_column(amount, f"Sum of the periods ({amount})", totals)
    if "minutes_counted" in job.target.columns and "minutes_counted" not in block.roles:
        text = "How many minutes of each period were counted? The estimate expands them to the day."
        if minutes := job.ask("minutes", text, only_to_store=True):
            counted = [str(n * int(minutes) or "") for n in filled]
            block.add_column("minutes_counted", "Minutes of those periods", counted)
