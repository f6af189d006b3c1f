"""Season folders with one ordinary trouble for the mark-recapture estimate."""

import pytest

from escapement.pipeline.recompute import recompute
from fieldforms.files.loading import load_season
from tests.support.published import DATA

pytestmark = pytest.mark.django_db


def final_of(folder):
    return recompute(load_season(DATA / "seasons" / folder).season.pk).document["final"]


def test_two_orders_of_the_same_tributaries_give_one_estimate():
    one, other = final_of("site-order-a"), final_of("site-order-b")
    assert one["estimator"] == other["estimator"] == "darroch"
    assert one["escapement"] == other["escapement"]
    assert one["escapement"]["lower"] < 4059 < one["escapement"]["upper"]  # with nothing pooled


def test_a_sample_in_which_every_fish_bore_a_mark_has_an_interval_and_a_warning():
    final = final_of("all-examined-marked")
    assert [final["escapement"][key] for key in ("estimate", "lower", "upper")] == [90, 90, 120]
    assert any("All 12 fish examined bore marks" in one for one in final["warnings"])


def test_a_matrix_of_many_tributaries_is_turned_on_its_side(administrator):
    final_of("many-tributaries")
    tables = administrator.get("/api/v1/stocks/many-tributaries/seasons/2021/postseason/").json()
    first = tables["tables"]["matrix_large"][0]
    assert (first["recovery_stratum"], first["examined"]) == ("creek-11", 155)
