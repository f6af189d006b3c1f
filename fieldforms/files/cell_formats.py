"""A workbook's value as the text that its number format shows."""

import datetime as dt
import re
from functools import lru_cache
from typing import Any

# Such as 0000, "K"00000 or 00-00-00.
_PADDED = re.compile(r'(?:"[^"]*"|\\.|[-0 ])+')
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*\]')
# The built-in formats that matter here, by their number in ECMA-376, section 18.8.30.
BUILT_IN = {"9": "0%", "10": "0.00%", "16": "d-mmm"}


def shown_text(value: Any, pattern: str = "") -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        if pattern and is_percent(pattern):
            return f"{value * 100:.13g}%"
        padded = pattern and pads(pattern) and value >= 0 and value % 1 == 0
        return _padded(int(value), pattern) if padded else f"{value:.15g}"
    if isinstance(value, dt.timedelta):
        return "{:.0f}:{:02.0f}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).removesuffix(" 00:00:00")


def _padded(number: int, pattern: str) -> str:
    parts = re.findall(r'"[^"]*"|\\.|.', pattern)
    digits = list(str(number).zfill(parts.count("0")))
    spare = len(digits) - parts.count("0")
    digits[: spare + 1] = ["".join(digits[: spare + 1])]
    return "".join(digits.pop(0) if part == "0" else part.strip('"').lstrip("\\") for part in parts)


@lru_cache(maxsize=256)
def pads(pattern: str) -> bool:
    return bool(_PADDED.fullmatch(pattern)) and _LITERAL.sub("", pattern).count("0") > 1


@lru_cache(maxsize=256)
def is_percent(pattern: str) -> bool:
    return "%" in _LITERAL.sub("", pattern)


@lru_cache(maxsize=256)
def hides_year(pattern: str) -> bool:
    return set(_LITERAL.sub("", pattern).lower()) & set("dmy") == {"d", "m"}
