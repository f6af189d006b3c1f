"""What the routes that give tables share: their formats, and reading their query."""

from collections.abc import Mapping
from typing import Any

from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request

from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.core.values import Context
from fieldforms.sheets.validation import Cleaner, Values
from fieldforms.web.downloads import XLSX
from fieldforms.web.pages import is_small_number
from fieldforms.web.schemas import TEXT, Schema, refusals

PAGE, LARGEST_PAGE = 1000, 5000
LIMIT = Column(kind="integer", label="Limit", name="limit", minimum=1, maximum=1e15)


class CsvRenderer(BaseRenderer):
    """Lets `?format=csv` be asked for. The view makes the file itself."""

    media_type = "text/csv"
    format = "csv"

    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        return b""


class ExcelRenderer(CsvRenderer):
    media_type = XLSX
    format = "xlsx"


RENDERERS: list[type[BaseRenderer]] = [JSONRenderer, CsvRenderer, ExcelRenderer]


def or_as_a_table(schema: Schema) -> dict[Any, Any]:
    return {
        (200, "application/json"): schema,
        (200, "text/csv"): TEXT,
        (200, XLSX): TEXT | {"format": "binary"},
        **{(status, "application/json"): one for status, one in refusals(400).items()},
    }


def read_query(request: Request, columns: Mapping[str, Column], context: Context) -> Values:
    """The query's filters and `limit`. A misspelt filter is refused, lest it give wrong rows."""
    problems: list[Problem] = []
    cleaner = Cleaner({**columns, "limit": LIMIT}, context, problems)
    cleaner.refuse_others(request.query_params.keys() - {"format", "cursor"}, "a filter")
    for name, given in request.query_params.lists():
        if len(given) > 1:
            cleaner.note("Give this once.", name[:40])
    values = cleaner.clean(request.query_params.dict())
    if problems:
        raise Refused(problems)
    return values | {"limit": min(values["limit"] or PAGE, LARGEST_PAGE)}


def read_cursor(request: Request, parts: int) -> list[int]:
    """The numbers of the `cursor` parameter, or zeros if none is given."""
    numbers = (request.query_params.get("cursor") or ".".join("0" * parts)).split(".")
    if len(numbers) != parts or not all(map(is_small_number, numbers)):
        raise Refused([Problem("Give a cursor that this route gave you, or none.", "cursor")])
    return list(map(int, numbers))
