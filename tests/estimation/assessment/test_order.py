"""No mark-recapture result depends on the order of sites or rows, or on what a site is called."""

import datetime as dt
import random
from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest

from estimation.assessment.final import postseason
from estimation.mark_recapture.chapman import chapman
from estimation.mark_recapture.strata.matrix import matrix_of, thickened
from estimation.mark_recapture.strata.pooling import pool_automatically
from estimation.season.choices import Choices
from estimation.season.ledger import Ledger, LostMarks
from estimation.season.observations import Fish, Role, Site
from estimation.simulation.seasons import Scenario, simulate
from tests.estimation.assessment.test_final import tallied

DAY = dt.date(2013, 6, 1)
CREEKS = {"alder": (200, 32, 0), "birch": (30, 2, 0), "cedar": (40, 1, 3), "dogwood": (240, 10, 5)}


def disordered(season, seed):
    """The same season with its sites renamed, and its sites, fish and tallies shuffled."""
    shuffler = random.Random(seed)

    def shuffled(items):
        return shuffler.sample(list(items), len(items))

    code = {old: f"site-{n}" for n, old in enumerate(shuffled(season.sites))}
    return replace(
        season,
        sites={code[c]: replace(season.sites[c], code=code[c]) for c in shuffled(season.sites)},
        fish=[replace(one, site=code[one.site]) for one in shuffled(season.fish)],
        tallies=[replace(one, site=code[one.site]) for one in shuffled(season.tallies)],
        surveys=[replace(one, stream=code[one.stream]) for one in shuffled(season.surveys)],
    )


def results(season):
    """Every figure and verdict of every size class, by name."""
    found, figures = postseason(Ledger(season)), {}
    for name, evidence in found.evidence.items():
        study = evidence.study
        figures[name, "estimator"] = found.finals[name].estimator
        figures[name, "warnings"] = len(found.finals[name].warnings)
        figures[name, "cases"] = f"{study.size.case} {study.sex.case}"
        for key, test in (study.consistency.tests if study.consistency else {}).items():
            figures[name, key, "chi2"], figures[name, key, "df"] = test.chi2, test.df
        for key, one in evidence.alternatives.items():
            figures[name, key] = one.reason
            for part in ("estimate", "se", "lower", "upper") if one.escapement else ():
                figures[name, key, part] = getattr(one.escapement, part)
    return figures


def assert_unmoved(season, seeds):
    expected = results(season)
    for seed in seeds:
        assert results(disordered(season, seed)) == {
            key: pytest.approx(value, rel=1e-9) if isinstance(value, float) else value
            for key, value in expected.items()
        }
    return expected


@cache
def simulated(seed, **settings):
    return simulate(
        Scenario(run=9000, marking_rate=0.12, spawning_rate=0.15, **settings), seed
    ).season


def with_two_fisheries(season):
    """Odd days of the inriver fishery are a second one's."""

    def moved(one):
        odd = one.site == "river-fishery" and one.date.toordinal() % 2
        return replace(one, site="other-fishery") if odd else one

    return replace(
        season,
        sites={**season.sites, "other-fishery": Site("other-fishery", Role.INRIVER_FISHERY)},
        fish=list(map(moved, season.fish)),
        tallies=list(map(moved, season.tallies)),
    )


def test_a_season_with_two_fisheries():
    found = assert_unmoved(with_two_fisheries(simulated(1)), range(2))
    assert ("large", "darroch", "se") in found


def test_a_season_whose_second_event_is_in_the_river():
    season = with_two_fisheries(simulated(2, drift=1.0, inriver_rate=0.4))
    fish = [one for one in season.fish if season.sites[one.site].role is not Role.SPAWNING_GROUNDS]
    found = assert_unmoved(replace(season, fish=fish), range(2))
    assert ("large", "darroch", "se") in found


def test_a_season_with_selective_gears_and_some_fish_unmeasured():
    season = simulated(3, marking_selectivity=-0.8, spawning_selectivity=-0.8)
    fish = [one if n % 7 else replace(one, mef_mm=None) for n, one in enumerate(season.fish)]
    found = assert_unmoved(replace(season, fish=fish), range(2))
    assert found["large", "estimator"] != "pooled"
    assert ("large", "size_strata", "se") in found


def test_tributaries_that_call_for_darroch():
    found = assert_unmoved(tallied([200, 100], CREEKS), range(12))
    assert found["large", "estimator"] == "darroch"


@pytest.mark.parametrize("seed", range(8))
def test_thin_tributaries_with_tied_counts(seed):
    draw = np.random.default_rng(seed)
    samples = {
        f"creek-{n}": (int(draw.choice([30, 30, 200])), *draw.integers(0, 6, 4).tolist())
        for n in range(6)
    }
    assert_unmoved(tallied([60, 200, 200, 60], samples), range(3))


def test_records_of_one_day_that_claim_the_same_tag():
    def fish(site, days, **known):
        return Fish(site=site, date=DAY + dt.timedelta(days), size_class="large", **known)

    season = tallied([200, 100], CREEKS)
    rows = [
        # One tag is written down for two fish, of two size classes, and found with no length.
        fish("wheel", 0, tag_applied="K1"),
        replace(fish("wheel", 0, tag_applied="K1"), size_class="medium"),
        fish("alder", 70, tag_found="K1"),
        # One tag is found in two creeks.
        fish("wheel", 7, tag_applied="K2"),
        fish("birch", 70, tag_found="K2"),
        fish("cedar", 70, tag_found="K2"),
        fish("cedar", 70),
    ]
    assert_unmoved(replace(season, fish=rows, size_classes=("medium", "large")), range(12))


def test_a_saved_choice_of_recovery_strata_follows_its_sites():
    choice = Choices(recovery_strata=(("alder", "birch"), ("dogwood", "cedar")))
    for order in permutations(CREEKS):
        season = tallied([200, 100], {code: CREEKS[code] for code in order})
        final = postseason(Ledger(replace(season, choices={"large": choice}))).finals["large"]
        # [[34, 11], [0, 8]] with 196 and 261 unmarked.
        early = 196 / 34
        late = (261 - 11 * early) / 8
        assert final.escapement.estimate == pytest.approx(200 * (1 + early) + 100 * (1 + late))


def test_weeks_are_merged_with_neighbours_and_places_with_any_other():
    sizes = np.array([2.0, 50, 3, 40])
    assert thickened(sizes, 5) == (1, 1, 2, 2)
    assert thickened(sizes, 5, places=4) == (1, 2, 1, 3)
    assert thickened(sizes, 5, places=2) == (1, 1, 2, 2)


def test_places_that_are_alike_are_pooled_wherever_they_stand():
    # Six periods, each marked at its own rate. Creeks 1 and 3 are sampled at 30%, 2 and 4 at 5%.
    fish = np.full(6, 10_000.0)
    marked = fish * [0.02, 0.2, 0.05, 0.3, 0.03, 0.15]
    moves = np.exp(-8 * np.subtract.outer(np.linspace(0, 1, 6), np.linspace(0, 1, 4)) ** 2)
    caught = moves / moves.sum(axis=1)[:, None] * [0.3, 0.05, 0.3, 0.05]
    matrix = matrix_of(marked=marked, recaptured=marked[:, None] * caught, examined=fish @ caught)
    tried = pool_automatically(matrix, places=4).tried
    (two,) = [one for one in tried if max(one.columns) == 2]
    assert two.columns == (1, 2, 1, 2)
    assert two.fit.abundance.estimate == pytest.approx(60_000)


def test_the_order_of_lost_marks():
    lost = [LostMarks(4, 0.2), LostMarks(9, 0.5), LostMarks(3)]
    found = {
        chapman(marked=500, examined=900, recaptured=40, lost=one) for one in permutations(lost)
    }
    assert len(found) == 1
