"""Parr and return years, with their errors."""

import numpy as np
import pytest

from escapement.demo import SEASONS, UNUK_REPORT
from escapement.inseason.models import Result
from escapement.production.strata import read_strata, store_strata
from estimation.production.age_covariance import age_covariance
from estimation.production.smolt import Tagged, juveniles
from fieldforms.files.loading import load_season
from fieldforms.models import PastFigure, Season
from tests.escapement.production.support import LOG, row_of, said
from tests.support.published import DATA, calculate, command
from tests.support.river import API


def test_the_unuks_parr_return_years_and_harvest(document):
    stock = load_season(SEASONS / "unuk-2009").season.stock
    store_strata(
        stock, read_strata((DATA / "unuk-cwt-harvest.csv").read_bytes(), ""), UNUK_REPORT, None
    )
    found = document(SEASONS / "unuk-2009")
    parr = row_of(found, "smolt", brood=2002)
    assert 67_000 <= parr["parr_se"] <= 69_000
    assert round(parr["parr_se_if_independent"]) == 168_953

    year = row_of(found, "return_years", year=2009)
    assert (round(year["spawners_se"]), round(year["spawners_se_if_independent"])) == (543, 361)
    assert "2009" not in said(found)["total_se_inferred"]
    assert row_of(found, "brood_years", brood=2002)["production_se"] == pytest.approx(754, abs=2)

    assert found["tables"]["harvest_in_brood_table"]
    for row in found["tables"]["harvest_in_brood_table"]:
        harvest, brood = (
            row_of(found, name, brood=row["brood"]) for name in ("harvest_by_brood", "brood_years")
        )
        assert harvest["harvest"] + row["difference"] == pytest.approx(brood["landed_fish"])
        assert row["landed_catch"] == brood["landed_catch"] < brood["landed_fish"]
    assert not said(found, "warning").keys() & {"uncoded", "catch_not_given", "mixed_effort"}


def test_the_se_of_parr_is_that_of_simulated_broods():
    random, found = np.random.default_rng(1), []
    for _ in range(2000):
        parr, smolt = (
            Tagged(clipped=n, valid=n, recovered=random.poisson(mean))
            for n, mean in ((40_000, 200), (12_000, 100))
        )
        found.append(
            juveniles(
                parr=parr, smolt=smolt, examined=4000, clipped=random.binomial(4000, 0.09)
            ).parr
        )
    assert np.mean([one.se for one in found]) == pytest.approx(
        np.std([one.estimate for one in found]), rel=0.06
    )


def test_calculate_takes_or_infers_the_se_of_a_return_year(table):
    def se_of_2009(found):
        return next(one for one in found["return_years"] if one["year"] == 2009)["spawners"]["se"]

    inferred = calculate("brood-table", "unuk-brood-by-age")
    assert se_of_2009(inferred) == pytest.approx(543, rel=0.03)
    assert "2009" in said(inferred)["total_se_inferred"]
    text = "brood_year,age,spawners,spawners_se,year_spawners_se\n"
    text += "2004,1.3,600,80,120\n2005,1.2,400,60,\n"
    given = calculate("brood-table", table(text))
    assert (se_of_2009(given), given["messages"]) == (pytest.approx(120), [])


@pytest.mark.parametrize(("cv", "sampled"), [(0.1, 300), (0.25, 100), (0.08, 2000)])
def test_the_inferred_se_of_a_year_is_that_of_its_total(cv, sampled):
    shares = np.array([0.05, 0.3, 0.5, 0.15])
    ages = [(5000 * p, 5000 * np.sqrt((p * cv) ** 2 + p * (1 - p) / sampled)) for p in shares]
    pairs = 5000**2 * (1 - shares @ shares)
    variance = sum(se**2 for _, se in ages) + age_covariance(ages).relative * pairs
    assert np.sqrt(variance) == pytest.approx(5000 * cv)


def test_the_ages_of_a_weir_count_sum_to_a_count(season, biologist, table):
    text = "year,quantity,part,value,se\n2010,escapement,,1000,0\n"
    text += "2010,escapement,1.3,700,45\n2010,escapement,1.4,300,45\n"
    command("import_history", "river", table(text))
    year = row_of(biologist.get(f"{API}production/").json(), "return_years", year=2010)
    assert (year["spawners"], year["spawners_se"]) == (1000, pytest.approx(0, abs=1e-3))


def test_an_unfinished_season_is_no_whole_return_year(river, reader):
    adults = "creek,2013-08-01,1.4,no\n" * 50 + "creek,2013-08-01,1.4,yes\n" * 9
    found = river(
        tagging_log=LOG.replace("2008", "2007"),
        spawning_sample=f"site,date,age,adipose_clipped\n{adults}",
    )
    assert row_of(found, "smolt", brood=2007)["remark"] == ""
    PastFigure.objects.create(
        stock=Season.objects.get().stock,
        year=2013,
        quantity="escapement",
        part="1.4",
        value=500,
        source="Adopted postseason estimate",
    )
    assert row_of(reader.get(f"{API}production/").json(), "return_years")["spawners"] == 500

    result = Result.objects.latest("pk")
    result.analysis.life["finished"] = False
    result.analysis.save()
    found = reader.get(f"{API}production/").json()
    assert row_of(found, "smolt", brood=2007)["remark"] == "Incomplete."
    assert "return_years" not in found["tables"]
    assert "2013" in said(found)["season_unfinished"]
