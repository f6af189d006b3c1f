"""Run timing belongs to the stock."""

import datetime as dt
import json
from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.models import User

from escapement.inseason.selectors import is_behind
from escapement.pipeline.recompute import recompute
from fieldforms.files.export import export_season
from fieldforms.files.loading import load_season
from fieldforms.importing.services import imports
from fieldforms.models import Season, Sheet
from fieldforms.seasons.services.setup import copy_season
from fieldforms.seasons.timing import StockTiming
from tests.support import invented
from tests.support.published import command

pytestmark = pytest.mark.django_db


@pytest.fixture
def admin():
    return User.objects.create_superuser("admin")


def weir(*years, **settings):
    season = invented.weir()
    season.toml |= settings
    if years:
        season.forms["timing"] = invented.timing(years)
    return season


def totals(season):
    """Of each year that its projection rests on."""
    command("estimate", season.stock.code, season.year)
    years = season.results.last().series["past_years"]["years"]
    return {int(year): round(passed[-1]) for year, passed in years.items()}


def import_year(season, tmp_path, year, fish):
    days = (dt.date(year, 7, 1) + dt.timedelta(n) for n in range(10))
    (path := tmp_path / "timing.csv").write_text(
        "date,passage\n" + "".join(f"{d},{fish}\n" for d in days)
    )
    command("import_form", "timing", path, "--stock", season.stock.code, "--year", season.year)
    return season.imports.last()


def test_the_next_season_has_the_years_before_and_the_one_just_counted(admin, client):
    counted = weir(2019, 2020).load("weir")
    before, following = totals(counted), copy_season(counted, 2022, admin)
    passage = json.loads(command("estimate", "weir", 2021, "--json"))["final"]["passage"]
    assert totals(following) == before | {2021: passage["estimate"]}
    assert not following.sheets.exists()
    client.force_login(admin, "django.contrib.auth.backends.ModelBackend")
    page = client.get("/stocks/weir/2022/settings/timing/").text
    assert "Finished season" in page and "Sheet, stored in 2021" in page
    rows = client.get("/api/v1/stocks/weir/seasons/2022/records/timing/").json()["results"]
    assert len(rows) == 80


def test_a_season_joins_when_it_finishes_and_later_ones_follow_its_corrections(admin, monkeypatch):
    monkeypatch.setattr(Season, "today", lambda _: dt.date(2021, 9, 1))
    season = weir()
    counted = season.load("weir")
    following = copy_season(counted, 2022, admin)
    assert totals(following) == {}
    season.toml["ended"] = True
    season.load("weir")
    recompute(counted.pk)
    assert is_behind(following.pk)
    whole = totals(following)[2021]
    season.forms["count"] += [season.forms["count"][0] | {"date": invented.day(40), "count": 7}]
    season.load("weir")
    assert totals(following) == {2021: whole + 7}


def test_a_run_that_was_cut_off_stays_out_and_the_page_says_why(admin, client):
    season = weir()
    season.forms = {"count": [r for r in season.forms["count"] if r["date"] < invented.day(21)]}
    assert totals(copy_season(season.load("weir"), 2022, admin)) == {}
    client.force_login(admin, "django.contrib.auth.backends.ModelBackend")
    assert "miss a part of the run" in client.get("/stocks/weir/2022/settings/timing/").text


def test_marks_give_the_shape_of_a_run_that_was_not_counted(admin):
    following = copy_season(invented.tallied().load("river"), 2022, admin)
    passage = json.loads(command("estimate", "river", 2021, "--json"))["final"]["passage"]
    assert totals(following) == {2021: round(passage["estimate"])}


def test_a_year_imported_in_any_season_is_the_stocks_until_it_is_undone(admin, tmp_path):
    counted = weir(2019, 2020).load("weir")
    following = copy_season(counted, 2022, admin)
    before = totals(following)
    record = import_year(following, tmp_path, 2020, 11)
    assert "replaces the run timing of 2020" in str(record.report["notes"])
    import_year(following, tmp_path, 2021, 12)
    assert totals(counted) == {2019: before[2019], 2020: 110}
    assert totals(following) == {2019: before[2019], 2020: 110, 2021: 120}
    imports.undo(record, None, "A mistake")
    assert totals(counted)[2020] == before[2020]


def test_each_folder_keeps_its_own_timing_file():
    first = weir(2019).load("weir")
    before = totals(first)
    other = invented.Invented(first_settings(2022), {"timing": invented.timing([2019], seed=9)})
    assert totals(other.load("weir"))[2019] != before[2019]
    assert totals(first) == before


def first_settings(year):
    return invented.settings(weir="counting") | {"year": year}


def test_a_real_season_takes_nothing_from_a_simulated_one_and_an_index_stays_an_index():
    weir(2019, timing_is_index=True).load("weir")
    simulated = invented.Invented(first_settings(2022), {}).load("weir")
    real = invented.Invented(first_settings(2023) | {"simulated": False}, {}).load("weir")
    assert set(totals(simulated)) == {2019, 2021} and StockTiming(simulated).is_index
    assert totals(real) == {} and not StockTiming(real).is_index


def test_an_export_holds_all_the_timing_that_its_result_rests_on(admin, tmp_path):
    following = copy_season(weir(2019, 2020).load("weir"), 2022, admin)
    before = totals(following)
    export_season(following, tmp_path / "export")
    assert load_season(tmp_path / "export").rows == 0
    toml = tmp_path / "export" / "season.toml"
    toml.write_text(toml.read_text().replace('stock = "weir"', 'stock = "elsewhere"'))
    assert totals(load_season(tmp_path / "export").season) == before


def test_timing_that_an_earlier_release_copied_displaces_no_seasons_own(tmp_path):
    first = weir(2019).load("weir")
    copy = invented.Invented(first_settings(2022), {"timing": invented.timing([2019])}).load("weir")
    copy.sheets.update(source=Sheet.Source.UPLOAD)  # as “Next season” stored it
    copy.changes.update(reason="Copied from 2021")
    assert StockTiming(first).borrowed
    import_module("fieldforms.migrations.0006_field_season_and_run_timing").mark_copies(apps, None)
    assert not StockTiming(first).borrowed and not StockTiming(copy).borrowed
