import gzip
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldforms.files import outbox
from fieldforms.models import Sheet
from tests.support.river import API, fish, sheet


def packed(*sheets, stock="river", **more):
    parcels = [{"stock": stock, "year": 2013, "sheet": one} for one in sheets]
    document = {"format": "escapement-outbox", "version": 1, "sheets": parcels} | more
    return gzip.compress(json.dumps(document).encode(), mtime=0)


def upload(client, data):
    return client.post("/outbox/", {"file": SimpleUploadedFile("outbox.json.gz", data)})


def outcomes(response):
    return [one.outcome for one in response.context["deliveries"]]


def test_each_sheet_stands_alone_stays_its_authors_and_never_doubles(crew, biologist, records):
    bad, good = sheet(rows=[fish(length_mm=85)]), sheet(rows=[fish("K1")], author="crew")
    assert outcomes(upload(biologist, packed(bad, good))) == ["refused", "stored"]
    assert outcomes(upload(biologist, packed(good))) == ["already stored"]
    assert crew.post(f"{API}sheets/", good, format="json").status_code == 200
    assert (len(records()), Sheet.objects.get(pk=good["id"]).author.username) == (1, "crew")


def test_it_takes_the_right_to_enter_for_that_stock(person, crew):
    assert upload(person("manager"), packed(sheet())).status_code == 403
    assert outcomes(upload(crew, packed(sheet(), stock="other"))) == ["refused"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (packed()[:-6], "damaged on the way"),
        (b"site,date\n", "not an outbox file"),
        (packed(version=2), "from a later release"),
        (packed(sheets=[3]), "list of sheets is damaged"),
        (gzip.compress(b" " * (outbox.MOST_BYTES + 1), 1, mtime=0), "at most 20 MB"),
    ],
    ids=["cut-short", "csv", "later", "bad-list", "too-large"],
)
def test_a_file_that_cannot_be_read_says_why(crew, data, message):
    assert message in upload(crew, data).content.decode()
