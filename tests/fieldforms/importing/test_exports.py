import csv
import io
import json
import re
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from escapement.pipeline.recompute import recompute
from fieldforms.core.problems import Refused
from fieldforms.files.export import export_season
from fieldforms.files.loading import load_season
from fieldforms.forms.catalogue import ENTRY_FORMS, FORMS
from fieldforms.models import Season
from fieldforms.seasons.settings_document import read_settings
from fieldforms.sheets.records import record_columns
from tests.fieldforms.sheets.test_uploads import example
from tests.support.files import column, read
from tests.support.river import API, PAGES, fish, sheet, tally, write_folder
from tests.support.running.processes import Installation
from tests.support.workbooks import workbook

FORMULA = '=HYPERLINK("x")'
EVERY_TABLE = """
[forecast]
terminal_run = 2500.5
cv = 0.3
[size_classes_caf]
small = 0
medium = 340
large = 571
[[tag_series]]
site = "wheel"
first_tag = "0001"
last_tag = "0900"
[[length_conversions]]
length_type = "POH"
intercept = -3.5
slope = 1.1
[[weekly_shares]]
site = "ocean"
stat_week = 22
share = 0.8
"""


def content(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def comparable(document):
    return {key: value for key, value in document.items() if key not in ("version", "data_version")}


@pytest.fixture
def varied(season, tmp_path, send, imported, biologist, records):
    """A season with every field filled, a correction, a void, an idle day and a doubtful import."""
    load_season(write_folder(tmp_path / "river", toml=EVERY_TABLE))
    for form in ENTRY_FORMS:
        heading, row = (
            {n: example(c) for n, c in one.items()} for one in (form.heading, form.columns)
        )
        send(sheet(form.name, rows=[row], **heading))
    send(
        tally("wheel", marked=99),
        tally("drift", examined=99, recaptured=9),
        sheet(date="2013-06-20", fished=False),
    )
    sent = send(
        sheet(rows=[fish("0001", comments=f'{FORMULA}\n"é", NA'), fish("0002"), fish("-3")])
    )
    row = records()[-2]
    biologist.patch(
        f"{API}records/asl/{row['id']}/",
        {"version": row["version"], "values": {"voided": True}, "reason": "x"},
        format="json",
    )
    imported(
        "Date,Sex,Length,Vial\n2013-06-03,X,800,=A1\n2012-06-03,F,810,\n2013-06-02,M,85,\n",
        site="wheel",
    )
    return sent


def test_an_export_loads_into_an_empty_database_with_the_same_records_and_estimates(
    season, varied, crew, records, estimates, tmp_path
):
    Season.objects.update(locked=True)
    export_season(season, tmp_path / "out")
    with Installation(tmp_path / "empty") as other:
        other.run("load_season", tmp_path / "out")
        assert "nothing changed" in other.run("load_season", tmp_path / "out").stdout
        token = other.token("crew", "crew", "river")
        other.serve()
        for form in FORMS:
            theirs = other.request(f"{API}records/{form}/", token)[1]["results"]
            assert list(map(comparable, theirs)) == list(map(comparable, records(form))), form
        assert comparable(other.request(f"{API}estimates/", token)[1]) == comparable(estimates())
        about = other.request(API, token)[1]
        assert (about["settings"], about["locked"]) == (read_settings(season), True)
        assert other.request(f"{API}sheets/", token, varied)[0] == 200


def test_an_export_adds_nothing_to_its_own_season_and_can_be_loaded_as_another_stock(
    season, varied, tmp_path, imported
):
    export_season(season, tmp_path / "out")
    assert load_season(tmp_path / "out").rows == 0
    assert imported((tmp_path / "out/tally.csv").read_text(), "tally")["new"] == 0
    toml = tmp_path / "out/season.toml"
    toml.write_text(toml.read_text().replace('stock = "river"', 'stock = "copy"'))
    copy = load_season(tmp_path / "out").season
    assert (FORMS["asl"].rows(copy).count(), load_season(tmp_path / "out").rows) == (
        FORMS["asl"].rows(season).count(),
        0,
    )


def test_the_dictionary_covers_every_column_and_a_hand_made_folder_is_not_written_over(
    season, crew, tmp_path
):
    archive = zipfile.ZipFile(io.BytesIO(content(crew.get(f"{PAGES}data/season.zip"))))
    entries = csv.DictReader(io.StringIO(archive.read("river-2013/data_dictionary.csv").decode()))
    described = {(entry["file"], entry["column"]) for entry in entries}
    assert {
        (f"{form.name}.csv", name) for form in FORMS.values() for name in record_columns(form)
    } <= described
    with pytest.raises(Refused, match="not an export"):
        export_season(season, tmp_path / "river")


def test_every_table_in_the_pages_downloads_and_no_text_is_a_formula(
    season, varied, biologist, records
):
    recompute(season.pk)
    paths = """ today/ sheets/ findings/ fish/?q=0001 settings/ settings/timing/
        data/imports/""".split()
    paths += ["", f"sheets/{varied['id']}/", f"data/imports/{season.imports.get().pk}/"]
    for path in paths:
        page = biologist.get(PAGES + path, follow=True)
        links = re.findall(r'href="([^"]*download=[^"]*)"', page.content.decode())
        tables = page.content.count(b"<table") if path != "findings/" else 1
        assert len(links) >= 2 * tables > 0, path
        for link in links:
            data = content(
                biologist.get(
                    link.replace("&amp;", "&")
                    if link[0] == "/"
                    else page.request["PATH_INFO"] + link.replace("&amp;", "&")
                )
            )
            if link.endswith("xlsx"):
                assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read(
                    "xl/worksheets/sheet1.xml"
                )
            else:
                cells = [cell for row in csv.reader(io.StringIO(data.decode())) for cell in row]
                assert cells
                assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_excel_keeps_leading_zeros_and_text(crew, send):
    send(sheet(rows=[fish("007", comments=FORMULA)]))
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(content(crew.get(f"{API}records/asl/?format=xlsx")))
    )
    row = dict(zip(*book.get_sheet_by_index(0).to_python(), strict=True))
    assert (row["tag_applied"], row["comments"], row["length_mm"], str(row["date"])) == (
        "007",
        FORMULA,
        800,
        "2013-06-01",
    )


@pytest.mark.parametrize("form", ENTRY_FORMS, ids=lambda form: form.name)
def test_a_filled_template_imports_as_it_was_filled(crew, form):
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(content(crew.get(f"{PAGES}data/templates/{form.name}.xlsx")))
    )
    (names,), about = (book.get_sheet_by_index(n).to_python() for n in (0, 1))
    known = form.heading | form.columns
    row = [300 if name.endswith("_mm") else example(known[name]) for name in names]
    row = [
        "043400" if name == "tag_code" else value for name, value in zip(names, row, strict=True)
    ]
    document = read(workbook(Form=[names, row], About=about), form.name)
    assert json.dumps(column(document, *names)) == json.dumps([row])
