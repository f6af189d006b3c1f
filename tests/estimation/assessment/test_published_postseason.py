"""The reports' own figures, through `calculate` where a published table is the input."""

import pytest
from django.core.management import CommandError

from estimation.mark_recapture.sample_sizes import (
    fish_to_examine,
    scales_to_take,
    share_out,
    thompson,
)
from estimation.surveys.expansion import Paired, expansion_factor
from tests.support.published import calculate, rounded, rows
from tests.support.running.tools import outside


@pytest.fixture
def on_text(tmp_path):
    def run(method, text, *options):
        (tmp_path / "table.csv").write_text(text)
        return calculate(method, tmp_path / "table.csv", *options)

    return run


def test_matches_unuk_report_consistency_tests_for_2009():
    found = calculate("consistency", "unuk-2009-large-strata")
    tests = [found[name] for name in ("mixing", "marked_fraction", "recovery_rate")]
    assert [(round(t["chi2"], 2), t["df"], t["sparse"]) for t in tests] == [
        (24.17, 21, True),
        (6.16, 6, False),
        (8.46, 3, False),
    ]
    assert (round(tests[1]["p"], 2), round(tests[2]["p"], 3)) == (0.41, 0.037)
    assert found["may_pool"]


def test_matches_r_on_the_lengths_of_mille_lacs_northern_pike():
    size = calculate("selectivity", outside("strata/northern-pike-fish.csv"))["size"]
    names = ("marked_recaptured", "examined_recaptured", "marked_examined")
    assert [round(size[name]["statistic"], 4) for name in names] == [0.1769, 0.0922, 0.1129]
    assert size["case"] == "II"


def test_matches_unuk_report_size_classes_by_ratio_for_2009(on_text):
    text = "size_class,examined,abundance,se\nlarge,624,3156.9,354\nmedium,266,,\nsmall,47,,\n"
    found = on_text("ratio", text)
    classes = [rounded(one["abundance"]) for one in found["size_classes"]]
    assert classes[1:] == [(1346, 180), (238, 45)]
    assert rounded(found["abundance"]) == (4740, 543)


def test_matches_unuk_report_age_and_sex_composition_for_2009():
    examined = [f"--examined={one}" for one in ("large=624", "medium=266", "small=47")]
    found = calculate("composition", "unuk-2009-age-sex", "--abundance=large=3157,354", *examined)
    cells = {(c["sex"], c["age"]): c for c in found["cells"] if c["size_class"] == "all"}
    for key, (fish, se) in {("all", "1.3"): (2165, 253), ("F", "all"): (1350, 164)}.items():
        assert round(cells[key]["number"]["estimate"]) == fish
        assert cells[key]["number"]["se"] == pytest.approx(se, rel=0.03)
    assert round(cells["all", "1.3"]["share"]["estimate"], 3) == 0.457


def test_matches_index_rivers_plan_expansion_factor_for_the_chickamin():
    found = calculate("expansion", "index-rivers", "--river=chickamin", "--exclude", "1995")
    assert rounded(found["factor"], 2) == (4.75, 0.70)


def test_matches_unuk_report_appendix_a4_expansion_factor():
    found = calculate("expansion", "unuk-mark-recapture", "--exclude", "2008")
    assert rounded(found["factor"], 2) == (5.44, 1.29)
    assert "CV" in found["notes"][0]


@pytest.mark.parametrize(
    ("left_out", "last", "factor"), [("nakina", 2006, (10.86, 2.71)), ("tseta", 1997, (5.20, 1.99))]
)
def test_matches_taku_production_expansion_factors(left_out, last, factor):
    counts = {row.pop("year"): row for row in rows("taku-peak-counts")}
    years = [
        Paired(year, sum(n for s, n in counts[year].items() if s != left_out), fish, se)
        for year, fish, se in (row.values() for row in rows("taku-escapement"))
        if year <= last and year != 1998
    ]
    assert rounded(expansion_factor(years), 2) == factor


def test_matches_unuk_report_spawning_distribution_for_2009():
    periods = "--period=2009-07-15=0.639", "--period=2009-08-15=0.361"
    found = calculate("spawning-distribution", "unuk-2009-telemetry", *periods)
    shares = {one["location"]: round(one["share"]["estimate"], 3) for one in found["locations"]}
    assert [shares[name] for name in ("Cripple Creek", "Clear Creek", "Canada")] == [
        0.235,
        0.133,
        0.102,
    ]


def test_matches_unuk_report_delays_after_tagging():
    found = calculate("delay", "unuk-2009-recaptures-at-tagging-site")
    assert round(found["delay"]["mean"], 2) == 4.43
    assert round(found["with_transmitter"]["mean"], 1) == 6.7
    assert round(found["without_transmitter"]["mean"], 1) == 3.7


def test_matches_taku_and_copper_plans_mark_recapture_sample_sizes():
    assert fish_to_examine(abundance=22_588, marked=452, within=0.2) == 4156
    assert fish_to_examine(abundance=11_834, marked=473, within=0.2) == 2063
    assert fish_to_examine(abundance=3e6, marked=3000, within=0.35, confidence=0.9) == 24_962


def test_matches_index_rivers_plan_scale_sample_sizes():
    assert round(thompson(within=0.05), 1) == 509.4
    assert scales_to_take(within=0.1, abundance=3394, unreadable=0.17) == 148
    assert scales_to_take(within=0.1, confidence=0.9, abundance=777, unreadable=0.17) == 108
    assert scales_to_take(within=0.15, confidence=0.9, abundance=133, unreadable=0.3) == 49


def test_a_sample_is_shared_out_whole():
    assert share_out(10, {"a": 1, "b": 1, "c": 1.1}) == {"a": 3, "b": 3, "c": 4}


def test_the_other_methods_give_what_their_files_plainly_hold(on_text):
    lengths = "".join(f"{poh},{20 + 1.1 * poh}\n" for poh in range(500, 800, 20))
    line = on_text("conversion", f"poh_mm,mef_mm\n{lengths}")["conversion"]
    assert (line["intercept"], line["slope"]) == pytest.approx((20, 1.1))
    mean = on_text("mean-length", "sex,age,length_mm\nF,1.3,780\nF,1.3,800\nM,,500\n")["rows"][0]
    assert (mean["fish"], mean["mean"], mean["se"]) == (2, 790, pytest.approx(10))
    dates = on_text("mean-date", "site,marked_on\na,2009-07-01\na,2009-07-05\n")["all"]
    assert (dates["date"], dates["se_days"]) == ("2009-07-03", pytest.approx(2))
    counts = "a,2009-08-01,5,up\na,2009-08-01,6,down\na,2009-08-08,9,up\nb,2009-08-01,2,\n"
    assert on_text("peak-count", f"site,date,count,reach\n{counts}")["index"] == 13
    gear = "year,group,selective,unbiased\n1,M,80,50\n1,F,20,50\n2,M,400,\n2,F,100,\n"
    shares = [one["share"]["estimate"] for one in on_text("reweight", gear)["rows"]]
    assert shares == pytest.approx([0.5, 0.5])
    plan = on_text("sample-size", "abundance,marked,within\n22588,452,0.2\n")
    assert plan["rows"][0]["examine"] == 4156
    assert on_text("scale-sample", "within\n0.05\n")["rows"][0]["sample"] == 510


@pytest.mark.parametrize(
    ("method", "text", "message"),
    [
        (
            "darroch",
            "s,marked,a,b\n1,10,9,9\nexamined,,50,50\n",
            "row 2.*More fish are recaptured",
        ),
        ("darroch", "s,marked,a,b\n1,10,x,1\nexamined,,50,50\n", "row 2, column 3"),
        ("darroch", "s,marked,a,b\n1,10,1,1\n2,10,1,1\n", "Name it examined"),
        ("expansion", "year,peak_count,abundance,se\n2001,10,50,\n", "it needs 2"),
        ("expansion", "year;peak_count;abundance\n2001;900;4.132\n", "thousands or decimals"),
        ("expansion", "year,abundance\n2001,50\n", "peak_count.*missing"),
    ],
)
def test_a_bad_file_is_refused_by_place_and_cause(on_text, method, text, message):
    with pytest.raises(CommandError, match=message):
        on_text(method, text)
