"""Juveniles, harvest and production, against the reports' own tables."""

import numpy as np
import pytest
from scipy.stats import ttest_ind

from estimation.composition.partial_ages import AgeKey
from estimation.core.quantities import Estimate, NoEstimate
from estimation.production.broods import marine_survival
from estimation.production.juvenile_plan import Plan
from estimation.production.smolt import Tagged, juveniles
from estimation.production.wand import Readings, wand_model
from tests.support.published import DATA, calculate, rounded, rows


def table(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return tmp_path / "table.csv"


def test_matches_the_unuk_reports_parr_tagging_of_2009():
    assert calculate("valid-tags", "unuk-2009-parr-daily")["valid_tags"] == 44_927
    found = calculate("catch-rate", "unuk-2009-parr-daily")
    assert (found["caught"], found["effort"]) == (44_981, 2414)


def test_catch_rates_of_equal_efforts_compare_as_welchs_test_does(tmp_path):
    groups = {"trap": [3, 8, 5, 9], "seine": [12, 20, 9, 31, 17]}
    lines = [f"{name},{fish},1" for name, catches in groups.items() for fish in catches]
    found = calculate(
        "catch-rate", table(tmp_path, "\n".join(["group,catch,traps_checked", *lines]))
    )
    assert found["tests"][0]["p"] == pytest.approx(
        ttest_ind(*groups.values(), equal_var=False).pvalue
    )


def test_matches_the_taku_production_reports_smolt():
    for found, printed in zip(
        calculate("smolt", "taku-smolt")["rows"], rows("taku-smolt"), strict=True
    ):
        assert rounded(found["smolt"]) == pytest.approx(
            (printed["smolt"], printed["smolt_se"]), rel=0.001
        )


def test_matches_the_unuk_reports_smolt_parr_and_overwinter_survival():
    for found, printed in zip(
        calculate("smolt", "unuk-juveniles")["rows"], rows("unuk-juveniles"), strict=True
    ):
        assert rounded(found["overwinter_survival"], 3) == pytest.approx(
            (printed["overwinter_survival"], printed["overwinter_survival_se"]), abs=0.0011
        )
        assert rounded(found["overwinter_survival"], 3)[0] == printed["overwinter_survival"]
        for stage in ("smolt", "parr"):
            assert found[stage]["estimate"] == pytest.approx(printed[stage], rel=0.001)
        assert (found["smolt"]["se"], found["parr_se_if_independent"]) == pytest.approx(
            (printed["smolt_se"], printed["parr_se"]), rel=0.01
        )


def test_decoded_tags_are_scaled_up_to_the_clips(tmp_path):
    text = "smolt_tagged,adults_examined,adults_clipped,clips_seen,tags_decoded\n"
    text += "999,999,19,,\n999,999,9.5,80,40\n999,999,0,,"
    plain, scaled, none = calculate("smolt", table(tmp_path, text))["rows"]
    assert plain["smolt"] == scaled["smolt"]
    assert (none["smolt"], none["notes"]) == (
        None,
        ["No estimate: none of the 999 adults examined was clipped."],
    )


def test_matches_the_unuk_reports_tagged_fractions():
    for found, printed in zip(
        calculate("tagged-fraction", "unuk-juveniles")["rows"], rows("unuk-juveniles"), strict=True
    ):
        assert found["theta"]["estimate"] == pytest.approx(printed["theta"], abs=0.000051)
        if printed["valid_tags"] > 1:
            assert found["g_inverse"] == pytest.approx(printed["g_inverse_theta"], rel=0.15)


def test_matches_the_unuk_reports_harvest_by_stratum_and_brood():
    found = calculate("cwt-harvest", "unuk-cwt-harvest", "--theta", DATA / "unuk-juveniles.csv")
    for ours, printed in zip(found["strata"], rows("unuk-cwt-harvest"), strict=True):
        assert rounded(ours["contribution"], 1) == pytest.approx(
            (printed["contribution"], printed["contribution_se"]), abs=1.1
        )
    totals = [
        n
        for one in found["broods"][:4]
        for n in (one["harvest"]["estimate"], one["independent_se"])
    ]
    assert totals == pytest.approx([2697, 335, 577, 131, 768, 187, 292, 122], abs=1.5)
    assert round(found["broods"][0]["harvest"]["se"]) == 410


def test_matches_the_unuk_reports_brood_totals():
    found = {one["year"]: one for one in calculate("brood-table", "unuk-brood-by-age")["broods"]}
    names = {
        "spawners": "spawners",
        "landed": "landed_catch_aeq",
        "incidental": "incidental_aeq",
        "production": "production",
    }
    for printed in rows("unuk-brood-totals")[2:]:
        for ours, name in names.items():
            assert found[printed["brood_year"]][ours]["estimate"] == pytest.approx(
                printed[name], abs=2
            )
    brood = found[2002]
    assert rounded(brood["production"]) == pytest.approx((13_318, 754), abs=2)
    assert rounded(brood["exploitation"], 3) == (0.274, 0.028)
    smolt = next(row for row in rows("unuk-juveniles") if row["brood_year"] == 2002)
    survival = marine_survival(
        Estimate(**brood["production"]), Estimate(smolt["smolt"], smolt["smolt_se"], 0, 0, "")
    )
    assert rounded(survival, 4) == (0.0296, 0.0043)
    assert round(found[2006]["production"]["se"]) == 137  # printed as 133
    assert [found[year]["lacks_ages"] for year in (2002, 2003, 2005)] == [[], [7], [5, 6, 7]]


def test_a_harvest_is_shared_out_by_its_sample(tmp_path):
    found = calculate("harvest-by-age", table(tmp_path, "age,fish,harvest\n1.3,75,1000\n1.4,25,\n"))
    assert [rounded(row["harvest"]) for row in found["rows"]] == [(750, 41), (250, 41)]


def test_a_half_read_age_takes_one_freshwater_year_and_its_ocean_age_from_length():
    key = AgeKey([(ocean, mm + n) for ocean, mm in ((2, 600), (3, 780)) for n in range(-30, 30, 5)])
    ages = [key.age(*fish) for fish in (("R.3", 600), ("2.R", 610), ("", 790), ("", None))]
    assert list(map(str, ages)) == ["1.3", "2.2", "1.3", "None"]


def wand_data(random, smolt, survival, errors):
    """Simulated adults of a brood with 60,000 parr and 25,000 smolt tagged."""
    marks = 60_000 * survival + 25_000
    fall, clipped = 60_000 * survival / marks, random.binomial(4000, marks / smolt)
    readings = {}
    for size, fish in zip(errors, random.multinomial(clipped, [0.55, 0.25, 0.2]), strict=False):
        positive, negative = errors[size]
        absent = random.binomial(fish, (1 - positive) * fall + negative * (1 - fall))
        wrong = random.binomial(25, errors[size])
        readings[size] = Readings(
            absent=absent,
            present=fish - absent,
            fall_present=wrong[0],
            fall_absent=25 - wrong[0],
            spring_absent=wrong[1],
            spring_present=25 - wrong[1],
        )
    marine = random.binomial(20, fall)
    return {
        "examined": 4000,
        "clipped": clipped,
        "readings": readings,
        "fall_recovered": marine,
        "spring_recovered": 20 - marine,
    }


def test_the_wand_models_interval_covers_the_true_smolt_as_the_copper_plan_needs():
    random, held = np.random.default_rng(1), []
    for _ in range(200):
        smolt = random.uniform(1e6, 3e6)
        data = wand_data(
            random,
            smolt,
            random.uniform(0.25, 0.75),
            {"large": (0.03, 0.15), "small": (0.06, 0.04)},
        )
        found = wand_model(parr_tagged=60_000, smolt_tagged=25_000, **data).smolt
        held.append(found.lower <= smolt <= found.upper)
    assert 0.90 <= np.mean(held) <= 0.99


def test_the_wand_model_undoes_known_errors(tmp_path):
    text = (
        "parr_tagged,smolt_tagged,examined,clipped,absent,present,"
        "fall_absent,fall_present,spring_present,spring_absent\n"
        "40000,20000,200000,8000,4600,3400,9500,500,8000,2000"
    )
    found = calculate("wand", table(tmp_path, text))
    assert found["smolt"]["estimate"] == pytest.approx(1e6, rel=0.01)
    assert found["overwinter_survival"]["estimate"] == pytest.approx(0.5, rel=0.02)


def test_a_tagging_plan_gives_the_precision_that_it_promises(tmp_path):
    text = "smolt,within,parr_tagged,smolt_tagged\n400000,0.25,30000,12000"
    adults = calculate("tagging-plan", table(tmp_path, text))["rows"][0]["examine"]
    clips = adults * 27_000 / 400_000
    stages = {
        "parr": Tagged(clipped=30_000, valid=30_000, recovered=clips * 15 / 27),
        "smolt": Tagged(clipped=12_000, valid=12_000, recovered=clips * 12 / 27),
    }
    found = juveniles(**stages, examined=adults, clipped=clips).smolt
    assert 1.96 * found.se / found.estimate == pytest.approx(0.25, rel=0.03)
    assert Plan(smolt=400_000, within=0.25, parr_tagged=30_000).smolt_to_tag(
        adults
    ) == pytest.approx(12_000, rel=0.01)


def test_with_no_tag_recovered_there_is_a_reason():
    with pytest.raises(NoEstimate, match="recovered tag from both"):
        juveniles(
            smolt=Tagged(clipped=9, valid=9),
            parr=Tagged(clipped=9, valid=9),
            examined=50,
            clipped=2,
        )
