"""Refusals that name the place and the cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

MOST_LISTED, MOST_ERRORS = 20, 1000  # in words, and to a program


@dataclass(frozen=True)
class Problem:
    message: str
    field: str | None = None
    row: int | None = None  # from 1: a sheet's rows, or a file's lines
    place: str = ""  # a file, or a table of settings

    def __str__(self) -> str:
        where = [self.place, f"row {self.row}" if self.row else "", self.field or ""]
        prefix = ", ".join(part for part in where if part)
        return f"{prefix}: {self.message}" if prefix else self.message


class Refused(Exception):
    """The input cannot be stored, and nothing of it was."""

    code = "invalid"
    status = 400

    def __init__(self, problems: str | Iterable[Problem], **details: Any) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        self.details = details
        lines = [str(problem) for problem in self.problems[:MOST_LISTED]]
        if len(self.problems) > MOST_LISTED:
            lines.append(f"and {len(self.problems) - MOST_LISTED:,} more.")
        super().__init__("\n".join(lines))


class Conflict(Refused):
    """The id is taken by other content."""

    code = "conflict"
    status = 409


class Stale(Conflict):
    """The edit was made on a copy that has changed since. `details` holds both versions."""

    code = "stale"


class Locked(Refused):
    code = "locked"
    status = 423


class TooLarge(Refused):
    code = "too_large"
    status = 413


def shown(value: object) -> str:
    """A value as a message quotes it: short, and safe to print."""
    text = "".join(c if c.isprintable() else "�" for c in str(value)[:41])
    return f"“{text[:40]}{'…' if len(text) > 40 else ''}”"


def unknown_name(name: str, known: Iterable[str], what: str) -> str:
    """Says that a name is not known, and offers the nearest that is."""
    known = list(known)
    near = get_close_matches(str(name).lower()[:80], known, n=1)
    remedy = f"Did you mean {near[0]}?" if near else f"Use one of: {', '.join(known) or 'none'}."
    return f"{shown(name)} is not {what}. {remedy}"
