"""One weir's sheets, read by the stock of each species."""

import json

import pytest

from escapement.inseason.selectors import is_behind
from escapement.pipeline.recompute import recompute
from fieldforms.core.problems import Refused
from fieldforms.files.export import export_season
from fieldforms.files.loading import load_season
from fieldforms.models import Stock
from fieldforms.seasons.services.setup import copy_season
from tests.support.river import API, PAGES, sheet, write_folder

WEIR = '[[sites]]\ncode = "weir"\nrole = "counting"\n'
CHUM = 'stock = "chum"\nspecies = "chum"\nyear = 2013\nfield_season = "river"\n'
CHUM_API, CHUM_PAGES = API.replace("river", "chum"), PAGES.replace("river", "chum")


@pytest.fixture
def season(db, tmp_path):
    return load_season(write_folder(tmp_path / "river", toml=WEIR)).season


@pytest.fixture
def load(season, tmp_path):
    def loaded(toml, **files):
        (folder := tmp_path / "other").mkdir(exist_ok=True)
        for name, text in ({"season.toml": toml} | files).items():
            (folder / name).write_text(text)
        return load_season(folder).season

    return loaded


@pytest.fixture
def chum(load):
    return load(CHUM)


@pytest.fixture
def reader(person, chum):
    return person("biologist", "reader", chum.stock)


def day(number, **fish):
    rows = [{"species": name, "size_class": "large", "count": n} for name, n in fish.items()]
    return sheet("count", "weir", rows, f"2013-06-{number:02}")


def final_of(chum, reader):
    recompute(chum.pk)
    return reader.get(f"{CHUM_API}estimates/").json()["final"]


def test_one_sheet_recomputes_each_stock(chum, reader, send, estimates, records, biologist):
    final_of(chum, reader)
    send(day(1, chinook=4, chum=70), day(2, chinook=6, chum=80))
    assert is_behind(chum.pk)
    assert final_of(chum, reader)["passage"]["estimate"] == 150
    document = estimates()
    assert document["final"]["passage"]["estimate"] == 10
    counts = next(one for one in document["accounting"] if one["form"] == "count")
    assert [(one["code"], one["rows"]) for one in counts["left_out"]] == [("other_stock", 2)]
    assert "150" not in counts["left_out"][0]["message"]
    assert not any("left out" in note for note in document["final"]["notes"])

    row = records("count")[1]
    edit = {"version": row["version"], "reason": "Recount", "values": {"count": 75}}
    assert (
        biologist.patch(f"{API}records/count/{row['id']}/", edit, format="json").status_code == 200
    )
    assert final_of(chum, reader)["passage"]["estimate"] == 155


def test_a_day_with_other_species_alone_is_a_zero_and_a_day_with_no_sheet_is_filled(
    chum, reader, send
):
    send(day(1, chum=40), day(2, chinook=9137), day(3, chum=40), day(5, chum=60))
    final = final_of(chum, reader)
    assert (final["passage"]["estimate"], final["filled"]) == (190, 50)
    assert any("no row of Chum on 2 June" in words for words in final["warnings"])


def test_species_share_the_minutes_that_were_counted(chum, reader, send):
    part = day(1, chinook=1, chum=5, coho=2, pink=3)
    for row in part["rows"]:
        row["minutes_counted"] = 360
    send(part)
    assert final_of(chum, reader)["passage"]["estimate"] == 20


def test_a_role_on_one_stock_gives_no_sight_of_the_other(chum, reader, send, estimates, crew):
    send(day(1, chinook=9137, chum=40), day(2, chinook=8246), day(3, chum=40))
    estimates(), final_of(chum, reader)
    assert reader.get(f"{API}estimates/").status_code == 403
    assert crew.get(f"{CHUM_API}estimates/").status_code == 403
    routes = "estimates/ postseason/ findings/ records/count/ changes/ kit/".split()
    pages = "|findings/|data/|settings/|postseason/report/|postseason/counts/|today/|sheets/"
    pages += "|postseason/accounting/?form=count"
    pages += "|postseason/accounting/?form=count&left_out=other_species"
    for path in [CHUM_API + r for r in routes] + [CHUM_PAGES + p for p in pages.split("|")]:
        answer = reader.get(path)
        assert answer.status_code == 200, path
        for number in ("9137", "9,137", "8246", "8,246", "17383", "17,383"):
            assert f">{number}" not in answer.text and f" {number}" not in answer.text, path
            assert f":{number}," not in answer.text, path
    rows = reader.get(f"{CHUM_API}records/count/").json()["results"]
    assert [row["count"] for row in rows] == [40, 40]
    assert reader.get(f"{CHUM_PAGES}rows/count/{rows[0]['id']}/", follow=True).status_code == 403


def test_only_the_field_stocks_biologist_can_open_its_sheets_to_another(season, biologist, person):
    written = {"name": "Coho", "species": "coho", "year": 2013, "time_zone": "UTC"}
    outsider = person("biologist", "outsider", Stock.objects.create(code="far", name="Far"))
    answer = outsider.post("/stocks/new/", written | {"field_season": "river"})
    assert answer.status_code == 400 and not Stock.objects.filter(code="coho").exists()
    biologist.post("/stocks/new/", written | {"field_season": "river"})
    season.refresh_from_db()
    assert [one.stock.code for one in season.readers()] == ["coho"]


def test_it_takes_no_sheets_and_is_not_offered_to_crews(chum, reader):
    answer = reader.post(f"{CHUM_API}sheets/", day(1, chum=1), format="json")
    assert answer.status_code == 400 and "Send this one to Test River 2013" in answer.text
    assert reader.get("/api/v1/me/").json()["seasons"] == []


@pytest.mark.parametrize(
    ("toml", "files", "words"),
    [
        (CHUM.replace("2013", "2014"), {}, "has no season 2014"),
        (CHUM.replace('"river"', '"chum"'), {}, "Name another stock"),
        (CHUM + WEIR, {}, "no sites of its own"),
        (CHUM, {"count.csv": "site,date,count\nweir,2013-06-01,3\n"}, "Put these rows there"),
    ],
)
def test_a_folder_that_cannot_read_a_field_season_says_why(load, toml, files, words):
    with pytest.raises(Refused, match=words):
        load(toml, **files)
    assert not Stock.objects.filter(code="chum").exists()


def test_there_are_no_chains(chum, load):
    with pytest.raises(Refused, match="Name river"):
        load('stock = "pink"\nspecies = "pink"\nyear = 2013\nfield_season = "chum"\n')


def test_its_export_has_no_rows_of_the_field_and_its_next_season_follows_the_fields(
    season, chum, reader, biologist, send, tmp_path
):
    send(day(1, chinook=4, chum=70))
    assert "count.csv" not in export_season(chum, tmp_path / "export")
    assert load_season(tmp_path / "export").rows == 0
    copy_season(season, 2014, biologist.user)
    following = copy_season(chum, 2014, reader.user)
    assert following.field.year == 2014
    assert "river" in json.dumps(reader.get(CHUM_API).json())
