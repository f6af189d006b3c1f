"""Excel workbooks as text, with the leading zeros and error cells that a person sees in them."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fieldforms.core.problems import Problem, Refused, TooLarge
from fieldforms.files import limits
from fieldforms.files.cell_formats import BUILT_IN, hides_year, is_percent, pads, shown_text
from fieldforms.files.tables import HEADER_WITHIN

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
CHUNK = 2**22
MOST_PART_BYTES = 2**25  # of the styles and the list of sheets
_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})([0-9]{1,8})"[^>]*(?<!/)>')
_ERROR = re.compile(rb'<(?:\w+:)?c\s([^>]*\bt="e"[^>]*)>.{0,2000}?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_PLACE = re.compile(rb'\br="([A-Z]{1,3})([0-9]{1,8})"')
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\s([^>]*)><(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)(?:<(?:\w+:)?v>([^<]*))?"
)
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)(\s[^>]*\bhidden="(?:1|true)"[^>]*)>')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]{1,3})([0-9]{1,8}):[A-Z]+([0-9]{1,8})"')
NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved before it was worked out

Place = tuple[int, int]


@dataclass(frozen=True)
class Look:
    """What a person sees of a sheet besides its values. Rows count from 1, and columns from 0."""

    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first and last row
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    yearless: set[str] = field(default_factory=set)  # dates that hide their year, once rows is read


@dataclass(frozen=True)
class Worksheet:
    name: str
    hidden: bool
    rows: Iterable[list[str]]
    look: Look = field(default_factory=Look)


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def read_workbook(data: bytes, name: str, *, percents: bool = False) -> Iterator[Worksheet]:
    """A cell that shows 80% is `80%` with `percents`, and otherwise `0.8`."""

    def matters(code: str) -> bool:
        return pads(code) or hides_year(code) or (percents and is_percent(code))

    try:
        yield from (_xlsx if data.startswith(ZIP) else _xls)(data, matters)
    except (Refused, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # the libraries raise many kinds, a Rust panic among them
        message = "It cannot be read as a workbook. Take off any password, and save it as .xlsx."
        raise Refused([Problem(message, place=name)]) from error


def _text(value: Any, pattern: str, look: Look) -> str:
    text = shown_text(value, pattern)
    if pattern and hides_year(pattern) and not isinstance(value, str):
        look.yearless.add(text)
    return text


def _xls(data: bytes, matters: Callable[[str], bool]) -> Iterator[Worksheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: one.format_str or "" for key, one in book.format_map.items()}
    formats = {key: code for key, code in codes.items() if matters(code)}

    def text(cell: Any, look: Look) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            value = moment.time() if value < 1 else moment
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        return _text(value, formats.get(book.xf_list[cell.xf_index].format_key, ""), look)

    for sheet in book.sheets():
        look = Look(
            [(column, first + 1, last) for first, last, column, _ in sheet.merged_cells],
            {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden},
            [range(n, n + 1) for n, about in sheet.colinfo_map.items() if about.hidden],
        )
        rows = [[text(cell, look) for cell in sheet.row(place)] for place in range(sheet.nrows)]
        yield Worksheet(sheet.name, sheet.visibility != 0, rows, look)


def _xlsx(data: bytes, matters: Callable[[str], bool]) -> Iterator[Worksheet]:
    """calamine reads the values. It gives no formats or errors, and would allocate any size."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
        raise TooLarge(f"A workbook unpacks to at most {limits.MOST_UNPACKED_BYTES // 2**20} MB.")
    if archive.testzip():  # a part that is longer than it says fails its checksum
        raise zipfile.BadZipFile
    styles = {number: code for number, code in _styles(archive).items() if matters(code)}
    paths = _sheet_paths(archive)
    # Some libraries write 0 as every formula's result, and ask Excel to work them out on opening.
    zeros_stand_in = any(
        one.get("fullCalcOnLoad") in ("1", "true")
        for one in _xml(archive, "xl/workbook.xml").findall("{*}calcPr")
    )
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            look = Look()
            patterns, errors = _scan(archive, paths[about.name], styles, look, zeros_stand_in)
            rows = _rows(book.get_sheet_by_name(about.name), patterns, errors, look)
            yield Worksheet(about.name, about.visible != SheetVisibleEnum.Visible, rows, look)


def _rows(
    sheet: Any, patterns: dict[Place, str], errors: dict[Place, str], look: Look
) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    widths = {row: column + 1 for row, column in sorted(errors)}
    marked = {row for row, _ in patterns} | widths.keys()
    # calamine gives every row from the first, but columns only from the first that is used.
    for row, values in enumerate(sheet.iter_rows()):
        cells = [""] * sheet.start[1] + values
        if row in marked:
            cells += [""] * (widths.get(row, 0) - len(cells))
            yield [
                errors.get((row, n)) or _text(v, patterns.get((row, n), ""), look)
                for n, v in enumerate(cells)
            ]
        else:
            yield list(map(shown_text, cells))


def _scan(
    archive: zipfile.ZipFile, path: str, styles: dict[bytes, str], look: Look, zeros_stand_in: bool
) -> tuple[dict[Place, str], dict[Place, str]]:
    """Checks a sheet's extent, fills `look`, and finds cells with one of `styles` or an error."""
    patterns, errors, width, height, filled = {}, {}, 0, 0, 0
    zeros: list[Place] = []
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
        for attributes, result in _FORMULA.findall(text) if b"f>" in text else ():
            if not result and b't="str"' not in attributes:
                errors[_place(attributes)] = NO_RESULT
            elif result == b"0" and zeros_stand_in:
                zeros.append(_place(attributes))
            else:
                zeros_stand_in = False
        _note_look(text, look)
    return patterns, errors | dict.fromkeys(zeros if zeros_stand_in else (), NO_RESULT)


def _note_look(text: bytes, look: Look) -> None:
    for letters, first, last in _MERGED.findall(text) if b"mergeCell" in text else ():
        look.merged.append((_column(letters), int(first), int(last)))
    hides = b'hidden="1"' in text or b'hidden="true"' in text
    for kind, attributes in _HIDDEN.findall(text) if hides else ():
        given = {key: int(n) for key, n in re.findall(rb'\s(r|min|max)="([0-9]{1,8})"', attributes)}
        if kind == b"row":
            look.hidden_rows.add(given.get(b"r", 0))
        else:
            look.hidden_columns.append(range(given.get(b"min", 1) - 1, given.get(b"max", 0)))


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


def _styles(archive: zipfile.ZipFile) -> dict[bytes, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _xml(archive, "xl/styles.xml")
    codes = BUILT_IN | {
        one.get("numFmtId", ""): one.get("formatCode", "") for one in styles.findall("{*}numFmts/*")
    }
    used = (codes.get(one.get("numFmtId", ""), "") for one in styles.findall("{*}cellXfs/*"))
    return {str(number).encode(): code for number, code in enumerate(used)}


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
