"""The outbox file that a camp sends by satellite email: JSON, gzipped where the browser can."""

import gzip
import io
import json
import zlib
from dataclasses import dataclass
from typing import Any

from fieldforms.core.problems import Refused, TooLarge

FORMAT = "escapement-outbox"
VERSION = 1
MOST_BYTES = 20 * 2**20  # unpacked
MOST_SHEETS = 2000


@dataclass(frozen=True)
class Parcel:
    stock: str
    year: int
    sheet: dict[str, Any]
    amend: Any  # the reason, if it replaces a version that the office already holds


def read_outbox(data: bytes) -> list[Parcel]:
    """Raises `Refused` if the file is not an outbox, or is not whole."""
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise TooLarge(f"An outbox file holds at most {MOST_BYTES // 2**20} MB, unpacked.")
        document = json.loads(data)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError):
        raise Refused(
            "This is not an outbox file, or it was damaged on the way. "
            "Ask the camp to send it again."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise Refused("This is not an outbox file. A camp saves one from its entry page.")
    if document.get("version") != VERSION:
        raise Refused("This outbox file is from a later release. Upgrade this server to read it.")
    entries = document.get("sheets")
    if not isinstance(entries, list) or not all(map(_is_parcel, entries)):
        raise Refused("The outbox file's list of sheets is damaged. Ask the camp to send it again.")
    if len(entries) > MOST_SHEETS:
        raise TooLarge(f"An outbox file holds at most {MOST_SHEETS:,} sheets.")
    return [Parcel(one["stock"], one["year"], one["sheet"], one.get("amend")) for one in entries]


def _is_parcel(entry: object) -> bool:
    kinds = {"stock": str, "year": int, "sheet": dict}
    return isinstance(entry, dict) and all(isinstance(entry.get(k), t) for k, t in kinds.items())
