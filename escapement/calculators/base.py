"""What every method of `calculate` shares."""

import unicodedata
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, is_dataclass
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.calculators.messages import no_estimate
from escapement.reports.blocks import Json
from estimation.core.quantities import SEED, NoEstimate
from estimation.core.sampling import EFFECTIVE_DRAWS, Convergence
from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import as_json
from fieldforms.files.small_tables import read_columns, read_small_table
from fieldforms.files.tables import read_bytes
from fieldforms.sheets.validation import Values

Options = dict[str, Any]
MOST_LINES = 60


def in_words(document: Json) -> Iterator[str]:
    """Any method's document, a line for each of its values."""
    if "warnings" in document and "notes" in document:  # some methods' notes repeat their warnings
        notes = [one for one in document["notes"] if one not in document["warnings"]]
        document = document | {"notes": notes}
    for key, value in document.items():
        if isinstance(value, list) and value and isinstance(value[0], dict | str):
            yield f"{key}:"
            yield from (f"  {_words(one)}" for one in value[:MOST_LINES])
            if len(value) > MOST_LINES:
                yield f"  and {len(value) - MOST_LINES:,} more, which --json gives"
        elif key != "method" and value not in ([], ""):
            yield f"{key}: {_words(value)}"


@dataclass(frozen=True)
class Calculator:
    help: str
    run: Callable[[Path, Options], Json]
    add_arguments: Callable[[CommandParser], object] = lambda parser: None
    describe: Callable[[Json], Iterator[str]] = in_words


def plain(value: Any) -> Any:
    """Convert results to values that JSON can hold."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {str(key): plain(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    return value if isinstance(value, float) else as_json(value)


def number(name: str, *, required: bool = True, least: float = 0, most: float = 1e12) -> Column:
    return Column(
        kind="number", name=name, label=name, required=required, minimum=least, maximum=most
    )


def count(name: str, *, required: bool = True) -> Column:
    return Column(kind="integer", name=name, label=name, required=required, minimum=0, maximum=1e9)


def words(name: str, *, required: bool = True) -> Column:
    return Column(kind="text", name=name, label=name, required=required, default="", max_length=40)


def optional(kind: Callable[..., Column], *names: str) -> list[Column]:
    """Columns that may be left out, of one kind: `number`, `count` or `words`."""
    return [kind(name, required=False) for name in names]


def day(name: str) -> Column:
    return Column(kind="date", name=name, label=name, required=True)


def fraction(text: str) -> float:
    """Parse an option whose value is between 0 and 1."""
    if not 0 < float(text) < 1:
        raise ArgumentTypeError(f"{text} is not between 0 and 1")
    return float(text)


def whole_number(text: str) -> int:
    if not 0 <= int(text) <= 1_000_000:
        raise ArgumentTypeError(f"{text} is not from 0 to 1,000,000")
    return int(text)


def add_sampling_arguments(parser: CommandParser) -> None:
    parser.add_argument("--effective-draws", type=whole_number, default=EFFECTIVE_DRAWS)
    parser.add_argument("--seed", type=whole_number, default=SEED)


def convergence_keys(found: Convergence) -> Json:
    return {
        "converged": found.converged,
        "ess": found.ess,
        "r_hat": found.r_hat,
        "divergences": found.divergences,
        "draws": found.draws,
        "notes": [one.reworded(f"The fit has not converged: {one}.") for one in found.faults],
    }


def read_rows(path: Path, *columns: Column, may_be_empty: Sequence[str] = ()) -> list[Values]:
    rows = read_columns(read_bytes(path), path.name, columns, may_be_empty)
    for place in {"river", "site", "reach"} & {column.name for column in columns}:
        _one_spelling(path, rows, place)
    return rows


def _one_spelling(path: Path, rows: Sequence[Values], column: str) -> None:
    """Two spellings of one place would be two places, whose fish are added."""
    first: dict[str, str] = {}
    for row in rows:
        name = row[column] or ""
        key = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        if first.setdefault(key, name) != name:
            message = f"“{name}” and “{first[key]}” look like one place. Write them the same way."
            raise refuse(path, message, row, column)


def each_row(rows: Sequence[Values], work: Callable[[Values], Json], main: str, *keys: str) -> Json:
    """A row that has too few data gives its `main` value as null, with the reason."""

    def result(row: Values) -> Json:
        try:
            return work(row)
        except NoEstimate as lack:
            return {main: None, "notes": [no_estimate(lack)]}

    return {"rows": [{key: row[key] for key in keys} | result(row) for row in rows]}


def columns_in(path: Path, known: Sequence[str]) -> list[str]:
    return read_small_table(read_bytes(path), path.name, known, ()).columns


def refuse(
    path: Path, message: str, row: Values | None = None, column: str | None = None
) -> Refused:
    return Refused([Problem(message, column, row["line"] if row else None, path.name)])


def once_each(path: Path, rows: Sequence[Values], *key: str) -> None:
    seen = set()
    for row in rows:
        if (values := tuple(row[name] for name in key)) in seen:
            raise refuse(path, f"{' '.join(map(str, values))} is given twice.", row, key[-1])
        seen.add(values)


def _words(value: Any) -> str:
    if isinstance(value, dict) and {"estimate", "se", "lower"} <= value.keys():
        shown = {key: _words(one) for key, one in value.items()}
        return "{estimate} (SE {se}; 95%: {lower}–{upper})".format(**shown)
    if isinstance(value, dict):
        given = (f"{key} {_words(one)}" for key, one in value.items() if one not in ("", []))
        return "; ".join(given)
    if isinstance(value, list):
        return ", ".join(map(_words, value))
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.4g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else str(value)
