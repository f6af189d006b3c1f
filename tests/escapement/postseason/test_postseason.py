"""The postseason pages, from choices to the adopted report, and the stock's history."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from fieldforms.seasons.services.history import history_of
from tests.support.published import DATA, command, rounded
from tests.support.river import API, PAGES, fish, sheet, tally
from tests.support.running.processes import DEMO

AT = f"{PAGES}postseason/"
MARKUP = "=1+1 <b>Łódź</b> & <img src=x>"


@pytest.fixture
def marked(send, estimates):
    weeks = "2013-06-01", "2013-06-08"
    send(*(tally("wheel", day, marked=200) for day in weeks))
    for day, found in (("2013-08-10", (30, 10)), ("2013-08-17", (5, 25))):
        rows = [
            {"size_class": "large", "examined": 200, "recaptured": n, "marked_on": week}
            for week, n in zip(weeks, found, strict=True)
        ]
        send(sheet("tally", "creek", rows, day))
    return estimates()["final"]


def post(client, path, **values):
    """Sends a page's form, with the version that the page holds."""
    return client.post(path, {"version": client.get(path).context["version"]} | values, follow=True)


def adopt(client):
    seen = client.get(AT).context["shown"].data_version
    return client.post(f"{AT}adopt/", {"data_version": seen, "reason": "Agreed"}, follow=True)


def content(response):
    return io.BytesIO(b"".join(response.streaming_content))


def test_an_adopted_estimate_and_its_report_never_move(marked, biologist, send, estimates, season):
    assert marked["status"] == "provisional"
    adopt(biologist)
    tables = biologist.get(f"{API}postseason/").json()["tables"]
    send(tally("wheel", marked=100))
    final = estimates()["final"]
    assert (final["status"], final["escapement"]) == ("adopted", marked["escapement"])
    assert biologist.get(f"{API}postseason/").json()["tables"] == tables
    live = biologist.get(f"{API}postseason/?version=live").json()["final"]["escapement"]
    assert live["estimate"] > 1.2 * marked["escapement"]["estimate"]
    assert "it stands until another is adopted" in biologist.get(AT).text

    adopt(biologist)
    assert estimates()["final"]["escapement"] == live
    assert biologist.get(f"{API}postseason/?version=1").json()["tables"] == tables
    assert [one["value"] for one in history_of(season.stock)] == [live["estimate"]]


def test_only_a_biologist_adopts_and_only_what_they_saw(marked, biologist, person, send, estimates):
    assert adopt(person("manager")).status_code == 403
    send(tally("wheel", marked=1))
    assert "The data have changed" in adopt(biologist).text
    assert estimates()["final"]["status"] == "provisional"


def test_a_matrix_is_pooled_by_hand_and_darroch_chosen_with_a_reason(marked, biologist, estimates):
    path = f"{AT}choices/"
    assert post(biologist, path, estimator="darroch", reason="").status_code == 400
    post(biologist, path, estimator="darroch", reason=MARKUP)
    assert estimates()["final"]["estimator"] == "darroch"
    groups = {"rows:2013-06-01": 1, "rows:2013-06-08": 1}
    groups |= {"columns:creek@32": 1, "columns:creek@33": 2}
    post(biologist, path, pool="", reason="One pulse", **groups)
    final = estimates()["final"]
    assert round(final["escapement"]["estimate"]) == round(400 * 800 / 70)
    assert "One pulse" in " ".join(final["notes"])

    assert "<img src=x>" not in biologist.get(f"{AT}report/").text + biologist.get(path).text
    pdf = PdfReader(content(biologist.get(f"{AT}report/?as=pdf")))
    assert MARKUP in " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    book = CalamineWorkbook.from_filelike(content(biologist.get(f"{AT}report/?as=xlsx")))
    choices = next(name for name in book.sheet_names if "choices" in name)
    assert book.get_sheet_by_name(choices).to_python()[3][3] == MARKUP


def test_a_plan_becomes_goals_that_crews_and_managers_see(biologist, crew, send, estimates):
    plan = {"expected_escapement": 22588, "planned_marks": 452, "abundance_within": 0.2}
    assert "4,156" in post(biologist, f"{PAGES}stock/planning/", adopt="", **plan).text
    send(sheet(rows=[fish("K1"), fish("K2")]))
    estimates()
    assert all("2 of 452" in crew.get(path).text for path in (PAGES, f"{PAGES}today/"))


def test_a_conversion_is_fitted_from_fish_measured_both_ways_and_used(
    biologist, send, estimates, season
):
    rows = [{"length_mm": 30 + 1.1 * poh, "poh_mm": poh} for poh in range(500, 800, 20)]
    send(sheet("spawning_sample", "creek", rows))
    estimates()
    version = biologist.get(f"{AT}composition/").context["version"]
    biologist.post(f"{AT}conversion/", {"length_type": "POH", "version": version})
    assert list(season.length_conversions.values_list("intercept", "slope")) == [(30, 1.1)]


def test_history_is_previewed_stored_once_and_corrected(biologist, season, estimates):
    path, file = f"{PAGES}stock/", (DATA / "taku-escapement.csv").read_bytes()
    upload = {"file": SimpleUploadedFile("t.csv", file), "source": "The plan", "preview": ""}
    text = biologist.post(path, upload).context["text"]
    assert history_of(season.stock) == []
    assert "20 new" in biologist.post(path, {"text": text}, follow=True).text
    assert "0 new, 0 changed" in biologist.post(path, {"text": text}, follow=True).text
    biologist.post(path, {"one": "", "year": 1989, "quantity": "escapement", "value": "41234"})
    estimates()
    assert all(words in biologist.get(path).text for words in ("41,234", "The plan", "Goal"))
    assert len(biologist.get(f"{API}history/").json()["results"]) == 20


@pytest.mark.parametrize(
    ("table", "options", "figures"),
    [
        ("taku-peak-counts", [], 229),
        ("unuk-mark-recapture", [], 26),
        ("index-rivers", ["--river=keta"], 83),
        ("chickamin-tributary-counts", [], 303),
    ],
)
def test_each_layout_of_published_history_is_read(season, table, options, figures):
    command("import_history", "river", DATA / f"{table}.csv", *options)
    assert len(history_of(season.stock)) == figures


def test_a_bad_history_stores_nothing(season, tmp_path):
    (tmp_path / "h.csv").write_text("year,escapement\n2001,500\n2002,-4\n")
    with pytest.raises(CommandError, match="row 3, escapement"):
        command("import_history", "river", tmp_path / "h.csv")
    assert history_of(season.stock) == []


def test_a_river_with_only_surveys_has_its_escapement_and_dashboard(person, administrator):
    season = load_season(DEMO / "keta-2014").season
    final = recompute(season.pk).document["final"]
    (count,) = administrator.get("/api/v1/stocks/keta/seasons/2014/records/survey/").json()[
        "results"
    ]
    assert rounded(final["escapement"]) == (
        round(3.01 * count["count"]),
        round(0.56 * count["count"]),
    )
    page = administrator.get("/stocks/keta/2014/").text
    assert "Peak count of each stream" in page and "Week by week" not in page


def test_a_simulated_folder_loads_and_its_export_gives_the_same_analysis(db, tmp_path):
    truth = json.loads(command("simulate_season", tmp_path / "a", "--run=15000", "--json"))
    (tmp_path / "a/history.csv").write_text("year,escapement\n2012,9000\n")
    first = recompute(load_season(tmp_path / "a").season.pk)
    escapement = first.document["final"]["escapement"]
    assert escapement["lower"] < truth["escapement"] < escapement["upper"]
    command("export_season", "simulated", 2013, tmp_path / "b")
    assert "2012,escapement,,9000" in (tmp_path / "b/history.csv").read_text()
    toml = tmp_path / "b/season.toml"
    toml.write_text(toml.read_text().replace('"simulated"', '"twin"', 1))
    second = recompute(load_season(tmp_path / "b").season.pk)
    assert second.analysis.document == first.analysis.document


def test_every_page_and_file_of_an_empty_season_opens(biologist, estimates):
    paths = ["", "diagnostics/", "strata/", "composition/", "surveys/", "migration/", "choices/"]
    paths += ["report/", "report/?as=pdf", "report/?as=xlsx"]
    for _ in ("before the first result", "after it"):
        assert {biologist.get(AT + path).status_code for path in paths} == {200}
        estimates()
