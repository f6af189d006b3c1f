"""Ages, brought to European notation, with the error codes taken out of them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from estimation.core.ages import read_age
from fieldforms.core.problems import shown
from fieldforms.core.values import parse
from fieldforms.importing.job import Block, is_blank

EUROPEAN, GILBERT_RICH = "european", "gilbert_rich"
WORDS = {EUROPEAN: "European", GILBERT_RICH: "Gilbert-Rich"}
WHOLE_AGES = {"age_european": EUROPEAN, "age": "", "age_gilbert_rich": GILBERT_RICH}
MOST_YEARS = 7  # in fresh water, or at sea
_ERRORS = "otolith inverted regenerated illegible missing resorbed".split()
ERROR_WORDS = {word: str(code) for code, word in enumerate(_ERRORS, start=1)}
_WHOLE = re.compile(r"([0-9])([.,_ -]?)([0-9])0?")
_HALF = re.compile(r"([0-9A-Za-z?_-])[.,]([0-9A-Za-z?_-])")
_CODE = re.compile(r"(?i:regenerated)|[A-Za-z]{1,10}|[A-Za-z]{1,3} ?[0-9]{1,2}")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def is_age_or_code(text: str) -> object:
    text = text.translate(_SUBSCRIPTS)
    return _WHOLE.fullmatch(text) or _HALF.fullmatch(text) or _CODE.fullmatch(text) or _half(text)


def read_ages(block: Block) -> None:
    roles = [role for role in WHOLE_AGES if not all(map(is_blank, set(block.peek(role))))]
    if roles:
        _from_one_column(block, roles[0])
    elif "age_ocean" in block.roles:
        halves: Iterable[tuple[str, str]] = zip(
            block.take("age_fresh") if "age_fresh" in block.roles else block.peek(""),
            block.take("age_ocean"),
            strict=True,
        )
        if "age_total" in block.roles and "age_fresh" not in block.roles:
            pairs = zip(block.take("age_total"), block.peek("age_ocean"), strict=True)
            halves = [(_fresh(total, ocean), ocean) for total, ocean in pairs]
        ages = [
            ".".join(h if len(h) == 1 and h.isalnum() and h.isascii() else "x" for h in pair)
            for pair in halves
        ]
        block.values["age"] = ["" if age == "x.x" else age for age in ages]
        block.job.say(
            "Ages were put together from their freshwater and ocean years. "
            "An x is a half that is missing."
        )


def _fresh(total: str, ocean: str) -> str:
    both_digits = re.fullmatch("[0-9] [0-9]", f"{total} {ocean}")
    return str(int(total) - int(ocean) - 1) if both_digits else ""


def _from_one_column(block: Block, role: str) -> None:
    texts = block.take(role)
    dates = block.values.get("date") or [None] * len(texts)
    years = [date and block.job.calendar.year_of(date) for date in dates]
    if "age_notation" in block.roles:  # the product's own files say it row by row
        column = block.job.target.columns["age"]
        block.convert(role, "age", lambda text: parse(column, text, block.job.context), "")
        return
    by_year: dict[int | None, Counter[str]] = defaultdict(Counter)
    for year, text in zip(years, texts, strict=True):
        by_year[year][text] += 1
    known: dict[tuple[int | None, str], tuple[str, str] | None] = {}
    for year, counts in by_year.items():
        notation = _notation(block, role, counts, f" in {year}" if len(by_year) > 1 else "")
        dotted = any("." in text for text in counts)
        known |= {(year, text): _read(text, notation, dotted) for text in counts}

    blank = [""] * len(texts)
    ages = block.values["age"] = list(blank)
    written = block.values["age_written"] = list(block.values.get("age_written", blank))
    errors = block.values.setdefault("age_error", list(blank))
    for place, key in enumerate(zip(years, texts, strict=True)):
        text, read = key[1], known[key]
        if read is None:
            why = f"{shown(text)} is not an age in this column's notation."
            block.doubt(place, "age", text, why, role)
            continue
        ages[place], code = read
        errors[place] = errors[place] or code
        if text != ages[place] and not is_blank(text):
            written[place] = text
    if codes := sorted({read[1] for read in known.values() if read and read[1]}):
        named = ", ".join(codes[:12])
        block.job.say(f"These in {block.quoted(role)} were taken as error codes: {named}.")


def _notation(block: Block, role: str, counts: Counter[str], when: str) -> str:
    """A year's age notation: from the option, else the header, else its values."""
    digits = {t: found for t in counts if (found := _WHOLE.fullmatch(t.translate(_SUBSCRIPTS)))}
    bare = {text: found for text, found in digits.items() if found[2] not in (".", ",")}
    notation = block.job.options.get("age_notation") or WHOLE_AGES[role]
    if not bare:  # with points, as European ages are written, unless they cannot be those
        kinds = {_only_as(int(found[1]), int(found[3])) for found in digits.values()}
        if not WHOLE_AGES[role] and (EUROPEAN in kinds or GILBERT_RICH not in kinds):
            return EUROPEAN
        bare = digits
    when = "" if notation else when
    if not notation:
        votes: Counter[str] = Counter()
        for text, found in bare.items():
            votes[_only_as(int(found[1]), int(found[3]))] += counts[text]
        if votes[EUROPEAN] > 9 * votes[GILBERT_RICH]:
            notation = EUROPEAN
        elif votes[GILBERT_RICH] > 9 * votes[EUROPEAN]:
            notation = GILBERT_RICH
    if not notation:
        text = (
            f"Ages such as {shown(min(bare))}{when} can be European or Gilbert-Rich. "
            "Which are they?"
        )
        return block.job.ask("age_notation", text) or EUROPEAN
    block.job.say(
        f"Ages{when} were read as {WORDS[notation]}. They are stored as European, and as written."
    )
    return notation


def _only_as(first: int, second: int) -> str:
    """The only notation that two digits can be in. 21, 22, 31, 32 and 33 can be either."""
    if second > first or second == 0 or first <= 1:
        return EUROPEAN
    return GILBERT_RICH if first >= 4 else ""


def _read(text: str, notation: str, among_dotted: bool) -> tuple[str, str] | None:
    """The European age and any error code, or None if it is neither."""
    if is_blank(text):
        return "", ""
    text = text.translate(_SUBSCRIPTS)
    if found := _WHOLE.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        if found[2] in (".", ",") and EUROPEAN in (notation, _only_as(first, second)):
            return (f"{first}.{second}", "") if first <= MOST_YEARS >= second else None
        age = read_age(f"{first}{second}", notation)
        return (str(age), "") if age and _only_as(first, second) in ("", notation) else None
    if found := _HALF.fullmatch(text):
        age_text = ".".join(half if half.isalnum() else "x" for half in found.groups())
        return (age_text if re.search("[0-9]", age_text) else ""), ""
    if half := _half(text):
        return half, ""
    if _CODE.fullmatch(text) or (among_dotted and re.fullmatch("[1-9]", text)):
        return "", ERROR_WORDS.get(text.lower(), text)
    return None


def _half(text: str) -> str:
    """DFO's part ages: M3 and 3M are three ocean years; 1F and S2 are one in fresh water."""
    if found := re.fullmatch(r"M([0-9])|([0-9])M", text):
        return f"x.{found[1] or found[2]}"
    if found := re.fullmatch(r"([0-9])F|S([1-9])", text):
        return f"{found[1] or int(found[2]) - 1}.x"
    return ""
