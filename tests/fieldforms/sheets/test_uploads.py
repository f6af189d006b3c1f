import csv
import io

import pytest
from django.db import IntegrityError, transaction

from fieldforms.core.kept import NeverDeleted
from fieldforms.core.values import Context
from fieldforms.forms.catalogue import ENTRY_FORMS
from fieldforms.forms.fish.asl import AslRow
from fieldforms.models import Sheet
from tests.support.river import API, DAY, fish, sheet

SHEETS = f"{API}sheets/"


def post(client, body):
    return client.post(SHEETS, body, format="json")


def example(column):
    """A value that is not the column's default, as the API gives it back."""
    if column.kind in ("integer", "number"):
        return min(column.maximum, max(column.minimum, 3))
    if column.kind == "text":
        return "1.3" if column.pattern else "007"
    fixed = {
        "date": DAY,
        "time": "08:05",
        "size_class": "small",
        "species": "coho",
        "site": "wheel",
        "boolean": True,
    }
    return fixed.get(column.kind) or Context().choices(column)[0]


@pytest.mark.parametrize("form", ENTRY_FORMS, ids=lambda form: form.name)
def test_every_field_of_every_form_comes_back_as_sent(form, send, records):
    heading, row = (
        {n: example(c) for n, c in columns.items()} for columns in (form.heading, form.columns)
    )
    send(sheet(form.name, rows=[row], **heading))
    (record,) = records(form.name)
    assert {name: record[name] for name in heading | row} == heading | row


def test_a_row_needs_nothing_and_a_flag_left_out_is_unknown(send, records):
    send(sheet(rows=[{}, {}]))
    assert [(row["date"], row["adipose_clipped"]) for row in records()] == [(DAY, "unknown")] * 2


def test_the_same_sheet_again_is_200_and_other_content_is_409(crew, send, records):
    first = send(sheet(rows=[fish("K1")]))
    respelt = first | {"rows": [{"tag_applied": "K1", "length_mm": "800", "sex": "F", "age": None}]}
    assert post(crew, respelt).status_code == 200
    assert post(crew, first | {"rows": [fish("K2")]}).status_code == 409
    assert post(crew, first | {"id": sheet()["id"]}).status_code == 201
    assert [row["tag_applied"] for row in records()] == ["K1", "K1"]


def test_a_broken_sheet_is_refused_whole_with_each_row_field_and_cause(crew, season, records):
    response = post(crew, sheet(rows=[fish("K1"), fish(length_mm=85), fish(sex="X", lenght=1)]))
    errors = {(e["row"], e["field"]): e["message"] for e in response.json()["errors"]}
    assert response.status_code == 400
    assert errors.keys() == {(2, "length_mm"), (3, "sex"), (3, "lenght")}
    assert "85 mm is too short" in errors[2, "length_mm"]
    assert (records(), season.sheets.filter(form="asl").count()) == ([], 0)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"id": "17"}, "id"),
        ({"form": "asl2"}, "form"),
        ({"site": "nowhere"}, "site"),
        ({"date": "2014-06-01"}, "date"),
        ({"date": "2013-02-30"}, "date"),
        ({"rows": None}, "rows"),
        ({"rows": [7]}, "rows"),
        ({"rows": [{"length_mm": "nan"}]}, "length_mm"),
        ({"rows": [{"length_mm": [800]}]}, "length_mm"),
        ({"rows": [{"comments": "a\0b"}]}, "comments"),
        ({"rows": [{"age": "32"}]}, "age"),
        ({"rows": [{}], "fished": False}, "fished"),
        ({"form": "tally", "rows": [{"marked": -1}]}, "marked"),
        ({"form": "tally", "rows": [{"marked": 10**30}]}, "marked"),
        ({"form": "tally", "rows": [{"size_class": "huge"}]}, "size_class"),
    ],
)
def test_an_impossible_value_names_its_field(crew, change, field):
    response = post(crew, sheet() | change)
    assert (response.status_code, [e["field"] for e in response.json()["errors"]]) == (400, [field])


@pytest.mark.parametrize(
    "body", [b"[]", b"{", b"\xff\xfe", b"[" * 100_000, b'{"id": NaN}'], ids=range(5)
)
def test_a_body_that_is_no_sheet_is_400(crew, body):
    assert crew.post(SHEETS, body, content_type="application/json").status_code == 400


def test_a_request_past_the_limit_is_413(crew, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    assert post(crew, sheet(rows=[fish()] * 100)).status_code == 413


def test_one_sign_in_cannot_send_anothers_sheet(crew):
    assert post(crew, sheet(author="someone-else")).json()["code"] == "other_author"


def test_records_page_to_the_end_and_csv_keeps_text_as_text(crew, send):
    send(sheet(rows=[fish(f"00{n}", comments="=1+1") for n in range(5)]))
    tags, url = [], f"{API}records/asl/?limit=2"
    while url:
        page = crew.get(url).json()
        tags, url = tags + [row["tag_applied"] for row in page["results"]], page["next"]
    text = b"".join(crew.get(f"{API}records/asl/?format=csv").streaming_content).decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert tags == [row["tag_applied"] for row in rows] == ["000", "001", "002", "003", "004"]
    assert (rows[0]["comments"], rows[0]["size_class"], rows[0]["stat_week"]) == (
        "'=1+1",
        "large",
        "22",
    )


def test_the_database_itself_refuses_an_impossible_value_and_nothing_is_deleted(send):
    send(sheet(rows=[fish()]))
    for change in ({"length_mm": 85}, {"sex": "X"}):
        with pytest.raises(IntegrityError), transaction.atomic():
            AslRow.objects.update(**change)
    for delete in (AslRow.objects.all().delete, Sheet.objects.first().delete):
        with pytest.raises(NeverDeleted):
            delete()


def test_the_schema_describes_the_fixed_routes(crew):
    paths = crew.get("/api/v1/schema/").json()["paths"]
    season = "/api/v1/stocks/{stock}/seasons/{year}/"
    assert {
        season + route for route in ("sheets/", "records/{form}/", "estimates/")
    } <= paths.keys()
