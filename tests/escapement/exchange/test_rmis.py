import datetime as dt
import json
from collections import Counter
from statistics import fmean

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from escapement.exchange.rmis import read_rmis, write_rmis
from fieldforms.core.problems import Refused
from fieldforms.models import Season
from tests.support.river import PAGES, found, sheet
from tests.support.running.tools import outside

PAGE = f"{PAGES}data/rmis/"
RECOVERIES = ["recovery_v41_coho_resaved_by_R.csv", "recovery_v50_adfg_escapement_2024.csv"]
RELEASES = "release_v50_adfg_wild_2017on.csv"
OTHERS = ["catch_sample_v41_nmfs.csv", "locations_v41_adfg_chinook_rivers.csv"]
INVENTED = """\
record_code,format_version,reporting_agency,run_year,recovery_id,recovery_date,period,tag_code,recorded_mark,length
R,5,TEST,2013,A1,201306,7,43400,9,NA
"""
RELEASE = {
    "tag_code_or_release_id": "043400",
    "brood_year": "2008",
    "release_location_code": "1F1 X",
}
RELEASE |= {"first_release_date": "2010-04-09", "last_release_date": "2010-05-17", "add": ""}
RELEASE |= {"release_stage": "S", "rearing_type": "W", "cwt_1st_mark_count": "1829"}


def sample(name):
    return read_rmis(outside(f"rmis/{name}").read_bytes(), name)


def measured(file, key):
    """One figure of expected.json."""
    rows = file.rows

    def given(name):
        return [row[name] for row in rows if row[name]]

    def dates():
        return sorted({str(dt.date.fromisoformat(text)) for text in given("recovery_date")})

    figures = {
        "rows": lambda: len(rows),
        "columns": lambda: len(file.columns),
        "decoded": lambda: sum(map(int, given("number_recovered_decoded"))),
        "distinct_tag_codes": lambda: len(set(given("tag_code"))),
        "mean_length_mm": lambda: round(fmean(map(float, given("length"))), 2),
        "first_date": lambda: dates()[0],
        "last_date": lambda: dates()[-1],
        "distinct_dates": lambda: len(dates()),
        "unparsed_dates": lambda: Counter(
            text for text in given("recovery_date") if len(text) != 8
        ),
    }
    if key in ("number_sampled", "cwt_1st_mark_count"):
        return sum(map(int, given(key)))
    return figures[key]() if key in figures else Counter(row[key] or "(blank)" for row in rows)


@pytest.mark.parametrize("name", [*RECOVERIES, RELEASES, *OTHERS])
def test_matches_the_rmis_samples(name):
    expected = json.loads(outside("rmis/expected.json").read_text())[name]
    assert {key: measured(sample(name), key) for key in expected} == expected


def test_the_sample_recoveries_join_the_sample_releases_by_tag_code():
    released = {row["tag_code_or_release_id"] for row in sample(RELEASES).rows}
    assert len({row["tag_code"] for row in sample(RECOVERIES[1]).rows} & released) == 30


@pytest.mark.parametrize("name", [RECOVERIES[1], RELEASES])
def test_a_sample_written_again_reads_back_the_same(name):
    file = sample(name)
    again = read_rmis(
        "".join(write_rmis(file.kind, file.rows, dt.date(2026, 1, 2))).encode("ascii"), name
    )
    assert again.columns == file.columns[: len(again.columns)]
    expected = [
        {c: " ".join(row[c].split()) for c in again.columns} | {"submission_date": "20260102"}
        for row in file.rows
    ]
    assert again.rows == expected


def test_dropped_zeros_come_back_and_an_unchecked_version_is_not_claimed():
    (row,) = read_rmis(INVENTED.encode(), "f").rows
    assert [
        row[name] for name in ("format_version", "period", "tag_code", "recorded_mark", "length")
    ] == ["5.0", "07", "043400", "0009", ""]
    assert (
        "“4.2” of recoveries has not been checked"
        in read_rmis(INVENTED.replace("R,5", "R,4.2").encode(), "f").warnings[-1]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (INVENTED.replace("201306", "20130631"), "row 2, recovery_date: “20130631” is not a date"),
        (INVENTED.replace("NA", "long"), "row 2, length: “long” is not a number"),
        (INVENTED + INVENTED.splitlines()[1], "row 3, recovery_id: “A1” is given twice"),
        (INVENTED.replace("recovery_id", "id"), "not an RMIS file"),
    ],
)
def test_a_broken_file_names_its_row_and_column(text, message):
    with pytest.raises(Refused, match=message):
        read_rmis(text.encode(), "f")


def test_our_heads_and_releases_are_written_and_read_back(season, biologist, send, tmp_path):
    read = found(head_number="0451", adipose_clipped="yes", tag_code="043400")
    unread = {"head_number": "0452", "length_mm": 600, "length_type": "POH"}
    send(
        sheet("spawning_sample", "creek", [read, unread]),
        sheet("cwt", "creek", [{"head_number": "0451"}]),
    )
    assert (
        "Give the site Creek its RMIS location"
        in biologist.get(f"{PAGE}?write=recoveries").content.decode()
    )
    Season.objects.update(rmis_agency="TEST")
    season.sites.update(rmis_location="1F1 X")
    biologist.post(PAGE, RELEASE)
    assert biologist.get(PAGE).context["codes"][0]["brood_year"] == "2008"

    data = b"".join(biologist.get(f"{PAGE}?write=recoveries").streaming_content)
    names = (
        "recovery_id period recovery_location_code recorded_mark length length_code "
        "tag_status tag_code"
    ).split()
    assert [[row[name] for name in names] for row in read_rmis(data, "f").rows] == [
        ["0451", "22", "1F1^X", "5009", "800", "1", "1", "043400"],
        ["0452", "22", "1F1^X", "9009", "", "", "8", ""],
    ]
    assert (b'""' in data, data.splitlines()[1].count(b",")) == (False, 41)
    call_command("write_rmis", "releases", "river", "2013", str(tmp_path / "releases.csv"))
    (release,) = read_rmis((tmp_path / "releases.csv").read_bytes(), "f").rows
    assert (len(release), release["first_release_date"], release["cwt_1st_mark_count"]) == (
        41,
        "20100409",
        "1829",
    )


def test_a_file_read_twice_is_stored_once_and_only_by_a_biologist(season, biologist, crew):
    statuses = [
        one.post(PAGE, {"file": SimpleUploadedFile("f.csv", INVENTED.encode())}).status_code
        for one in (crew, biologist, biologist)
    ]
    assert (statuses, season.stock.rmis_records.count()) == ([403, 302, 302], 1)
