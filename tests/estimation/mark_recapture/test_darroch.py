import json

import numpy as np
import pytest

from escapement.methods.mark_recapture.darroch import read_matrix
from estimation.mark_recapture.strata.darroch import darroch
from estimation.mark_recapture.strata.matrix import matrix_of
from estimation.mark_recapture.strata.pooling import pool_automatically
from tests.support.published import calculate
from tests.support.running.tools import outside


def spas_fits(sound):
    fits = json.loads(outside("strata/spas-results.json").read_text())
    return [
        (fit, read_matrix(outside(f"strata/{fit['file']}"))[0].pooled(fit["rows"], fit["columns"]))
        for fit in fits
        if (fit["stable"] and not fit["on_boundary"]) == sound
    ]


def test_matches_every_sound_fit_of_spas():
    fits = spas_fits(sound=True)
    assert len(fits) > 15
    for theirs, matrix in fits:
        ours = darroch(matrix)
        assert ours.abundance.estimate == pytest.approx(theirs["estimate"], rel=0.001), theirs
        assert ours.abundance.se == pytest.approx(theirs["se"], rel=0.02), theirs
        assert ours.gof.chi2 == pytest.approx(theirs["gof_chi2"], abs=0.05), theirs


def test_calls_every_unsound_fit_of_spas_inadmissible():
    fits = [darroch(matrix) for _, matrix in spas_fits(sound=False)]
    assert len(fits) > 8
    assert all(fit.abundance is None and fit.reason for fit in fits)


def known_population(marking, recovery):
    """Expected counts, where both events' capture probabilities differ by stratum."""
    fish = np.linspace(4000, 12000, marking)
    marked = fish * np.linspace(0.05, 0.25, marking)
    apart = np.subtract.outer(np.linspace(0, 1, marking), np.linspace(0, 1, recovery))
    moves = np.exp(-8 * apart**2)
    caught = moves / moves.sum(axis=1)[:, None] * np.linspace(0.3, 0.08, recovery)
    return fish.sum(), marked, marked[:, None] * caught, fish @ caught


@pytest.mark.parametrize("shape", [(3, 3), (3, 5), (5, 3)])
def test_gives_back_a_known_population_that_pooling_misses(shape):
    truth, marked, recaptured, examined = known_population(*shape)
    matrix = matrix_of(marked=marked, recaptured=recaptured, examined=examined)
    fit = darroch(matrix)
    assert fit.abundance.estimate == pytest.approx(truth, rel=1e-4)
    assert (fit.gof.df, fit.gof.chi2) == (abs(shape[0] - shape[1]), pytest.approx(0, abs=1e-4))
    assert marked.sum() * examined.sum() / recaptured.sum() > 1.05 * truth


@pytest.mark.parametrize("shape", [(3, 3), (3, 5), (5, 3)])
def test_the_standard_error_is_the_spread_of_repeated_experiments(shape):
    _, marked, recaptured, examined = known_population(*shape)
    random, fits = np.random.default_rng(1), []
    for _ in range(300):
        again = random.poisson(10 * recaptured)
        matrix = matrix_of(
            marked=again.sum(1) + random.poisson(10 * (marked - recaptured.sum(1))),
            recaptured=again,
            examined=again.sum(0) + random.poisson(10 * (examined - recaptured.sum(0))),
        )
        fits.append(darroch(matrix).abundance)
    spread = np.std([fit.estimate for fit in fits])
    assert np.mean([fit.se for fit in fits]) == pytest.approx(spread, rel=0.15)


@pytest.mark.parametrize(
    ("recaptured", "examined", "reason"),
    [
        ([[0, 0], [0, 0]], [50, 50], "no recaptures"),
        ([[10, 5], [0, 0]], [50, 50], "stratum 2 has no recaptures"),
        ([[10, 10], [20, 20]], [200, 300], "near singular"),
        ([[20, 10], [10, 20]], [40, 900], "negative abundance"),
    ],
)
def test_an_inadmissible_fit_gives_a_reason_and_no_number(recaptured, examined, reason):
    fit = darroch(matrix_of(marked=[100, 100], recaptured=recaptured, examined=examined))
    assert (fit.abundance, fit.strata) == (None, ())
    assert reason in fit.reason


def test_automatic_pooling_finds_the_two_rates_behind_six_strata():
    marked = np.array([200.0] * 3 + [1000.0] * 3)
    caught = 0.15 * np.eye(6) + 0.05 * np.eye(6, k=1)
    matrix = matrix_of(
        marked=marked, recaptured=marked[:, None] * caught, examined=np.full(6, 5000) @ caught
    )
    chosen = pool_automatically(matrix).chosen
    assert chosen.rows == (1, 1, 1, 2, 2, 2)
    assert chosen.fit.abundance.estimate == pytest.approx(30_000)


def test_automatic_pooling_of_conne_1987_comes_near_btspas():
    found = calculate("darroch", outside("strata/conne-1987-daily.csv"), "--auto")
    assert found["admissible"] and found["gof"]["p"] >= 0.05
    assert found["abundance"]["estimate"] == pytest.approx(75_638, rel=0.03)
    assert found["spread"][0] <= found["abundance"]["estimate"] <= found["spread"][1]


def test_a_fit_in_which_every_mark_was_recaptured_gives_no_number():
    fit = darroch(matrix_of(marked=[30, 30], recaptured=[[20, 10], [10, 20]], examined=[90, 120]))
    assert fit.abundance is None and "boundary" in fit.reason
