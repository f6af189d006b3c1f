"""Writing Excel workbooks, in which text is always text."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from typing import IO, Any

import xlsxwriter

from fieldforms.core.values import Context
from fieldforms.files.export import DICTIONARY_HEADER, form_dictionary
from fieldforms.files.tables import cell_text
from fieldforms.forms.base import Form

OPTIONS = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
MOST_ROWS = 1_048_575  # of one worksheet, under its header
TEMPLATE_ROWS = 5000
DATE_FORMAT = {"num_format": "yyyy-mm-dd"}
EXCEL_DATE = re.compile(r"(19[1-9]|2[0-9]{2})[0-9]-[0-9]{2}-[0-9]{2}")
DATES = {"date", "through", "marked_on", "sampled_on", "first_day", "last_day"}


def write_table(file: IO[bytes], header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with xlsxwriter.Workbook(file, OPTIONS) as book:
        _fill(book, header, rows)


def write_template(file: IO[bytes], form: Form, context: Context) -> None:
    """A blank form, whose text columns keep their leading zeros, and a sheet that explains it."""
    known = form.heading | form.columns
    site = [] if form.is_timing else ["site"]
    names = dict.fromkeys([*site, "date", *form.on_paper, *form.heading_only, "species"])
    columns = [known[n] for n in names if n != "fished" and (n != "site" or not form.is_timing)]
    with xlsxwriter.Workbook(file, OPTIONS) as book:
        sheet = _begin(book, form.name, [column.name for column in columns])
        text, date = book.add_format({"num_format": "@"}), book.add_format(DATE_FORMAT)
        for place, column in enumerate(columns):
            style = date if column.kind == "date" else None if column.minimum is not None else text
            sheet.set_column(place, place, max(12, len(column.name) + 2), style)
            rule: dict[str, Any] = {"validate": "any"}
            choices = list(context.choices(column))
            listable = not any(re.search('^=|[,"]', one) for one in choices)
            if choices and listable and len(",".join(choices)) < 255:
                rule = {"validate": "list", "source": choices}
            elif column.minimum is not None:
                rule = {"validate": "decimal", "criteria": "between"}
                rule |= {"minimum": column.minimum, "maximum": column.maximum}
            rule["input_message"] = f"{column.title}. {column.help}"[:255]
            sheet.data_validation(1, place, TEMPLATE_ROWS, place, rule)
        about = (entry for entry in form_dictionary(form, context) if entry[0] in names)
        _fill(book, DICTIONARY_HEADER[1:], about, "About the columns")


def _begin(book: Any, name: str | None, header: Sequence[str]) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True})
    sheet.freeze_panes(1, 0)
    for place, title in enumerate(header):
        sheet.set_column(place, place, max(12, min(30, len(title) + 2)))
        sheet.write_string(0, place, title, bold)
    return sheet


def _fill(
    book: Any, header: Sequence[str], rows: Iterable[Iterable[object]], name: str | None = None
) -> None:
    sheet, date = _begin(book, name, header), book.add_format(DATE_FORMAT)
    for number, row in enumerate(rows):
        if number and not number % MOST_ROWS:
            sheet = _begin(book, None, header)
        line = number % MOST_ROWS + 1
        for place, value in enumerate(row):
            text = cell_text(value)
            if type(value) in (int, float):
                sheet.write_number(line, place, value)
            elif header[place] in DATES and EXCEL_DATE.fullmatch(text):
                sheet.write_datetime(line, place, dt.date.fromisoformat(text), date)
            elif text:
                sheet.write_string(line, place, text)
