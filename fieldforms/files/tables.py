"""Delimited text, read as people, Windows and spreadsheets save it, and written safely."""

import codecs
import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import DECIMAL_COMMA, as_text
from fieldforms.files.limits import check_size

SEPARATORS = ",;\t|"
HEADER_WITHIN = 30  # lines of title above it
BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    name: str
    header_line: int
    columns: list[str]
    rows: list[tuple[int, dict[str, str]]]  # with the line on which each begins
    separator: str = ","


def read_file(path: Path) -> str:
    return decode(read_bytes(path), path.name)


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise Refused([Problem(f"It cannot be read: {error.strerror}.", place=str(path))]) from None


def decode(data: bytes, name: str) -> str:
    """By its byte-order mark, else as UTF-8, else as Windows-1252. Detectors guess worse."""
    marked = [encoding for bom, encoding in BOMS if data.startswith(bom)][:1]
    if not marked and data[:200].count(0) > len(data[:200]) // 3:  # UTF-16 with no mark
        marked = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    try:
        text = data.decode(marked[0]) if marked else data.decode(errors="windows-1252")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise Refused([Problem("It is not text that can be read. Save it as UTF-8.", place=name)])
    return text.lstrip("\ufeff").rstrip("\x1a")


def _as_windows_1252(error: Any) -> tuple[str, int]:
    """Only the bytes that are not UTF-8, since a file that was pasted together can hold both."""
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def is_windows_1252(data: bytes) -> bool:
    """Whether `decode` fell back on it."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return 0 not in data[:200]
    return False


def read_table(
    text: str, name: str, known: Collection[str], numeric: Collection[str] = ()
) -> Table:
    """The rows under the first line that names the most of the `known` columns."""
    separator, header_line = _find_header(text, name, known)
    lines = (line for line in records(text, name, separator) if line[0] >= header_line)
    columns = [column_name(cell) for cell in next(lines)[1]]
    problems = [
        Problem("This column is given twice.", column, header_line, name)
        for column in dict.fromkeys(columns)
        if column and columns.count(column) > 1
    ]
    width = max(place for place, column in enumerate(columns) if column) + 1
    rows = []
    for line, cells in lines:
        cells = [unguarded(cell.strip()) for cell in cells]
        if not any(cells) or [column_name(cell) for cell in cells] == columns:
            continue
        row = dict(zip(columns, cells, strict=False))
        if any(cell for place, cell in enumerate(cells) if place >= width or not columns[place]):
            message = "A value stands under no column. Put quotes round text that has a separator."
            problems.append(Problem(message, None, line, name))
        for column in numeric:
            if DECIMAL_COMMA.match(row.get(column, "")):
                row[column] = row[column].replace(",", ".")
        row.pop("", None)
        rows.append((line, row))
    if problems:
        raise Refused(problems)
    return Table(name, header_line, [column for column in columns if column], rows, separator)


def column_name(cell: str) -> str:
    return "_".join(cell.lower().replace("-", " ").split())


def _find_header(text: str, name: str, known: Collection[str]) -> tuple[str, int]:
    best = (0, 0, ",")
    for separator in SEPARATORS:
        for line, cells in records(text, name, separator, strict=False):
            if line > HEADER_WITHIN:
                break
            score = len({column_name(cell) for cell in cells} & set(known))
            if score > best[0]:
                best = (score, line, separator)
    if not best[0]:
        message = f"No header row was found. It names the columns: {', '.join(list(known)[:6])}…"
        raise Refused([Problem(message, None, 1, name)])
    return best[2], best[1]


def records(
    text: str, name: str, separator: str, *, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line and _swallows_rows(cells, separator):
                message = (
                    f"A quotation mark opens here and is not closed until line {reader.line_num}, "
                    "so the rows between would be lost. Close it on this line, or take it out."
                )
                raise Refused([Problem(message, None, line, name)])
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            message = f"It cannot be read as CSV ({error}). Look for a quote that is not closed."
            raise Refused([Problem(message, None, line, name)]) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell has a line that begins as the cell's own row does, and is as long."""

    def shapes(texts: list[str]) -> list[str]:
        return [re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", one.strip())) for one in texts]

    for place, cell in enumerate(cells):
        for inner in (line.split(separator) for line in cell.splitlines()[1:]):
            own = shapes(cells[:place])
            alike = sum(a == b and "9" in a for a, b in zip(own, shapes(inner), strict=False))
            if len(inner) > place and (alike or len(inner) == len(cells) > 2 > place + 1):
                return True
    return False


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell


def guarded(value: object) -> str:
    """A cell that no spreadsheet takes for a formula. Reading it back undoes the guard."""
    if isinstance(value, str) and value.lstrip("'").startswith(FORMULA_STARTS):
        return f"'{value}"
    return cell_text(value)


def cell_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else as_text(value)


def csv_chunks(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """CSV text, a piece at a time."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(guarded, header))
    for row in rows:
        writer.writerow(map(guarded, row))
        if buffer.tell() > 65_536:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()
