"""Reading rows, as pages of JSON or as one file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.forms.base import Form
from fieldforms.seasons.selectors import rows_read_by
from fieldforms.sheets.records import Record, as_records, record_columns, stored_values
from fieldforms.sheets.selectors import form_in_path
from fieldforms.sheets.validation import Values, context_of
from fieldforms.web import schemas, tables
from fieldforms.web.api import SeasonView
from fieldforms.web.downloads import as_file

# Each filter's kind, description and ORM lookup. Size class is derived, so it has no lookup.
FILTERS: dict[str, tuple[Any, str, str]] = {
    "site": ("site", "A site's code.", "sheet__site__code"),
    "date": ("date", "One day.", "date"),
    "date_from": ("date", "This day and later.", "date__gte"),
    "date_to": ("date", "This day and earlier.", "date__lte"),
    "species": ("species", "Such as chinook.", "species"),
    "size_class": ("size_class", "By today's bounds.", ""),
}
COLUMNS = {name: Column(kind=kind, label=name, name=name) for name, (kind, _, _) in FILTERS.items()}
CHUNK = 2000


class RecordsView(SeasonView):
    renderer_classes = tables.RENDERERS

    @extend_schema(
        operation_id="list_records",
        summary="A form's rows",
        parameters=[
            schemas.FORM_IN_PATH,
            *(
                OpenApiParameter(name, schemas.DATE if kind == "date" else str, description=words)
                for name, (kind, words, _) in FILTERS.items()
            ),
            *schemas.PAGING,
        ],
        responses=tables.or_as_a_table(schemas.page_of(schemas.RECORD)),
    )
    def get(self, request: Request, form: str, **_: Any) -> HttpResponseBase:
        """Rows that are not void, oldest first.

        CSV and Excel have one header line and every row.
        """
        paper = form_in_path(form)
        context = context_of(self.season, [site.code for site in self.season.field.sites.all()])
        asked = tables.read_query(request, COLUMNS, replace(context, calendar=None))
        if asked["size_class"] and "size_class" not in paper.columns:
            raise Refused([Problem(f"The form {form} has no size class.", "size_class")])
        rows = self._rows(paper, asked, *tables.read_cursor(request, 1))
        kind = request.accepted_renderer.format
        if kind == "json":
            return self.unless_unchanged(lambda: self._page(rows, asked["limit"]))
        table = record_columns(paper), (record.values() for _, record in rows)
        return self.unless_unchanged(lambda: as_file(self.season, f"{form}.{kind}", table))

    def _rows(self, form: Form, asked: Values, after: int) -> Iterator[tuple[int, Record]]:
        """Read a piece at a time, so that a slow download holds no query open."""
        lookups = {by: asked[name] for name, (_, _, by) in FILTERS.items() if by and asked[name]}
        rows = stored_values(form, rows_read_by(self.season, form).filter(**lookups).order_by("pk"))
        while piece := list(rows.filter(pk__gt=after)[:CHUNK]):
            for row, record in zip(piece, as_records(self.season, form, piece), strict=True):
                if asked["size_class"] in (None, record.get("size_class")):
                    yield row["id"], record
            after = piece[-1]["id"]

    def _page(self, rows: Iterator[tuple[int, Record]], limit: int) -> Response:
        page = list(islice(rows, limit + 1))
        following = None
        if len(page) > limit:
            url = self.request.build_absolute_uri()
            following = replace_query_param(url, "cursor", page[limit - 1][0])
        return Response({"results": [record for _, record in page[:limit]], "next": following})
