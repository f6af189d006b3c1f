"""Reading a request's JSON, with or without a byte-order mark."""

import codecs
import io
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser


class SheetParser(JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read().removeprefix(codecs.BOM_UTF8)
        try:
            return super().parse(io.BytesIO(body), media_type)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None
