import pytest

from fieldforms.seasons.services.setup import settings_version
from tests.support.published import calculate
from tests.support.river import API, PAGES, sheet

SURVEYS = {"2013-08-06": (210, 4), "2013-08-13": (340, 36), "2013-08-20": (300, 95)}


@pytest.fixture
def surveyed(send):
    for date, (live, dead) in SURVEYS.items():
        send(sheet("survey", "creek", [{"live": live, "dead": dead}], date))


def test_it_is_in_the_set_up_and_the_report_and_is_used_only_by_choice(
    surveyed, season, estimates, biologist
):
    assert "Peak live plus dead" in biologist.get(f"{PAGES}settings/analysis/").text
    final = estimates()["final"]
    assert final["escapement"] is None and "“Peak live plus dead” gives 395" in final["notes"][0]
    (row,) = biologist.get(f"{API}postseason/").json()["tables"]["live_plus_dead"]
    assert (row["live_plus_dead"], row["date"]) == (395, "2013-08-20")
    assert "at least 395" in biologist.get(f"{PAGES}postseason/live_plus_dead/").text
    assert 'value="live_plus_dead"' in biologist.get(f"{PAGES}postseason/choices/").text

    choice = {"estimator": "live_plus_dead", "reason": "No factor yet"}
    biologist.post(f"{PAGES}postseason/choices/", choice | {"version": settings_version(season)})
    final = estimates()["final"]
    assert (final["escapement"]["estimate"], final["basis"]) == (395, "survey")
    assert "peak_is_a_minimum" in [one["code"] for one in final["messages"]]


def test_the_calculator_sums_each_streams_own_peak(tmp_path):
    rows = [f"north,{date},{live},{dead}" for date, (live, dead) in SURVEYS.items()]
    (path := tmp_path / "surveys.csv").write_text(
        "\n".join(["site,date,live,dead", *rows, "south,2013-08-06,20,1", "south,2013-08-13,9,8"])
    )
    assert calculate("live-plus-dead", path)["index"] == 395 + 21
