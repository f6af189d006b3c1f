"""Real projects' seasons, against their own results. They skip where the files are absent."""

import csv
import json

import pytest

from tests.support.published import command
from tests.support.running.processes import ROOT

PROJECTS = ROOT.parent / "shared" / "outside" / "projects"
pytestmark = [
    pytest.mark.django_db,
    pytest.mark.skipif(not PROJECTS.exists(), reason="the projects' files are not here"),
]


def estimates(project, stock, year):
    command("load_season", PROJECTS / project / "seasons" / f"{stock}-{year}")
    return json.loads(command("estimate", stock, year, "--json"))


def expected(project, file, key):
    with (PROJECTS / project / file).open() as table:
        return {row[key]: row for row in csv.DictReader(table)}


@pytest.mark.parametrize(("year", "within"), [(2012, 0.015), (2008, 0.12)])
def test_a_run_across_new_year(year, within):
    theirs = expected("run-across-new-year", "expected.csv", "run_year")[str(year)]
    document = estimates("run-across-new-year", "yuba", year)
    final, weeks = document["final"], document["weeks"]
    assert final["counted"] == float(theirs["counted"])
    assert final["passage"]["estimate"] == pytest.approx(float(theirs["corrected"]), rel=within)
    assert (
        weeks[0]["through"].startswith(f"{year}-03") and weeks[-1]["through"] >= theirs["last_day"]
    )
    assert len({week["through"] for week in weeks}) == len(weeks) == 53


def test_two_species_from_one_sonar():
    theirs = expected("sonar-stock-shares", "expected-species.csv", "species")
    estimates("sonar-stock-shares", "pilot-chinook", 2022)
    for species in ("chum", "chinook"):
        document = estimates("sonar-stock-shares", f"pilot-{species}", 2022)
        passage = document["final"]["passage"]
        assert passage["estimate"] == float(theirs[species]["fish"])
        assert passage["se"] == pytest.approx(float(theirs[species]["se"]), abs=1)
        assert passage["lower"] < passage["estimate"] - passage["se"]
        assert not document["final"]["warnings"]
