"""A short table of figures, from delimited text or a workbook."""

import csv
import io
import re
from collections.abc import Collection, Sequence

from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import DECIMAL_COMMA, Context
from fieldforms.files import workbooks
from fieldforms.files.limits import check_rows, check_size
from fieldforms.files.tables import Table, decode, read_table
from fieldforms.sheets.validation import Cleaner, Values

ONE_COMMA = re.compile("[+-]?[0-9]+,[0-9]+")
NEVER_THOUSANDS = re.compile("[+-]?(0,[0-9]+|[0-9]+,[0-9]{4,})")
THOUSANDS_POINTS = re.compile(r"[1-9][0-9]{0,2}(\.[0-9]{3})+")


def read_small_table(
    data: bytes, name: str, known: Collection[str], numeric: Collection[str] | None = None
) -> Table:
    """Every column may hold numbers, unless `numeric` says which do."""
    table = read_table(text_of(data, name), name, known)
    for column in table.columns if numeric is None else numeric:
        pointed = [(line, row[column]) for line, row in table.rows if "." in row.get(column, "")]
        ambiguous = pointed and all(THOUSANDS_POINTS.fullmatch(cell) for _, cell in pointed)
        if table.separator == ";" and ambiguous:
            line, cell = pointed[0]
            message = (
                f"The point in {cell} could mark thousands or decimals. Write the numbers with no "
                "thousands marks, or save the file with commas between its columns."
            )
            raise Refused([Problem(message, column, line, name)])
        commas = [row for _, row in table.rows if ONE_COMMA.fullmatch(row.get(column, ""))]
        settled = any(NEVER_THOUSANDS.fullmatch(row[column]) for row in commas)
        for row in commas:
            if settled or DECIMAL_COMMA.match(row[column]):
                row[column] = row[column].replace(",", ".")
    return table


def text_of(data: bytes, name: str) -> str:
    """A file's text. For a workbook, that is its first visible sheet, as CSV."""
    check_size(len(data))
    if not workbooks.is_workbook(data):
        return decode(data, name)
    text = io.StringIO()
    for sheet in workbooks.read_workbook(data, name):
        if not sheet.hidden:
            for number, row in enumerate(sheet.rows):
                check_rows(number)
                csv.writer(text).writerow(cell.replace("\0", "") for cell in row)
            break
    return text.getvalue()


def read_columns(
    data: bytes, name: str, columns: Sequence[Column], may_be_empty: Sequence[str] = ()
) -> list[Values]:
    """These columns of a table, checked, each row with its `line`. Other columns are not read.

    The columns of `may_be_empty` must be there, though their cells need not be filled.
    """
    named = {column.name: column for column in columns}
    numeric = [column.name for column in columns if column.kind in ("number", "integer")]
    table = read_small_table(data, name, named, numeric)
    problems: list[Problem] = []
    cleaner = Cleaner(named, Context(), problems, name)
    for column in columns:
        if (column.required or column.name in may_be_empty) and column.name not in table.columns:
            cleaner.note("This column is missing.", column.name, table.header_line)
    rows = [] if problems else [cleaner.clean(row, n) | {"line": n} for n, row in table.rows]
    if problems or not rows:
        raise Refused(problems or [Problem("It has no rows.", place=name)])
    return rows
