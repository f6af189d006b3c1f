"""Excel workbooks as text, with the leading zeros and error cells that a person sees in them."""

import datetime as dt
import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fieldforms.core.problems import Problem, Refused, TooLarge
from fieldforms.files import limits
from fieldforms.files.tables import HEADER_WITHIN

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
CHUNK = 2**22
MOST_PART_BYTES = 2**25  # of the styles and the list of sheets
_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})([0-9]{1,8})"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<(?:\w+:)?c\s([^>]*\bt="e"[^>]*)>.{0,2000}?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_PLACE = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,8})"')
# Such as 0000, "K"00000 or 00-00-00.
_PADDED = re.compile(r'(?:"[^"]*"|\\.|[-0 ])+')

Place = tuple[int, int]


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool
    rows: Iterable[list[str]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def read_workbook(data: bytes, name: str) -> Iterator[Worksheet]:
    try:
        yield from _xlsx(data) if data.startswith(ZIP) else _xls(data)
    except (Refused, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # the libraries raise many kinds, a Rust panic among them
        message = "It cannot be read as a workbook. Take off any password, and save it as .xlsx."
        raise Refused([Problem(message, place=name)]) from error


def _text(value: Any, pattern: str = "") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        pads = pattern and value >= 0 and value % 1 == 0
        return _padded(int(value), pattern) if pads else f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        return "{:.0f}:{:02.0f}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).removesuffix(" 00:00:00")


def _padded(number: int, pattern: str) -> str:
    parts = re.findall(r'"[^"]*"|\\.|.', pattern)
    digits = list(str(number).zfill(parts.count("0")))
    spare = len(digits) - parts.count("0")
    digits[: spare + 1] = ["".join(digits[: spare + 1])]
    return "".join(digits.pop(0) if part == "0" else part.strip('"').lstrip("\\") for part in parts)


def _pads(pattern: str) -> bool:
    return bool(_PADDED.fullmatch(pattern)) and re.sub(r'"[^"]*"|\\.', "", pattern).count("0") > 1


def _xls(data: bytes) -> Iterator[Worksheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {
        key: one.format_str for key, one in book.format_map.items() if _pads(one.format_str or "")
    }

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _text(moment.time() if cell.value < 1 else moment)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _text(bool(cell.value))
        return _text(cell.value, formats.get(book.xf_list[cell.xf_index].format_key, ""))

    for sheet in book.sheets():
        rows = [list(map(text, sheet.row(place))) for place in range(sheet.nrows)]
        yield Worksheet(sheet.name, sheet.visibility != 0, rows)


def _xlsx(data: bytes) -> Iterator[Worksheet]:
    """calamine reads the values. It gives no formats or errors, and would allocate any size."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
        raise TooLarge(f"A workbook unpacks to at most {limits.MOST_UNPACKED_BYTES // 2**20} MB.")
    if archive.testzip():  # a part that is longer than it says fails its checksum
        raise zipfile.BadZipFile
    styles, paths = _padding_styles(archive), _sheet_paths(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            patterns, errors = _scan(archive, paths[about.name], styles)
            rows = _rows(book.get_sheet_by_name(about.name), patterns, errors)
            yield Worksheet(about.name, about.visible != SheetVisibleEnum.Visible, rows)


def _rows(sheet: Any, patterns: dict[Place, str], errors: dict[Place, str]) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    marked = {row for row, _ in [*patterns, *errors]}
    # calamine gives every row from the first, but columns only from the first that is used.
    for row, values in enumerate(sheet.iter_rows()):
        cells = [""] * sheet.start[1] + values
        if row in marked:
            yield [
                errors.get((row, n)) or _text(v, patterns.get((row, n), ""))
                for n, v in enumerate(cells)
            ]
        else:
            yield list(map(_text, cells))


def _scan(
    archive: zipfile.ZipFile, path: str, styles: dict[bytes, str]
) -> tuple[dict[Place, str], dict[Place, str]]:
    """Checks a sheet's extent, and finds its cells that have a padding format or an error."""
    patterns, errors, width, height, filled = {}, {}, 0, 0, 0
    styled = re.compile(rb'<(?:\w+:)?c(\s[^>]*?\bs="(%s)"[^>]*)(?<!/)>' % b"|".join(styles))
    for text in _whole_rows(archive, path):
        if places := _CELL.findall(text):
            width = max(width, *(_column(letters) + 1 for letters in {one[0] for one in places}))
            rows = {int(number) for number in {one[1] for one in places}}
            height, filled = max(height, *rows), filled + len(rows)
            limits.check_rows(filled - HEADER_WITHIN)
            limits.check_cells(height, width)
        for attributes, style in styled.findall(text) if styles else ():
            patterns[_place(attributes)] = styles[style]
        for attributes, error in _ERROR.findall(text) if b't="e"' in text else ():
            errors[_place(attributes)] = error.decode()
    return patterns, errors


def _whole_rows(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(path) as part:
        while chunk := part.read(CHUNK):
            whole, end, rest = (rest + chunk).rpartition(b"row>")
            yield whole + end
    yield rest


def _place(attributes: bytes) -> Place:
    found = _PLACE.search(attributes)
    return (int(found[2]) - 1, _column(found[1])) if found else (-1, -1)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _xml(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    if archive.getinfo(path).file_size > MOST_PART_BYTES:
        raise TooLarge("The workbook's styles are too large. Copy its data to a new workbook.")
    return ElementTree.fromstring(archive.read(path))


def _padding_styles(archive: zipfile.ZipFile) -> dict[bytes, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _xml(archive, "xl/styles.xml")
    codes = {
        one.get("numFmtId"): one.get("formatCode", "") for one in styles.findall("{*}numFmts/*")
    }
    used = (codes.get(one.get("numFmtId"), "") for one in styles.findall("{*}cellXfs/*"))
    return {str(number).encode(): code for number, code in enumerate(used) if _pads(code)}


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    targets = {
        one.get("Id"): posixpath.join("/xl", one.get("Target", "")).lstrip("/")
        for one in _xml(archive, "xl/_rels/workbook.xml.rels")
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in _xml(archive, "xl/workbook.xml").findall("{*}sheets/*")
        for key, value in sheet.items()
        if key.endswith("}id")
    }
