"""Juveniles, broods, goals, telemetry and expansions, on seasons with one ordinary trouble."""

import datetime as dt
import json
from itertools import permutations

import numpy as np
import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError
from rest_framework.test import APIClient

from escapement.calculators.messages import with_messages
from escapement.demo import SEASONS, UNUK_REPORT
from escapement.fits import child, services
from escapement.inseason.models import Result
from escapement.inseason.services import recompute
from escapement.production.strata import read_strata, store_strata
from estimation import age_structured
from estimation.age_covariance import age_covariance
from estimation.contributions import Stratum, contribution, harvest_by_age, total_contribution
from estimation.expansion import Paired, cautions, expand, expansion_factor
from estimation.juvenile_plan import Plan
from estimation.quantities import skewed
from estimation.sampling import Convergence, summary
from estimation.siblings import sibling_forecast
from estimation.smolt import Tagged, juveniles
from estimation.tagged_fraction import tagged_fraction
from estimation.tagging import catch_per_effort
from estimation.telemetry import Detection, Release, Tracking, fates, spawning_distribution
from fieldforms.models import PastFigure, Season
from fieldforms.services.loading import load_season
from tests.support import documents
from tests.support.published import DATA, calculate, command, rounded, rows
from tests.support.river import API, PAGES, write_folder

CAMP = '[[sites]]\ncode = "camp"\nrole = "juvenile"\n'
LOG = "site,date,stage,brood_year,tag_code,tagged\ncamp,2013-05-01,smolt,2008,040101,20000\n"
DAY = dt.date(2021, 6, 10)


@pytest.fixture
def reader(db):
    client = APIClient()
    client.force_login(
        User.objects.create_superuser("reader"), "django.contrib.auth.backends.ModelBackend"
    )
    return client


@pytest.fixture
def document(reader):
    """Loads folders, and gives a route's answer for the last of them."""

    def get(*folders, route="production"):
        for folder in folders:
            season = load_season(DATA / "seasons" / folder).season
            recompute(season.pk)
        return reader.get(
            f"/api/v1/stocks/{season.stock.code}/seasons/{season.year}/{route}/"
        ).json()

    return get


@pytest.fixture
def river(document, tmp_path):
    return lambda **files: document(write_folder(tmp_path / "own", toml=CAMP, **files))


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return write


def said(found, level=None):
    """The text of each message, by its code."""
    words = {}
    for one in found["messages"]:
        if level in (None, one["level"]):
            words[one["code"]] = f"{words.get(one['code'], '')} {one['text']}".strip()
    return words


def row_of(found, name, **key):
    (row,) = (row for row in found["tables"][name] if key.items() <= row.items())
    return row


def test_a_tag_settles_a_doubtful_clip(document):
    found = document("doubtful-clips-2018", "doubtful-clips-2021")
    assert round(row_of(found, "smolt", brood=2016)["smolt"]) == 191_437
    inputs = row_of(found, "smolt_inputs", brood=2016)
    assert (inputs["adults_examined"], inputs["clipped"]) == (200, 20)
    assert row_of(found, "tagged_fractions", brood=2016)["theta"] == pytest.approx(0.10)
    assert not said(found, "warning")


def test_the_lab_settles_a_clip_too_and_every_adult_left_out_is_named(river):
    adults = ["1.3,no,,"] * 90 + ["1.3,yes,,040101"] * 9 + ["1.3,doubtful,77,"]
    adults += ["1.3,doubtful,,"] * 3 + [
        "1.3,unknown,78,040101",
        "1.3,no,79,040101",
        ",no,,",
        ",no,,",
    ]
    found = river(
        tagging_log=LOG,
        spawning_sample="site,date,age,adipose_clipped,head_number,tag_code\n"
        + "".join(f"creek,2013-08-01,{one}\n" for one in adults),
        cwt="site,date,head_number,tag_code\ncreek,2013-08-01,77,040101\n",
    )
    inputs, words = row_of(found, "smolt_inputs"), said(found)
    assert (inputs["adults_examined"], inputs["clipped"]) == (101, 10)
    assert "3 adults in 2013" in words["clip_doubtful"]
    assert "2 adults in 2013" in words["adults_without_age"]
    assert said(found, "warning").keys() == {
        "clip_doubtful",
        "tag_without_clip_check",
        "tag_without_clip",
    }
    assert words["clip_doubtful"] in found["warnings"]


def test_a_fish_that_drops_back_did_not_spawn_in_the_mainstem(document):
    found = document("radio-drop-back", route="postseason")
    for transmitter in ("151.100.4", "151.100.5"):
        row = row_of(found, "fates", transmitter=transmitter)
        assert (row["fate"], row["last_location"]) == ("unknown", "Lower river")
    shares = {row["location"]: row["share"] for row in found["tables"]["spawning_distribution"]}
    assert shares == pytest.approx({"Mainstem": 1 / 3, "Creek": 2 / 3})


@pytest.mark.parametrize(
    ("heard", "fate"),
    [
        ([(3, "river", True), (5, "flats", True), (30, "flats", False)], ("died", "flats")),
        ([(3, "river", True), (5, "flats", True), (20, "river", True)], ("spawned", "river")),
        ([(20, "river", True), (40, "flats", False)], ("spawned", "river")),
        ([(20, "river", True), (25, "flats", True)], ("unknown", "flats")),
        ([(20, "creek", True), (30, "flats", True)], ("spawned", "creek")),
        ([(3, "flats", True), (3, "river", True)], ("spawned", "river")),
    ],
)
def test_a_fate_goes_by_the_last_active_signal_whatever_the_order_of_rows(heard, fate):
    noon = dt.datetime.combine(DAY, dt.time(12))
    for order in permutations(heard):
        (found,) = fates(
            Tracking(
                releases=[Release(transmitter="1", date=DAY)],
                detections=[
                    Detection(
                        transmitter="1", at=noon + dt.timedelta(days), place=place, active=active
                    )
                    for days, place, active in order
                ],
                places={"creek": "spawning", "river": "mainstem", "flats": "below"},
            )
        )
        assert (found.fate, found.location) == fate


def test_effort_is_fishing_time(document):
    found = document("soak-time")
    rates = {
        row["place"]: (row["catch_per_effort"], row["hours"], row["checks_or_sets"])
        for row in found["tables"]["catch_by_place"]
    }
    assert rates == {"camp, side channel": (5.0, 6, 3), "camp, main channel": (2.5, 24, 3)}
    assert row_of(found, "catch_by_gear", unit="hour")["catch_per_effort"] == 3.0
    assert row_of(found, "catch_comparisons", against="camp, side channel")["difference"] == -2.5
    assert not said(found, "warning")


def test_timed_and_untimed_catches_are_kept_apart_and_no_row_is_dropped_in_silence(river):
    catches = ["20:00,06:00,,30", "22:00,08:00,,10", ",,,7", "08:00,,,9", ",,0,4", "08:00,09:00,,"]
    found = river(
        juvenile_catch="site,date,gear,start_time,end_time,checks,caught\n"
        + "".join(f"camp,2013-05-01,trap,{one}\n" for one in catches)
    )
    rates = {row["unit"]: row["catch_per_effort"] for row in found["tables"]["catch_by_gear"]}
    assert rates == {"hour": 2.0, "check or set": 8.0}
    assert "catch_comparisons" not in found["tables"]
    assert said(found, "warning").keys() == {
        "mixed_effort",
        "soak_time_incomplete",
        "catch_without_effort",
        "catch_not_given",
    }
    assert "2 rows (2013-05-01)" in said(found)["overnight_soak"]


def test_calculate_takes_soak_times_too(table):
    text = "group,catch,traps_checked,start_time,end_time\n"
    text += "a,9,,08:00,10:00\na,21,2,23:00,01:00\nb,48,,09:00,09:00\nb,5,1,,\nb,3,,,\n"
    found = calculate("catch-rate", table(text))
    assert (found["caught"], found["effort"], found["unit"]) == (78, 30, "hour")
    assert found["untimed"]["caught"] == 5
    assert said(found, "warning").keys() == {"soak_of_a_day", "mixed_effort", "rows_left_out"}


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


def test_the_se_of_a_median_agrees_with_its_interval():
    draws = np.append(np.random.default_rng(1).normal(24_000, 5000, 8000), [2e6, 4e6])
    assert summary(draws, "").se == pytest.approx(5000, rel=0.05)
    assert summary(draws, "", mean=True).se == draws.std(ddof=1)


def test_an_expanded_count_has_students_interval(db):
    load_season(SEASONS / "chickamin-2014")
    found = json.loads(command("estimate", "chickamin", 2014, "--json"))["final"]["escapement"]
    assert rounded(found) == (3101, 455)
    assert (found["lower"], found["upper"]) == pytest.approx((2130, 4514), abs=1)


def test_the_interval_of_an_expansion_covers_another_year():
    random, held = np.random.default_rng(1), []
    for _ in range(2000):
        *past, now = 500 * random.lognormal(1.5, 0.15, 5)
        found = expand(500, expansion_factor([Paired(n, 500, fish) for n, fish in enumerate(past)]))
        held.append(found.lower <= now <= found.upper)
    assert 0.935 <= np.mean(held) <= 0.97


def test_the_king_salmon_rivers_factor_follows_from_the_index_rivers_plans_yearly_factors():
    printed = [1.17, 1.37, 1.57, 1.25, 1.38, 2.02, 1.59, 1.74, 1.38, 1.71]
    factor = expansion_factor([Paired(1983 + n, 100, 100 * one) for n, one in enumerate(printed)])
    assert rounded(factor, 2) == (1.52, 0.27)
    found = calculate("expansion", "index-rivers", "--river", "king-salmon")
    assert rounded(found["factor"], 2) == (1.63, 0.28)
    assert "no direct estimate: 30 rows" in said(found, "note")["rows_left_out"]


def test_the_takus_smolt_curve_takes_broods_with_no_recruits(document):
    found = document(SEASONS / "taku-simulated")
    assert [row["brood"] for row in found["tables"]["spawners_and_smolt"]] == [*range(1991, 2004)]
    assert "1975, 1976 and 1979" in said(found, "note")["broods_left_out"]


def test_calculate_names_the_broods_that_a_curve_leaves_out(table):
    lines = [
        f"{2000 + n},{n}00,{n * 900 - 40 * n * n},{90_000 * n // (n + 3)}\n" for n in range(1, 9)
    ]
    path = table(
        "brood_year,spawners,recruits,smolt\n"
        + "".join(lines)
        + "2009,900,,66000\n2010,,,50000\n2011,300,0,\n"
    )
    curve = calculate("beverton-holt", path)
    assert curve["years"] == [*range(2001, 2010)]
    assert all(year in said(curve)["broods_left_out"] for year in ("2010", "2011"))
    assert curve["s_msy"] is not None
    ricker = calculate("ricker", path)
    assert all(year in said(ricker)["broods_left_out"] for year in ("2009", "2010"))
    assert "2011" in said(ricker, "warning")["broods_without_recruits"]
    assert command("calculate", "ricker", path).count("only 8 broods") == 1


@pytest.mark.parametrize(
    ("method", "text", "line"),
    [
        ("mean-length", "sex,age,length_mm\nM,1.3,700\nM,,750\n", 3),
        (
            "conversion",
            "poh_mm,mef_mm\n600,\n" + "".join(f"{n},{n + n % 7}\n" for n in range(600, 620)),
            2,
        ),
        ("selectivity", documents.FISH + "yes,no,,M\n", 122),
        ("expansion", "year,peak_count,abundance\n2001,10,40\n2002,,50\n2003,10,45\n", 3),
        (
            "spawning-distribution",
            "release_date,fate,location\n2009-07-01,spawned,a\n2009-07-01,,b\n",
            3,
        ),
        ("projection", documents.DAYS + "2015-06-16,\n", 317),
    ],
    ids=lambda value: str(value)[:16],
)
def test_calculate_names_the_rows_that_it_leaves_out(table, method, text, line):
    assert f"1 row (line {line})" in said(calculate(method, table(text)))["rows_left_out"]


def test_calculate_refuses_two_tagged_fractions_for_one_brood(table):
    theta = table("brood_year,theta,g_inverse_theta\n2002,0.1,0.01\n2002,0.2,0.01\n")
    with pytest.raises(CommandError, match="another θ"):
        calculate("cwt-harvest", "unuk-cwt-harvest", "--theta", theta)


def test_matches_the_copper_plans_smolt_to_tag(table, biologist):
    path = table("smolt,adults_examined,within,confidence\n3000000,3000,0.35,0.9\n")
    assert calculate("tagging-plan", path)["rows"][0]["tag"] == 24_962
    assert Plan(smolt=3e6, within=0.35, confidence=0.9).adults_to_examine(24_962) == 3000
    page = biologist.get(f"{PAGES}stock/tagging/plan/?smolt=3000000&adults=3000&within=0.35")
    assert "tag 24,962 smolt" in page.text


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


def test_an_expansion_with_no_measured_error_has_width_or_a_warning():
    agreeing = expansion_factor([Paired(n, 100 * n, 310 * n) for n in (1, 2, 3)])
    assert agreeing.lower < 3 < 3.2 < agreeing.upper
    assert [one.code for one in cautions(agreeing, 3)] == ["factor_years_agree"]
    assert [one.code for one in cautions(skewed(4, 0, "given"), None)] == ["factor_without_se"]
    given = skewed(4, 0.4, "given")
    assert cautions(given, None, 50) == []
    assert [one.code for one in cautions(given, None, 0)] == ["peak_count_of_zero"]
    assert (expand(0, given).estimate, expand(0, given).upper) == (0, pytest.approx(17.9, abs=0.1))


def test_calculate_codes_every_note_and_warning(tmp_path):
    def lists(value):
        if isinstance(value, dict):
            if value.keys() & {"notes", "warnings"}:
                yield {*value.get("notes", ()), *value.get("warnings", ())}, value["messages"]
            value = list(value.values())
        if isinstance(value, list):
            for one in value:
                yield from lists(one)

    pairs = [
        pair
        for name, one in documents.calculated(tmp_path)
        if name != "darroch"
        for pair in lists(one)
    ]
    assert sum(len(texts) for texts, _ in pairs) >= 5
    for texts, messages in pairs:
        assert sorted(texts) == sorted(one["text"] for one in messages)
        assert "uncoded" not in {one["code"] for one in messages}
    assert with_messages({"warnings": ["Plain."]})["messages"] == [
        {"code": "uncoded", "level": "warning", "text": "Plain."}
    ]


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
    result.series["life"]["finished"] = False
    Result.objects.filter(pk=result.pk).update(series=result.series)
    found = reader.get(f"{API}production/").json()
    assert row_of(found, "smolt", brood=2007)["remark"] == "Incomplete."
    assert "return_years" not in found["tables"]
    assert "2013" in said(found)["season_unfinished"]


def test_the_goal_says_what_its_broods_lack(season, biologist, table):
    command("import_history", "river", table("year,escapement\n2001,900\n2002,800\n2003,700\n"))
    words = said(biologist.get(f"{API}production/").json())["no_ricker_fit"]
    assert "an escapement for 2001–2003, and recruits for no brood" in words
    command("import_history", "river", DATA / "taku-spawner-recruit.csv")
    words = said(biologist.get(f"{API}production/?from_year=2000").json())["no_ricker_fit"]
    assert "asked for leave out 1981–1999" in words


@pytest.fixture
def fitted(season, biologist, monkeypatch):
    """Stores a fit of the Taku's years, with long-tailed draws in place of the sampler's."""
    command("import_history", "river", DATA / "taku-age-structured.csv")
    recompute(season.pk)

    def sample(model, start, **_):
        random, years = np.random.default_rng(1), len(rows("taku-age-structured"))
        draws = {
            name: random.normal(mean, 0.02, 4000)
            for name, mean in (
                ("productivity", 1.5),
                ("ln_alpha", 1.3),
                ("sigma", 0.5),
                ("phi", 0.2),
            )
        }
        draws["beta"] = np.append(random.lognormal(0, 0.5, 3998), [1e-4, 1e-4])
        draws["spawners"] = random.normal(np.linspace(-1, 1, years), 0.1, (4000, years))
        draws["recruits"] = draws["residuals"] = random.normal(0, 0.1, (4000, years - 5))
        return draws, Convergence(ess=3000, r_hat=1.0, divergences=0, draws=4000)

    def run(as_stored=lambda output: output):
        monkeypatch.setattr(age_structured, "sample", sample)
        monkeypatch.setattr(
            services,
            "_in_a_child",
            lambda fit: as_stored(json.loads(json.dumps(child.fit(fit.kind, fit.inputs, None)))),
        )
        biologist.post(f"{PAGES}stock/goal/", {"run": ""})
        services.run_fit(*services.waiting())
        assert biologist.get(f"{PAGES}stock/goal/").status_code == 200
        return biologist.get(f"{API}production/").json()

    return run


def test_the_bayesian_models_tables_keep_the_keys_of_release_0_3_0(fitted):
    found = fitted()
    assert found["tables"]["age_structured"][0].keys() >= {
        "quantity",
        "median",
        "median_se",
        "median_lower",
        "median_upper",
    }
    assert found["tables"]["age_structured_convergence"][0].keys() >= {
        "converged",
        "effective_draws",
        "r_hat",
        "divergences",
        "draws",
    }
    assert said(found, "warning").keys() >= {"weak_density_dependence", "goal_poorly_supported"}


def test_a_fit_stored_by_release_0_3_0_still_opens_and_warns(fitted):
    def as_it_was(output):
        del output["messages"], output["notes"]
        output["s_msy"]["se"] = 4e6
        return output

    found = fitted(as_it_was)
    assert "density dependence" in said(found, "warning")["uncoded"]
    assert "goal_poorly_supported" in said(found, "warning")
    best = row_of(found, "age_structured", quantity="S_msy")
    assert best["median_se"] == pytest.approx(
        (best["median_upper"] - best["median_lower"]) / 3.92, abs=1
    )
