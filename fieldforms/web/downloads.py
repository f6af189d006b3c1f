"""Tables as CSV and Excel files."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import IO, Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from fieldforms.files.excel import write_table
from fieldforms.files.tables import csv_chunks
from fieldforms.models import Season

Table = tuple[Sequence[str], Iterable[Iterable[object]]]
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def of_records(names: Iterable[str], records: Iterable[Mapping[str, Any]]) -> Table:
    header = list(names)
    return header, ([record.get(name) for name in header] for record in records)


def download(
    request: HttpRequest, season: Season, tables: Mapping[str, Callable[[], Table]]
) -> HttpResponseBase:
    asked = request.GET["download"]
    name, _, kind = asked.rpartition(".")
    if name not in tables or kind not in ("csv", "xlsx"):
        raise Http404("This page has no such table.")
    return as_file(season, asked, tables[name]())


def as_file(season: Season, name: str, table: Table) -> HttpResponseBase:
    """CSV is streamed, and a workbook is built on disk."""
    if name.endswith(".xlsx"):
        return written(season, name, lambda file: write_table(file, *table), XLSX)
    return text_file(season, name, csv_chunks(*table))


def text_file(season: Season, name: str, pieces: Iterable[str]) -> HttpResponseBase:
    headers = {"Content-Disposition": content_disposition_header(True, _named(season, name))}
    return StreamingHttpResponse(pieces, content_type="text/csv; charset=utf-8", headers=headers)


def written(
    season: Season, name: str, write: Callable[[IO[bytes]], object], kind: str
) -> HttpResponseBase:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write(file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=_named(season, name), content_type=kind)


def _named(season: Season, name: str) -> str:
    simulated = "-simulated" * (season.simulated and "simulated" not in season.stock.code)
    return f"{season.stock.code}{simulated}-{season.year}-{name}"
