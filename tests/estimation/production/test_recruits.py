"""Spawner-recruit analysis."""

import json

import numpy as np
import pytest
from django.core.management import CommandError

from estimation.production.beverton_holt import beverton_holt
from estimation.production.ricker import Brood, ricker
from estimation.production.yields import Curves, yield_range
from tests.support.published import calculate, rows
from tests.support.running.processes import Installation


def written(path, table):
    lines = [table[0], *([("" if v is None else v) for v in row.values()] for row in table)]
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    return path


def bayesian(tmp_path, path, *options):
    return json.loads(
        Installation(tmp_path).run("calculate", "age-structured", path, "--json", *options).stdout
    )


def test_matches_the_taku_production_reports_ricker_regression():
    found = calculate("ricker", "taku-spawner-recruit", "--from-year", 1983)
    assert [round(found[k], 3) for k in ("ln_alpha", "variance")] == [1.350, 0.298]
    assert found["beta"] == pytest.approx(2.372e-5, abs=1e-8)
    fish = [found["s_msy"]["estimate"], found["replacement"], *found["range_90"]]
    assert fish == pytest.approx([25_082, 63_186, 16_180, 35_205], abs=1)
    assert (round(found["durbin_watson"], 2), round(found["spawner_error_share"], 2)) == (
        1.91,
        0.17,
    )
    assert found["warnings"] == []


def test_matches_the_taku_production_reports_bayesian_model_at_a_tenth_of_its_scale(tmp_path):
    counts = ("harvest", "spawners", "aerial_count")
    tenth = [
        row | {name: row[name] and row[name] / 10 for name in counts}
        for row in rows("taku-age-structured")
    ]
    found = bayesian(tmp_path, written(tmp_path / "tenth.csv", tenth))
    medians = [found[name]["estimate"] for name in ("s_msy", "ln_alpha", "sigma", "replacement")]
    assert medians == pytest.approx([2360, 1.28, 0.55, 6002], rel=0.05)
    assert (found["r_hat"] < 1.01, found["divergences"], found["ess"] >= 2000) == (True, 0, True)
    assert found["warnings"] == []


def test_a_stock_with_no_density_dependence_gets_a_warning_from_both_models(tmp_path):
    """Simulated: two recruits a spawner, of which about half are caught. One year is missing."""
    random, runs, years = np.random.default_rng(3), np.zeros((40, 2)), []
    runs[:6] = 5000
    for n in range(28):
        harvest = runs[n].sum() * random.uniform(0.4, 0.6)
        spawners = runs[n].sum() - harvest
        runs[[n + 4, n + 5], [0, 1]] = (
            2 * spawners * random.lognormal(0, 0.35) * random.dirichlet([15, 15])
        )
        ages = dict(
            zip(("n_age4", "n_age5"), random.multinomial(300, runs[n] / runs[n].sum()), strict=True)
        )
        years.append({"year": 1980 + n, "harvest": harvest, "spawners": spawners, **ages})
    broods = [
        Brood(year=n, spawners=years[n]["spawners"], recruits=runs[n + 4, 0] + runs[n + 5, 1])
        for n in range(22)
    ]
    assert "say little about density dependence" in ricker(broods).warnings[0]
    del years[12]
    found = bayesian(tmp_path, written(tmp_path / "flat.csv", years), "--effective-draws", 400)
    assert "say little about density dependence" in found["warnings"][0]
    assert "no harvest, and the model fills them in: 1992" in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("method", "name", "reason"),
    [
        ("ricker", "taku-spawner-recruit", "2 broods to fit"),
        ("age-structured", "taku-age-structured", "it has 8 years"),
    ],
)
def test_too_few_broods_give_a_reason(method, name, reason):
    with pytest.raises(CommandError, match=reason):
        calculate(method, name, "--from-year", 2000)


def test_the_variants_recover_what_was_simulated():
    random = np.random.default_rng(1)
    spawners, survival = random.uniform(500, 9000, 40), random.lognormal(-3.5, 0.5, 40)
    smolt = 150 * spawners * np.exp(-2e-4 * spawners + random.normal(0, 0.05, 40))
    broods = [
        Brood(
            year=n, spawners=fish, females=fish / 2, smolt=smolt[n], recruits=smolt[n] * survival[n]
        )
        for n, fish in enumerate(spawners)
    ]
    plain, covariate = ricker(broods), ricker(broods, survival=True)
    assert ricker(broods, females=True).beta == pytest.approx(plain.beta)
    assert (covariate.beta, covariate.survival_slope) == pytest.approx((2e-4, 1), rel=0.05)
    assert covariate.optimum.s_msy.se < plain.optimum.s_msy.se / 3

    limited = [
        Brood(year=n, spawners=s, smolt=(fish := 200 * s / (1 + s / 2000)), recruits=fish / 50)
        for n, s in enumerate(spawners)
    ]
    found = beverton_holt(limited)
    assert (found.capacity, found.s_msy) == pytest.approx((400_000, 2000), rel=0.01)


def test_a_yield_profile_of_one_curve_is_its_range():
    low, high = yield_range(1.5, 1e-4, 0.9)
    assert Curves([1.5, 1.5], [1e-4, -1e-4]).chances(
        [low - 1, low + 1, high - 1, high + 1], 0.9
    ) == [0, 0.5, 0.5, 0]


def test_the_watershed_cross_check_is_a_power_of_the_area(tmp_path):
    path = written(tmp_path / "area.csv", [{"area": 10_000, "intercept": np.log(20), "slope": 0.5}])
    assert calculate("watershed", path)["rows"][0]["s_msy"] == pytest.approx(2000)
