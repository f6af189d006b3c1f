"""What holds for the interval of every estimate."""

import datetime as dt

import numpy as np
import pytest

from estimation.core.sampling import summary
from estimation.harvest.contributions import (
    Stratum,
    contribution,
    harvest_by_age,
    total_contribution,
)
from estimation.production.siblings import sibling_forecast
from estimation.production.smolt import Tagged, juveniles
from estimation.production.tagged_fraction import tagged_fraction
from estimation.production.tagging import catch_per_effort
from estimation.telemetry.radio_tags import spawning_distribution
from tests.escapement.production.support import DAY


def test_the_se_of_a_median_agrees_with_its_interval():
    draws = np.append(np.random.default_rng(1).normal(24_000, 5000, 8000), [2e6, 4e6])
    assert summary(draws, "").se == pytest.approx(5000, rel=0.05)
    assert summary(draws, "", mean=True).se == draws.std(ddof=1)


def test_no_estimate_from_a_sample_has_an_interval_of_no_width():
    def limits(one):
        return pytest.approx((one.lower, one.upper), rel=0.005)

    everyone = spawning_distribution([(DAY, "creek")] * 10, last_days=[DAY], weights=[1])
    assert limits(everyone.shares["creek"]) == (0.025**0.1, 1)
    later = DAY + dt.timedelta(9)
    apart = spawning_distribution(
        [(DAY, "a"), (later, "b")] * 5, last_days=[DAY, later], weights=[1, 1]
    )
    assert limits(apart.shares["a"]) == (0.187, 0.813)

    fraction = tagged_fraction(examined=10, clipped=10, heads=10, valid_tags=5)
    assert (limits(fraction.theta), fraction.warnings[0].code) == (
        (0.187, 0.813),
        "theta_se_of_zero",
    )
    brood = juveniles(smolt=Tagged(clipped=90), examined=12, clipped=12)
    assert (limits(brood.smolt), brood.warnings[0].code) == ((90, 120), "smolt_se_of_zero")
    assert limits(catch_per_effort([5, 5], [1, 1]).rate) == (4.795 / 2, 18.39 / 2)
    assert limits(catch_per_effort([0, 0], [1, 1]).rate) == (0, 3.689 / 2)

    ages = harvest_by_age(1200, {"1.3": 10, "1.4": 0})
    assert (limits(ages["1.3"]), limits(ages["1.4"])) == ((833, 1200), (0, 367))
    none = contribution(Stratum(0, 0.2), theta=0.05, g_inverse_theta=0.01)
    total = total_contribution([none], g_inverse_theta=0.01).harvest
    assert (limits(none), limits(total)) == ((0, 367), (0, 367))

    runs = {(2000 + n, "1.2"): 100.0 + 10 * n for n in range(8)}
    runs |= {(year + 1, "1.3"): 2 * fish for (year, _), fish in runs.items() if year < 2007}
    forecast = sibling_forecast(runs, year=2008, ages=["1.3"])
    assert (forecast.run.upper > 1.1 * forecast.run.estimate, forecast.notes[0].code) == (
        True,
        "exact_fit",
    )
