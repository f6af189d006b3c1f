"""The RMIS files: read by column name, and written in the layout of version 5.0 downloads."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.core.values import DECIMAL_COMMA, read_number
from fieldforms.files.limits import check_rows
from fieldforms.files.tables import FORMULA_STARTS, decode, read_table
from fieldforms.importing.cells.dates import iso_dates

Record = dict[str, str]
WRITTEN_VERSION = "5.0"
_START = "record_code format_version submission_date reporting_agency"


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    codes: str
    key: tuple[str, ...]  # the last is the column that tells the kind
    checked: tuple[str, ...]  # the versions that reading was tried on
    layout: str = ""  # where it is written


RECOVERIES = Kind(
    "recoveries",
    "Recoveries",
    "R",
    ("reporting_agency", "run_year", "recovery_id"),
    ("4.1", "5.0"),
    f"""{_START} sampling_agency recovery_id species run_year recovery_date recovery_date_type
    period_type period fishery gear adclip_selective_fishery estimation_level
    recovery_location_code sampling_site recorded_mark sex weight weight_code weight_type length
    length_code length_type detection_method tag_status unresolved_reason tag_code tag_type
    sequential_number sequential_column_number sequential_row_number catch_sample_id sample_type
    sampled_maturity sampled_run sampled_length_range sampled_sex sampled_mark
    number_cwt_estimated""",
)
RELEASES = Kind(
    "releases",
    "Releases",
    "TN",
    ("tag_code_or_release_id",),
    ("5.0",),
    f"""{_START} release_agency tag_code_or_release_id tag_type first_sequential_number
    last_sequential_number related_group_type related_group_id species run brood_year
    first_release_date last_release_date release_location_code hatchery_location_code
    stock_location_code release_stage broodstock_origin_type rearing_type study_type
    release_strategy avg_weight avg_length study_integrity cwt_1st_mark cwt_1st_mark_count
    cwt_2nd_mark cwt_2nd_mark_count non_cwt_1st_mark non_cwt_1st_mark_count non_cwt_2nd_mark
    non_cwt_2nd_mark_count counting_method tag_loss_rate tag_loss_days tag_loss_sample_size
    tag_reused comments""",
)
CATCH_SAMPLE = Kind(
    "catch_sample",
    "Catch and sample",
    "S",
    ("reporting_agency", "catch_year", "catch_sample_id"),
    ("4.1",),
)
LOCATIONS = Kind("locations", "Locations", "L", ("location_type", "location_code"), ("4.1",))
KINDS = {kind.name: kind for kind in (RECOVERIES, RELEASES, CATCH_SAMPLE, LOCATIONS)}

RENAMED = dict.fromkeys(("estimated_number", "number_estimated"), "number_cwt_estimated")
# Codes whose leading zeros R and Excel drop, with their widths.
WIDTHS = dict.fromkeys(("period", "first_period", "last_period"), 2)
WIDTHS |= dict.fromkeys(("tag_code", "tag_code_or_release_id"), 6)
_NUMERIC = re.compile(r"length|weight|avg_\w+|number_\w+|\w+_count|mr_\w+|\w+_rate|\w+_year")


@dataclass(frozen=True)
class RmisFile:
    kind: Kind
    versions: list[str]
    columns: list[str]
    rows: list[Record]
    warnings: list[str]


def read_rmis(data: bytes, name: str) -> RmisFile:
    """Values stay text. Columns that a download appends are kept."""
    known = {*_START.split(), *(column for kind in KINDS.values() for column in kind.key)}
    table = read_table(decode(data, name), name, known)
    check_rows(len(table.rows))
    kind = next((one for one in KINDS.values() if one.key[-1] in table.columns), None)
    needed = "record_code", "format_version", *(kind.key if kind else ())
    missing = [f"the column {column}" for column in needed if column not in table.columns]
    if kind is None or missing:
        lacks = missing[0] if missing else "a column that names its records, such as recovery_id"
        message = f"It is not an RMIS file: it lacks {lacks}."
        raise Refused([Problem(message, None, table.header_line, name)])

    dated = [column for column in table.columns if column.endswith("_date")]
    respelt = iso_dates(
        {row.get(c, "") for _, row in table.rows for c in dated if not row.get(c, "").isdigit()}
    )
    problems: list[Problem] = []
    rows, keys, padded = [], set(), set()
    for line, written in table.rows:
        row = {}
        for column in table.columns:
            text = "" if (text := written.get(column, "")).upper() in ("NA", "N/A") else text
            row[RENAMED.get(column, column)] = value = _corrected(
                column, respelt.get(text, text).replace("-", "") if column in dated else text
            )
            padded |= {column} if value != text and value.endswith(text) else set()
            if fault := _fault(kind, column, value):
                problems.append(Problem(fault, column, line, name))
        if (key := key_of(kind, row)) in keys:
            column = kind.key[-1]
            problems.append(Problem(f"{shown(row[column])} is given twice.", column, line, name))
        keys.add(key)
        rows.append(row)
    if problems or not rows:
        raise Refused(problems or [Problem("It has no records.", place=name)])

    versions = sorted({row["format_version"] for row in rows})
    warnings = [
        f"Leading zeros that had been dropped were put back in {column}."
        for column in sorted(padded)
    ]
    warnings += [
        f"Version {shown(one)} of {kind.title.lower()} has not been checked. "
        "It was read by its column names."
        for one in versions
        if one not in kind.checked
    ]
    return RmisFile(kind, versions, list(rows[0]), rows, warnings)


def key_of(kind: Kind, row: Mapping[str, str]) -> str:
    """A space in a location code of version 4.1 is a caret in 5.0."""
    return "/".join(row[name] for name in kind.key).replace(" ", "^")


def _corrected(column: str, text: str) -> str:
    if DECIMAL_COMMA.match(text) and (column == "format_version" or _NUMERIC.fullmatch(column)):
        return text.replace(",", ".")
    text = text.removesuffix(".0") if column != "format_version" and text[:-2].isdigit() else text
    if not (text.isascii() and text.isdigit()):
        return text
    if column == "format_version":
        return f"{text}.0"
    width = 4 if column.endswith("_mark") else WIDTHS.get(column, 0)
    return text.zfill(10 if width == 6 and len(text) > 6 else width)


def _fault(kind: Kind, column: str, text: str) -> str:
    if column == "record_code" and (len(text) != 1 or text.upper() not in kind.codes):
        codes = " or ".join(kind.codes)
        return f"{shown(text)} is not a record of {kind.title.lower()}, which is {codes}."
    if not text:
        return "This is needed." if column in kind.key else ""
    if len(text) > (20 if column in kind.key or column == "tag_code" else 2000):
        return f"{shown(text)} is too long."
    if column.endswith("_date") and not _is_date(text):
        return f"{shown(text)} is not a date. Write it as YYYYMMDD, YYYYMM or YYYY."
    if _NUMERIC.fullmatch(column) and read_number(text) is None:
        return f"{shown(text)} is not a number."
    return ""


def _is_date(text: str) -> bool:
    try:
        return len(text) in (4, 6, 8) and bool(dt.date.fromisoformat((text + "0101")[:8]))
    except ValueError:
        return False


def write_rmis(kind: Kind, rows: Iterable[Mapping[str, str]], submitted: dt.date) -> list[str]:
    """Lines of ASCII, with every value in quotes and nothing at all for a missing one."""
    columns = kind.layout.split()
    stamp = {"format_version": WRITTEN_VERSION, "submission_date": f"{submitted:%Y%m%d}"}
    lines = [
        ",".join(_quoted(column, {**row, **stamp}.get(column, "")) for column in columns)
        for row in rows
    ]
    return [f"{line}\r\n" for line in [",".join(columns), *lines]]


def _quoted(column: str, text: str) -> str:
    if column.endswith("location_code"):
        text = text.strip().replace(" ", "^")
    plain = unicodedata.normalize("NFKD", " ".join(text.split())).encode("ascii", "ignore").decode()
    plain = plain.replace('"', "'").strip()
    guard = "'" if plain.lstrip("'").startswith(FORMULA_STARTS) else ""
    return f'"{guard}{plain}"' if plain else ""
