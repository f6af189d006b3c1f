"""The OpenAPI schema of a document that is declared as dataclasses."""

import datetime as dt
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from fieldforms.web import schemas as s

SCHEMAS = {bool: s.BOOLEAN, int: s.INTEGER, float: s.NUMBER, str: s.TEXT, dt.date: s.DATE}


def schema_of(kind: Any) -> s.Schema:
    """A field that has a default is optional, and `Annotated` gives a description."""
    origin, parts = get_origin(kind), get_args(kind)
    if is_dataclass(kind):
        return s.object_of(
            {one.name: schema_of(one.type) for one in fields(kind) if one.default is MISSING},
            {one.name: schema_of(one.type) for one in fields(kind) if one.default is not MISSING},
        )
    if origin is Annotated:
        return schema_of(parts[0]) | {"description": parts[1]}
    if origin in (Union, UnionType):
        return s.or_null(schema_of(next(part for part in parts if part is not NoneType)))
    if origin is Literal:
        return s.TEXT | {"enum": list(parts)}
    if origin is dict:
        return {"type": "object", "additionalProperties": schema_of(parts[1])}
    return s.list_of(schema_of(parts[0])) if origin else SCHEMAS[kind]
