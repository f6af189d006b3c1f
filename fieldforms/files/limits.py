"""How large a file may be."""

from fieldforms.core.problems import TooLarge

MOST_BYTES = 50 * 2**20
MOST_ROWS = 500_000
MOST_UNPACKED_BYTES = 500 * 2**20  # of a workbook
MOST_CELLS = 25_000_000  # of a table's rectangle, empty ones included


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TooLarge(f"A file holds at most {MOST_BYTES // 2**20} MB. Split it by year or site.")


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise TooLarge(f"A file holds at most {MOST_ROWS:,} rows. Split it by year or site.")


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise TooLarge(
            f"A table spans at most {MOST_CELLS:,} cells, and this one has {rows:,} rows of "
            f"{columns:,} columns. Look for a stray value far below or to the right."
        )
