"""Sending a report as a file, and its tables as downloads."""

from collections.abc import Callable, Sequence
from functools import partial

from django.http import Http404, HttpResponseBase

from escapement.reports.blocks import Json, flat, tables_of
from escapement.reports.workbook import write_workbook
from fieldforms.models import Season
from fieldforms.web.downloads import XLSX, Table, written


def report_file(
    season: Season, name: str, kind: str, title: str, about: str, sections: Sequence[Json]
) -> HttpResponseBase:
    if kind not in ("pdf", "xlsx"):
        raise Http404("A report comes as pdf or xlsx.")
    from escapement.reports.pdf import write_pdf  # reportlab is loaded only where it is used

    write, media = (write_pdf, "application/pdf") if kind == "pdf" else (write_workbook, XLSX)
    return written(
        season, f"{name}.{kind}", lambda file: write(file, title, about, sections), media
    )


def downloads_of(sections: Sequence[Json]) -> dict[str, Callable[[], Table]]:
    return {block["name"]: partial(flat, block) for block in tables_of(sections)}


def records_of(sections: Sequence[Json]) -> Json:
    """Each table by its name, as a list of objects."""
    return {
        block["name"]: [dict(zip(flat(block)[0], row, strict=True)) for row in block["rows"]]
        for block in tables_of(sections)
    }
