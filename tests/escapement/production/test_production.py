"""The life cycle, through the database and the pages."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from escapement.pipeline.recompute import recompute
from estimation.production.yields import s_msy
from fieldforms.files.loading import load_season
from fieldforms.models import Season
from tests.support import broods
from tests.support.published import DATA, command
from tests.support.river import API, PAGES, found, sheet, write_folder

CAMP = '[[sites]]\ncode = "camp"\nrole = "juvenile"\nrmis_location = "1F1"\n'
STOCK = f"{PAGES}stock/"


@pytest.fixture
def season(db, tmp_path):
    return load_season(write_folder(tmp_path / "river", toml=CAMP)).season


@pytest.fixture
def tables(estimates, crew):
    def fresh():
        estimates()
        return crew.get(f"{API}production/").json()["tables"]

    return fresh


def log(date="2013-10-01", heading=(), **row):
    return sheet("tagging_log", "camp", [row], date, **dict(heading))


def import_history(name):
    command("import_history", "river", DATA / f"{name}.csv")


def test_simulated_broods_go_from_tagging_logs_to_a_goal_and_a_forecast(db, tmp_path, person):
    stock = broods.Stock(seed=1)
    years = sorted(stock.forms)[:-1]  # the last brood's oldest fish are still at sea
    seasons = [load_season(stock.folder(tmp_path, year)).season for year in years]
    last, biologist = seasons[-1], person("biologist", stock=seasons[0].stock)
    early = [{"year": y, "escapement": fish} for y, fish in stock.parents.items() if y < 2005]
    for name, rows in (("recoveries", stock.recoveries), ("samples", stock.samples)):
        command("read_rmis", broods.write(tmp_path / f"{name}.csv", rows), "--stock", "cycle")
    for season in seasons:
        if results := stock.lab[season.year]:
            command(
                "import_form",
                "tag_codes",
                broods.write(tmp_path / "lab.csv", results),
                "--stock",
                "cycle",
                "--year",
                season.year,
            )
            form = {"data_version": recompute(season.pk).data_version, "reason": "Final"}
            biologist.post(f"/stocks/cycle/{season.year}/postseason/adopt/", form)
    command("import_history", "cycle", broods.write(tmp_path / "early.csv", early))
    for season in seasons:
        recompute(season.pk)

    tables = biologist.get(f"/api/v1/stocks/cycle/seasons/{last.year}/production/").json()["tables"]
    smolt, table = (
        {row["brood"]: row for row in tables[name]} for name in ("smolt", "brood_years")
    )
    *whole, returning = stock.truth
    assert "Incomplete" in smolt[returning]["remark"]
    assert "Incomplete" in table[returning]["remark"]
    for rows, name, truth in (
        (smolt, "smolt", "smolt"),
        (table, "spawners", "spawners"),
        (table, "landed_catch", "landed"),
    ):
        misses = [(rows[y][name] - stock.truth[y][truth]) / rows[y][f"{name}_se"] for y in whole]
        assert max(map(abs, misses)) < 3.5
        assert sum(rows[y][name] for y in whole) == pytest.approx(
            sum(stock.truth[y][truth] for y in whole), rel=0.1
        )
    assert {(row["spawners_from"], row["catch_from"]) for row in tables["brood_ages"][2:]} == {
        ("adopted", "tags")
    }

    best = next(row["value"] for row in tables["ricker"] if row["quantity"] == "S_msy")
    assert best == pytest.approx(s_msy(1.63, 1 / 1500), rel=0.2)
    pages = f"/stocks/cycle/{last.year}/stock/"
    goal = f"{pages}goal/?goal_lower=700&goal_upper=1300"
    form = {"seen": biologist.get(goal).context["seen"], "reason": "Ricker"}
    assert (
        "Past seasons keep their goals"
        in biologist.post(goal, form | {"first_season": last.year}).text
    )
    assert (
        "Ricker regression"
        in biologist.post(goal, form | {"first_season": last.year + 1}, follow=True).text
    )

    run = biologist.get(f"{pages}forecast/").context["forecast"].run
    biologist.post(f"{pages}forecast/", {"run": round(run.estimate)})
    coming = Season.objects.get(stock=last.stock, year=last.year + 1)
    assert (coming.goal_lower, coming.goal_upper, coming.forecast_run) == (
        700,
        1300,
        round(run.estimate),
    )
    assert Season.objects.get(pk=last.pk).goal_lower == 500
    assert run.lower < stock.truth[returning]["smolt"] * 0.03 * 0.7 < run.upper


def test_the_tagging_logs_checks(send, estimates, biologist):
    send(
        log(
            tag_code="041501",
            tagged=500,
            injector_start=100,
            injector_end=604,
            retention_sample=100,
            tags_shed=2,
        ),
        log("2013-10-02", tagged=500, injector_start=604, injector_end=1004),
        log("2013-10-03", tagged=100, retention_sample=100, tags_shed=3),
        log("2013-05-03", tag_code="04-15-01", tagged=9, double_tagged="yes", retention_pct=99),
    )
    assert estimates()["weeks"] == []
    findings = biologist.get(f"{API}findings/").json()["findings"]
    assert sorted((one["kind"], one["date"][5:]) for one in findings) == [
        ("injector_count", "10-02"),
        ("low_retention", "05-03"),
        ("low_retention", "10-03"),
        ("tag_code_reused", "05-03"),
    ]
    assert biologist.get(f"{PAGES}findings/").status_code == 200
    assert (
        biologist.post(
            f"{API}sheets/", log(tagged=5, deaths_overnight=6), format="json"
        ).status_code
        == 400
    )


def test_the_unuk_reports_daily_table_imports_as_both_forms(tables, tmp_path):
    path = tmp_path / "daily.csv"
    path.write_text((DATA / "unuk-2009-parr-daily.csv").read_text().replace("2009-", "2013-"))
    for form in ("tagging_log", "juvenile_catch"):
        command("import_form", form, path, "--stock", "river", "--year", 2013, "--site", "camp")
    shown = tables()
    assert shown["releases"][0]["valid_tags"] == 44_927
    assert [shown["catch_by_gear"][0][name] for name in ("caught", "checks_or_sets")] == [
        44_981,
        2414,
    ]
    assert [shown["parr_days"][3][name] for name in ("length_mm", "water_c", "depth")] == [
        59.4,
        6,
        25,
    ]


def test_releases_go_out_to_rmis(season, send, biologist):
    send(
        log(tag_code="041501", tagged=1010, deaths_overnight=10, retention_sample=100, tags_shed=1)
    )
    assert "its RMIS agency" in biologist.get(f"{PAGES}data/rmis/?write=releases").text
    Season.objects.update(rmis_agency="ADFG")
    written = b"".join(
        biologist.get(f"{PAGES}data/rmis/?write=releases").streaming_content
    ).decode()
    (row,) = csv.DictReader(io.StringIO(written))
    names = (
        "tag_code_or_release_id brood_year release_stage cwt_1st_mark_count non_cwt_1st_mark_count"
    )
    assert [row[name] for name in names.split()] == ["041501", "2012", "P", "990", "10"]


def test_wand_readings_give_the_wand_model_and_another_stocks_tag_is_a_stray(send, tables):
    brood = {"brood_year": 2008}
    send(
        log(heading=brood, tag_code="040001", tagged=4000),
        log("2013-05-01", brood, tag_code="040002", tagged=2000, double_tagged="yes"),
    )

    def clipped(number, **more):
        return [found(age="1.3", adipose_clipped="yes", **more)] * number

    rows = (
        [found(age="1.3", adipose_clipped="no")] * 960
        + clipped(16, second_tag="no")
        + clipped(16, second_tag="yes")
    )
    rows += clipped(4, second_tag="no", tag_code="040001") + clipped(
        4, second_tag="yes", tag_code="040002"
    )
    send(sheet("spawning_sample", "creek", rows + clipped(1, tag_code="630009")))
    shown = tables()
    (smolt,) = shown["smolt"]
    assert (smolt["method"], smolt["overwinter_survival"]) == (
        "Wand model",
        pytest.approx(0.52, abs=0.08),
    )
    assert smolt["smolt"] == pytest.approx(110_000, rel=0.1)
    assert [(row["tag_code"], row["origin"]) for row in shown["strays"]] == [
        ("630009", "Not known")
    ]


def test_a_brood_with_no_tag_recovered_has_a_reason(send, tables, crew):
    send(log(heading={"brood_year": 2008}, tagged=4000))
    assert "None of its adults" in tables()["smolt"][0]["remark"]
    send(sheet("spawning_sample", "creek", [found(age="1.3", adipose_clipped="yes")]))
    assert "needs a recovered tag" in tables()["smolt"][0]["remark"]
    for page in ("tagging", "smolt", "harvest", "broods", "goal", "forecast", "report"):
        assert crew.get(f"{STOCK}{page}/").status_code == 200


def test_the_unuks_published_tables_give_its_harvest_and_its_report(tables, biologist):
    import_history("unuk-juveniles")
    import_history("unuk-brood-by-age")
    strata = (DATA / "unuk-cwt-harvest.csv").read_bytes()

    def upload(data):
        return biologist.post(
            f"{STOCK}harvest/", {"file": SimpleUploadedFile("t.csv", data)}, follow=True
        ).text

    assert "t.csv, row 2: The sample must be" in upload(strata.replace(b",17,,17,", b",17,,18,", 1))
    assert "Strata stored: 106" in upload(strata)
    assert "Strata stored: 0" in upload(strata)
    shown = tables()
    assert shown["harvest_by_brood"][0]["harvest"] == pytest.approx(2697, abs=2)
    brood = next(row for row in shown["brood_years"] if row["brood"] == 2002)
    assert (round(brood["exploitation"], 3), round(brood["marine_survival"], 2)) == (0.274, 2.96)
    pdf = PdfReader(io.BytesIO(b"".join(biologist.get(f"{STOCK}report/?as=pdf").streaming_content)))
    assert "13,320" in "".join(page.extract_text() for page in pdf.pages)


def test_the_takus_published_tables_give_its_goal_and_the_bayesian_models_inputs(season, biologist):
    assert "cannot be fitted" in biologist.post(f"{STOCK}goal/", {"run": ""}).text
    import_history("taku-spawner-recruit")
    import_history("taku-age-structured")
    recompute(season.pk)
    assert "from 25,100 spawners" in biologist.get(f"{STOCK}goal/?from_year=1983").text
    biologist.post(f"{STOCK}goal/", {"run": ""})
    years = season.fits.get().inputs["years"]
    assert (len(years), years[6]["aerial_count"], years[6]["aged"]["5"]) == (25, 4339, 661)
    assert years[6]["spawners_cv"] == pytest.approx(0.14)
