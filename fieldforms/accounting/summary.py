"""The accounting as the estimates document gives it."""

from dataclasses import dataclass

from estimation.core.quantities import listed, plural
from fieldforms.accounting.accounts import TALLIED, Accounts
from fieldforms.accounting.reasons import OTHER_SPECIES, OTHER_STOCK, REASONS, Reason
from fieldforms.accounting.rows import Row, grouped


@dataclass(frozen=True)
class LeftOut:
    code: str
    rows: int
    message: str


@dataclass(frozen=True)
class FormAccount:
    """How many rows a form has, how many are used, and why the rest are not."""

    form: str
    rows: int
    used: int
    left_out: list[LeftOut]


def summary_of(accounts: Accounts) -> list[FormAccount]:
    forms = []
    for form, rows in accounts.rows.items():
        left_out = grouped(rows, lambda row: row["left_out"])
        entries = [
            LeftOut(code, len(its), _why(its, reason))
            for code, reason in REASONS.items()
            if (its := left_out.get(reason))
        ]
        if rows:
            forms.append(FormAccount(form, len(rows), len(accounts.used(form)), entries))
    return forms


def held_by(rows: list[Row]) -> str:
    """`2 rows of 180 fish harvested`."""
    counted = rows[0]["form"] in ("count", "survey")
    names = {"count": "counted"} if counted else {name: name for name in TALLIED}
    totals = {words: sum(row.get(name) or 0 for row in rows) for name, words in names.items()}
    held = listed([f"{total:,} fish {words}" for words, total in totals.items() if total])
    number = plural(len(rows), "row")
    return f"{number} of {held}" if any(totals.values()) else number


def species_of(rows: list[Row]) -> str:
    return listed(sorted({row["species"] for row in rows}))


def _why(rows: list[Row], reason: Reason) -> str:
    which = f": {species_of(rows)}" * (reason in (OTHER_SPECIES, OTHER_STOCK))
    verb = "is" if len(rows) == 1 else "are"
    # The number of another stock's fish is for that stock's people.
    held = plural(len(rows), "row") if reason is OTHER_STOCK else held_by(rows)
    return f"{held} {verb} left out, as {reason.because}{which}."
