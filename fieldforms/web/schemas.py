"""OpenAPI schemas, derived from the forms' declarations."""

from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema

from fieldforms.core.columns import Column
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FORMS
from fieldforms.sheets.records import ADDED, record_columns

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
INTEGER: Schema = {"type": "integer"}
NUMBER: Schema = {"type": "number"}
BOOLEAN: Schema = {"type": "boolean"}
UUID: Schema = {"type": "string", "format": "uuid"}
DATE: Schema = {"type": "string", "format": "date"}
MOMENT: Schema = {"type": "string", "format": "date-time"}
ANY_OBJECT: Schema = {"type": "object", "additionalProperties": True}
FORM_IN_PATH = OpenApiParameter("form", str, OpenApiParameter.PATH, enum=list(FORMS))
PAGING = [
    OpenApiParameter(
        "limit", INTEGER | {"minimum": 1}, description="Rows a page: 1,000, and at most 5,000."
    ),
    OpenApiParameter("cursor", str, description="From the page before."),
]


def object_of(required: Mapping[str, Schema], optional: Mapping[str, Schema] = {}) -> Schema:
    schema: Schema = {"type": "object", "properties": {**required, **optional}}
    return schema | ({"required": list(required)} if required else {})


def list_of(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def page_of(items: Schema) -> Schema:
    return object_of({"results": list_of(items), "next": or_null(TEXT)})


def or_null(schema: Schema) -> Schema:
    return schema | {"nullable": True}


def column_schema(column: Column) -> Schema:
    kinds = {"integer": INTEGER, "number": NUMBER, "boolean": BOOLEAN, "date": DATE}
    description = f"{column.title}. {column.help}".strip()
    schema = kinds.get(column.kind, TEXT) | {"description": description}
    if column.kind == "choice":
        schema["enum"] = list(dict.fromkeys([*column.choices, column.default]))
    if column.minimum is not None:
        schema |= {"minimum": column.minimum, "maximum": column.maximum}
    if column.max_length:
        schema["maxLength"] = column.max_length
    return or_null(schema) if column.default is None and not column.required else schema


def _properties(columns: Mapping[str, Column]) -> dict[str, Schema]:
    return {name: column_schema(column) for name, column in columns.items()}


def _sheet(form: Form) -> Schema:
    key = TEXT | {"description": "The sender's own name for the row, unique on its sheet."}
    rows = list_of(object_of({}, _properties(form.columns) | {"key": key}))
    heading = _properties(form.heading)
    needed = {name: heading.pop(name) for name, one in form.heading.items() if one.required}
    envelope = {"id": UUID, "form": TEXT | {"enum": [form.name]}, **needed, "rows": rows}
    heading["author"] = TEXT | {"description": "If given, only that user may send the sheet."}
    heading["revision"] = INTEGER | {"description": "Rises each time the sender changes the sheet."}
    return object_of(envelope, heading) | {"title": form.name, "description": form.title}


def _record(form: Form) -> Schema:
    added = {"stat_week": INTEGER, "id": UUID, "sheet": UUID, "version": INTEGER}
    added |= {"extra": or_null(ANY_OBJECT), "as_written": or_null(ANY_OBJECT)}
    added = {name: schema | {"description": ADDED[name]} for name, schema in added.items()}
    known = _properties(form.heading | form.columns) | added
    return object_of({name: known[name] for name in record_columns(form)}) | {"title": form.name}


SHEET: Schema = {"oneOf": [_sheet(form) for form in FORMS.values()]}
RECORD: Schema = {"anyOf": [_record(form) for form in FORMS.values()]}
RECEIPT = object_of(
    {"id": UUID, "form": TEXT, "rows": INTEGER, "version": INTEGER, "received_at": MOMENT}
)
_PROBLEM = object_of({"row": or_null(INTEGER), "field": or_null(TEXT), "message": TEXT})
ERROR = object_of({"detail": TEXT}, {"code": TEXT, "errors": list_of(_PROBLEM)})
_CAUSES = {
    400: "The content is wrong, and nothing was stored. Rows count from 1.",
    401: "No token, or one that is not valid.",
    403: "Your role for this stock does not allow it.",
    404: "There is no such thing.",
    409: "What is stored is not what the request supposes.",
    413: "The request is too large.",
    423: "The season is locked.",
}


def refusals(*more: int) -> dict[int, OpenApiResponse]:
    return {status: OpenApiResponse(ERROR, _CAUSES[status]) for status in (401, 403, 404, *more)}


def reads(name: str, answer: Schema, *refused: int, **more: Any) -> Any:
    """Declares a GET operation. `refused` are its error statuses beyond 401, 403 and 404."""
    return extend_schema(operation_id=name, responses={200: answer, **refusals(*refused)}, **more)


def writes(name: str, body: Schema, answers: Mapping[int, Any], **more: Any) -> Any:
    """Declares an operation that takes a JSON body, with its successful answers by status."""
    responses = {**answers, **refusals(400, 409, 413, 423)}
    request = {"application/json": body}
    return extend_schema(operation_id=name, request=request, responses=responses, **more)
