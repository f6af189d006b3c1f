"""The notes and warnings of a calculation: those for rows that it leaves out, and their codes."""

from collections.abc import Sequence
from typing import Any

from estimation.core.messages import Level, Message, message_json, note, warning
from estimation.core.quantities import NoEstimate, listed, plural
from fieldforms.sheets.validation import Values

MOST_NAMED = 10
LEVELS: dict[str, Level] = {"warnings": "warning", "notes": "note"}


def coded(words: str, level: Level) -> Message:
    return words if isinstance(words, Message) else Message(words, "uncoded", level, None)


def no_estimate(lack: NoEstimate | str) -> Message:
    return note("no_estimate", f"No estimate: {lack}.")


def about_rows(
    rows: Sequence[Values], code: str, words: str, *, level: Level = "note"
) -> list[Message]:
    """One message of `words` with the rows' number and lines, or none if there are no rows."""
    if not rows:
        return []
    lines: list[object] = [row["line"] for row in rows[:MOST_NAMED]]
    lines += [f"{len(rows) - MOST_NAMED:,} more"] * (len(rows) > MOST_NAMED)
    text = f"{words}: {plural(len(rows), 'row')} (line{'s' * (len(rows) > 1)} {listed(lines)})."
    return [warning(code, text) if level == "warning" else note(code, text)]


def left_out(rows: Sequence[Values], why: str, *, level: Level = "note") -> list[Message]:
    return about_rows(rows, "rows_left_out", f"Left out, {why}", level=level)


def with_messages(value: Any) -> Any:
    """A plain document, with `messages` beside each of its `notes` and `warnings`."""
    if isinstance(value, list):
        return [with_messages(one) for one in value]
    if not isinstance(value, dict):
        return value
    found = {key: with_messages(one) for key, one in value.items()}
    if lists := [key for key in LEVELS if isinstance(value.get(key), list)]:
        once = dict.fromkeys(coded(words, LEVELS[key]) for key in lists for words in value[key])
        found["messages"] = list(map(message_json, once))
    return found
