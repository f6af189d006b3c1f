"""The choice of estimator, on simulated seasons whose truth is known."""

import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from estimation.assessment.final import final_estimate, postseason
from estimation.composition.age_sex_length import age_sex_length
from estimation.mark_recapture.choosing import decide
from estimation.mark_recapture.diagnostics import Rate, tag_loss
from estimation.mark_recapture.evidence import Evidence
from estimation.mark_recapture.selectivity import size_selectivity
from estimation.season.choices import Choices
from estimation.season.ledger import Ledger
from estimation.season.observations import Fish, Role, SeasonData, Site, Tally
from estimation.simulation.seasons import Scenario, simulate
from estimation.simulation.trials import run_trials

SELECTIVE = Scenario(marking_selectivity=-0.8, spawning_selectivity=-0.8, marking_rate=0.1)


@cache
def usual():
    return simulate(Scenario(), 3)


def final_of(season, **choices):
    return postseason(Ledger(replace(season, choices={"large": Choices(**choices)}))).finals[
        "large"
    ]


def test_the_escapement_is_near_the_truth_and_its_interval_holds():
    score = run_trials(Scenario(), range(12)).chosen
    assert (score.seasons, abs(score.bias) < 0.04, score.coverage >= 10 / 12) == (12, True, True)


def test_where_both_events_are_selective_strata_beat_pooled_chapman():
    trials = run_trials(SELECTIVE, range(6))
    assert trials.pooled.bias < -0.05
    assert abs(trials.chosen.bias) < abs(trials.pooled.bias) / 2
    assert trials.estimators["size_strata"] >= 5


def test_ages_and_tag_loss_come_back():
    found = postseason(Ledger(usual().season))
    cells = {
        c.age: c.number
        for c in age_sex_length(found).cells
        if (c.size_class, c.sex) == (None, "all")
    }
    for age, fish in usual().truth.by_age.items():
        assert abs(cells[age].estimate - fish) < 3 * cells[age].se
    lost = tag_loss(found.evidence["large"].grounds.events.recaptured).share
    assert lost.lower < Scenario().tag_loss < lost.upper


@pytest.mark.parametrize(
    ("marked", "examined", "recaptured", "case"),
    [(0, 0, 0, "I"), (0, 60, 60, "II"), (60, 0, 60, "III"), (60, 60, 120, "IV")],
)
def test_the_four_cases(marked, examined, recaptured, case):
    lengths = np.linspace(600, 900, 200)
    tests = size_selectivity(
        marked=lengths + marked, examined=lengths + examined, recaptured=lengths + recaptured
    )
    assert tests.case == case


def tallied(marks, samples):
    """Marks by week, and each creek's examined fish and its recaptures from each week."""
    days = [dt.date(2013, 6, 1) + dt.timedelta(weeks=n) for n in range(len(marks))]
    at = {"date": dt.date(2013, 8, 20), "size_class": "large"}
    tallies = [
        Tally(site="wheel", date=day, size_class="large", marked=n)
        for day, n in zip(days, marks, strict=True)
    ]
    for site, (examined, *found) in samples.items():
        tallies.append(Tally(site=site, examined=examined, **at))
        tallies += [
            Tally(site=site, recaptured=n, marked_on=day, **at)
            for day, n in zip(days, found, strict=True)
        ]
    sites = {"wheel": Role.MARKING} | dict.fromkeys(samples, Role.SPAWNING_GROUNDS)
    return SeasonData(
        year=2013,
        size_class="large",
        sites={code: Site(code, role) for code, role in sites.items()},
        tallies=tallies,
    )


def test_darroch_is_chosen_where_no_test_allows_pooling():
    # 10,000 fish a week, marked at 5% and 20%; the creeks sample 20% and 5%.
    final = final_of(tallied([500, 2000], {"early": (2000, 90, 40), "late": (500, 2.5, 90)}))
    assert (final.estimator, round(final.escapement.estimate)) == ("darroch", 20_000)
    assert "No consistency test allows pooling" in " ".join(final.notes)


def test_a_choice_overrules_the_tests_and_its_reason_is_told():
    final = final_of(usual().season, size_breaks=(800.0,), reasons={"size_breaks": "Mesh changed"})
    assert final.estimator == "size_strata"
    assert "under 800 mm" in " ".join(final.notes) and "Mesh changed" in " ".join(final.notes)


def test_a_chosen_estimator_that_is_inadmissible_is_not_used():
    season = tallied([500, 500], {"a": (400, 20, 20), "b": (900, 30, 30)})
    final = final_of(season, estimator="darroch", marking_periods=(dt.date(2013, 6, 1),))
    assert final.estimator == "pooled"
    assert "inadmissible" in final.warnings[-1]


def test_a_fishery_whose_marked_fraction_differs_does_not_join():
    season = tallied([1000], {"a": (1000, 100), "b": (1000, 100)})
    sites = {**season.sites, "net": Site("net", Role.INRIVER_FISHERY)}

    def examined(recaptured):
        catch = Tally(
            site="net",
            date=dt.date(2013, 6, 9),
            size_class="large",
            harvested=500,
            examined=500,
            recaptured=recaptured,
        )
        return final_of(replace(season, sites=sites, tallies=[*season.tallies, catch])).inputs

    assert (examined(50).examined, examined(20).examined) == (2500, 2000)
    assert examined(20).marks_lost == 20


def test_with_no_recaptures_there_is_a_reason():
    final = final_of(tallied([100], {"a": (100, 0)}))
    assert final.escapement is None and "0 recaptures" in final.notes[0]


def test_one_stratum_is_pooled_with_a_warning():
    final = final_of(tallied([100], {"a": (100, 20)}))
    assert final.estimator == "pooled" and "too few or too thin" in final.warnings[0]


def test_an_empty_size_class_and_no_ages_give_reasons():
    fish = [replace(one, age="") for one in usual().season.fish if one.size_class != "small"]
    found = postseason(Ledger(replace(usual().season, fish=fish)))
    assert found.finals["small"].escapement is None
    assert "no fish" in found.finals["small"].notes[0]
    assert "by sex alone" in " ".join(age_sex_length(found).notes)


def test_the_final_estimate_is_the_managed_classs():
    ledger = Ledger(simulate(Scenario(run=15_000), 1).season)
    assert final_estimate(ledger).escapement == postseason(ledger).finals["large"].escapement


def with_fishery(season, recaptured_by_week, **choices):
    """The fish examined in the second event, once a fishery has sampled 500."""
    at = {"site": "net", "date": dt.date(2013, 6, 20), "size_class": "large"}
    catch = [Tally(harvested=500, examined=500, **at)] + [
        Tally(recaptured=n, marked_on=dt.date(2013, 6, 1) + dt.timedelta(weeks=week), **at)
        for week, n in enumerate(recaptured_by_week)
    ]
    sites = {**season.sites, "net": Site("net", Role.INRIVER_FISHERY)}
    return final_of(replace(season, sites=sites, tallies=[*season.tallies, *catch]), **choices)


def test_a_fishery_that_met_only_part_of_the_run_is_pooled_only_by_choice():
    season = tallied([500, 500], {"a": (1000, 50, 50), "b": (1000, 50, 50)})
    assert with_fishery(season, [25, 25]).inputs.examined == 2500
    late = with_fishery(season, [0, 50])
    assert late.inputs.examined == 2000
    assert "hold 50% of the marks" in " ".join(late.notes)
    assert with_fishery(season, [0, 50], fisheries=("net",)).inputs.examined == 2500


def measured(sizes):
    """A season from the marked, the unmarked examined and the recaptured of each length."""
    fish = []
    for length, (marked, unmarked, recaptured) in sizes.items():
        alike = {"size_class": "large", "mef_mm": length}
        first = Fish(site="wheel", date=dt.date(2013, 6, 1), **alike)
        second = Fish(site="a", date=dt.date(2013, 8, 20), **alike)
        fish += [replace(first, tag_applied=f"K{length}{n:04}") for n in range(marked)]
        fish += [replace(second, tag_found=f"K{length}{n:04}") for n in range(recaptured)]
        fish += [second] * unmarked
    return replace(tallied([], {"a": (0,)}), tallies=(), fish=fish)


def decision_of(season, **choices):
    return decide(Evidence(Ledger(replace(season, choices={"large": Choices(**choices)}))))


def test_one_selective_event_gives_strata_by_size_unless_a_biologist_sets_the_case():
    season = measured({700: (200, 320, 80), 800: (200, 160, 40), 900: (200, 60, 15)})
    decision = decision_of(season)
    assert (decision.estimator, decision.warnings) == ("size_strata", ())
    assert "(case II)" in " ".join(decision.why)
    assert decision_of(season, size_case="II").estimator == "pooled"


def test_one_selective_event_with_few_recaptures_is_pooled_and_wants_no_strata():
    decision = decision_of(measured({700: (100, 200, 25), 900: (100, 16, 2)}))
    assert "(case II)" in " ".join(decision.why)
    assert (decision.estimator, decision.wanted_strata) == ("pooled", False)


def test_size_strata_are_equal_shares_of_the_fish_handled_with_ten_recaptures_in_each():
    def breaks(recaptures):
        sizes = {700 + 10 * n: (100, 100, found) for n, found in enumerate(recaptures)}
        strata = Evidence(Ledger(measured(sizes))).alternatives["size_strata"].strata
        return [one.least_mm for one in strata[1:]]

    assert breaks([30, 5, 5, 5, 5, 5, 5, 5, 5, 5]) == [720, 740, 760, 780]
    assert breaks([30, 5, 5, 5, 5, 5, 3, 3, 2, 2]) == [730, 760]
    assert breaks([30, 5, 5, 4, 3, 1, 1, 1, 0, 0]) == [730]


@pytest.mark.parametrize(
    ("marked", "examined", "code"),
    [(90, 12, "all_examined_marked"), (12, 90, "all_marks_recaptured")],
)
def test_a_sample_that_missed_nothing_has_a_warning_and_an_interval(marked, examined, code):
    season = tallied([marked], {"a": (examined, 12)})
    escapement = final_of(season).escapement
    assert (escapement.estimate, escapement.lower, escapement.upper) == (90, 90, 120)
    assert (code, 30) in [(one.code, one.fish) for one in decision_of(season).warnings]


def test_strata_in_which_every_fish_bore_a_mark_have_a_warning_and_an_interval():
    season = measured({700: (90, 0, 12), 900: (90, 0, 12)})
    escapement = final_of(season, size_breaks=(800.0,)).escapement
    assert (escapement.estimate, round(escapement.upper)) == (180, 222)  # 180 + 30 √2
    warnings = decision_of(season, size_breaks=(800.0,)).warnings
    assert [one.code for one in warnings] == ["all_examined_marked"] * 2


def test_a_rate_of_none_or_all_has_an_interval():
    assert Rate(0, 10).share.upper == pytest.approx(1 - 0.025**0.1)
    assert Rate(10, 10).share.lower == pytest.approx(0.025**0.1)


def test_every_sentence_has_a_code_and_one_names_the_estimator():
    seasons = [
        usual().season,
        tallied([100], {"a": (100, 20)}),
        tallied([500, 2000], {"early": (2000, 90, 40), "late": (500, 2.5, 90)}),
        measured({700: (90, 0, 40), 900: (200, 300, 12)}),
    ]
    decisions = [decision_of(season) for season in seasons]
    assert {one.estimator for one in decisions} == {"pooled", "darroch", "size_strata"}
    for decision in decisions:
        assert {one.level for one in decision.why} == {"note"}
        assert all(one.level == "warning" for one in decision.warnings)
        (chosen,) = [one for one in decision.why if one.code == "estimator_chosen"]
        assert chosen.startswith("So the estimate")
