"""Small seasons with one ordinary trouble each, and the right result for each."""

import datetime as dt

import pytest
from django.utils import timezone

from escapement.inseason.selectors import is_behind
from escapement.pipeline.recompute import recompute
from tests.support import invented
from tests.support.invented import Invented, warning_codes
from tests.support.published import DATA

pytestmark = pytest.mark.django_db


def case(name):
    return Invented.read(DATA / "seasons" / name)


@pytest.fixture
def read(administrator):
    """Gives a season's estimates, with its postseason `tables` and its `findings`."""

    def documents(season):
        stored = (case(season) if isinstance(season, str) else season).load()
        recompute(stored.pk)
        api = f"/api/v1/stocks/{stored.stock.code}/seasons/{stored.year}/"
        parts = (administrator.get(f"{api}{name}/").json() for name in ("postseason", "findings"))
        return next(parts) | next(parts) | administrator.get(f"{api}estimates/").json()

    return documents


def fish(document, *names):
    values = [round(document["final"][name]["estimate"]) for name in names or ["escapement"]]
    return values[0] if len(values) == 1 else tuple(values)


def warned(document, code):
    (message,) = (one for one in document["final"]["messages"] if one["code"] == code)
    assert message["level"] == "warning" and message["text"] in document["final"]["warnings"]
    return message["text"]


def composition(document):
    return {(one["sex"], one["age"]): one["fish"] for one in document["final"]["composition"]}


def test_a_clean_weir_has_no_warning(read):
    found = read("clean-weir")
    assert (fish(found), found["final"]["warnings"], found["findings"]) == (1200, [], [])
    assert not any(week["warnings"] for week in found["weeks"])
    assert found["accounting"] == [{"form": "count", "rows": 10, "used": 10, "left_out": []}]


def test_the_composition_after_a_selective_harvest_is_the_spawners(read):
    found = read("selective-harvest")
    cells = {key: round(one["estimate"]) for key, one in composition(found).items()}
    assert [cells[key] for key in (("F", "all"), ("all", "1.4"), ("all", "1.3"))] == [396, 396, 99]
    females = [row for row in found["tables"]["composition_large"] if row["sex"] == "female"]
    assert {round(row["fish"]) for row in females} == {396}


def test_a_sampled_harvest_above_a_weir_comes_off_its_own_sex(read):
    season = case("clean-weir")
    season.toml["sites"].append({"code": "net", "role": "inriver_fishery"})
    at = {"date": "2021-07-08", "size_class": "large"}
    season.forms["asl"] = [at | {"site": "weir", "sex": sex} for sex in "MF" * 50]
    season.forms["tally"] = [at | {"site": "net", "harvested": 400}]
    assert "that of the passage" in warned(read(season), "composition_of_passage")
    season.forms["fishery_sample"] = [at | {"site": "net", "sex": "M"}] * 40
    cells = composition(read(season))
    assert [round(cells[sex, "all"]["estimate"]) for sex in "MF"] == [200, 600]


def test_sex_comes_from_every_sexed_fish(read):
    found = read("few-ages")
    assert [round(composition(found)[sex, "all"]["estimate"]) for sex in "FM"] == [453, 302]
    assert "only 3 fish" in warned(found, "few_ages")


def test_a_sex_that_was_not_sampled_has_an_upper_limit(read):
    found = read("share-of-zero")
    females, males = (composition(found)[sex, "all"] for sex in "FM")
    assert (females["estimate"], round(females["upper"])) == (0, 370)
    assert (males["estimate"], round(males["lower"])) == (1200, 830)
    assert warned(found, "few_sexes")


def test_a_part_of_an_index_is_not_expanded(read, administrator):
    found = read("one-index-stream")
    assert found["final"]["escapement"] is None
    assert "north-fork and south-fork" in warned(found, "index_incomplete")
    page = administrator.get(f"/stocks/{found['stock']}/2021/").content.decode()
    assert "north-fork and south-fork" in page and "below the goal" not in page

    whole = case("one-index-stream")
    row = whole.forms["survey"][0]
    whole.forms["survey"] += [row | {"site": s, "count": 250} for s in ("north-fork", "south-fork")]
    assert fish(read(whole)) == 570 * 4


def test_the_marks_in_a_test_fisherys_kept_catch_are_lost(read):
    found = read("lethal-test-fishery")
    assert fish(found, "escapement", "passage") == (6791, 6791 + 795)
    assert found["final"]["marks_lost"] == pytest.approx(120 * 795 / 800)
    assert "catch_not_sampled" not in warning_codes(found["final"])


def test_an_unsampled_catch_is_inside_the_mark_recapture_estimate(read):
    season = case("lethal-test-fishery")
    season.rows("tally", site="test")[0].update(examined="", recaptured="")
    found = read(season)
    assert fish(found, "escapement", "passage") == (8472 - 795, 8472)
    assert "795 fish come off" in warned(found, "catch_not_sampled")


@pytest.mark.parametrize(
    ("name", "escapement"), [("broodstock-at-weir", 1050), ("egg-take-above-weir", 940)]
)
def test_removals_come_off_the_escapement_and_not_the_passage(read, name, escapement):
    found = read(name)
    assert fish(found, "escapement", "passage") == (escapement, 1200)
    assert (found["final"]["removals"], found["final"]["warnings"]) == (1200 - escapement, [])


def test_a_fish_that_died_comes_off_once_and_a_carcass_not_at_all(read):
    season = case("broodstock-at-weir")
    dead = {"site": "weir", "size_class": "large", "fate": "died"}
    season.forms["asl"] = [
        *[dead | {"date": "2021-07-06"}] * 20,  # among that day's 150
        *[dead | {"date": "2021-07-07"}] * 7,
        *[dead | {"date": "2021-07-09", "gear": "carcass"}] * 5,
    ]
    assert fish(read(season)) == 1200 - 150 - 7


def test_removals_lower_the_projected_escapement_and_what_a_harvest_leaves(read, administrator):
    season = case("broodstock-at-weir")
    season.toml["escapement_goal"] = {"lower": 1100, "point": 1100}
    season.forms["timing"] = [
        {"date": row["date"].replace("2021", year), "passage": row["count"]}
        for year in ("2019", "2020")
        for row in season.forms["count"]
    ]
    found = read(season)
    week = found["weeks"][-1]
    assert week["escapement"]["estimate"] == pytest.approx(week["terminal_run"]["estimate"] - 150)
    assert week["chance_of_goal"] < 0.05
    asked = administrator.get(f"/api/v1/stocks/{found['stock']}/seasons/2021/what-if/").json()
    assert asked["escapement"] == pytest.approx(1050, abs=2)
    assert (round(week["allowance"]["run"]), week["allowance"]["allowable_catch"]) == (1200, 0)


def test_a_ratio_from_a_selective_sample_cannot_be_under_the_fish_handled(read):
    found = read("ratio-from-selective-sample")
    (medium,) = (row for row in found["tables"]["size_classes"] if row["size_class"] == "medium")
    assert medium["escapement"] is None
    said = warned(found, "size_selective_sample")
    assert all(words in said for words in ("4% of the medium", "30% of the large", "37.9", "1,315"))
    assert "204" in warned(found, "ratio_too_low")


def test_a_tag_scar_is_a_recapture_unless_both_other_marks_are_absent(read):
    found = read("tag-scar")
    assert (fish(found), found["final"]["recaptured"]) == (2288, 32)
    assert "8 fish" in warned(found, "tag_scar")

    season = case("tag-scar")
    for row in season.forms["spawning_sample"]:
        row.update(punch_found="no", axillary_clip_found="no")
    assert fish(found := read(season)) == 3021
    assert "count as unmarked" in warned(found, "tag_scar")


def test_a_day_on_two_sheets_counts_once(read):
    found = read("weir-day-twice")
    (finding,) = found["findings"]
    sheets = {row["sheet"][:8] for row in finding["rows"]}
    assert (fish(found, "passage"), len(sheets)) == (1200, 2)
    assert all(words in warned(found, "counted_twice") for words in ("6 July", *sheets))


def test_a_site_that_gives_several_rows_a_day_has_them_added(read):
    season = case("clean-weir")
    season.forms["count"] = [
        row | {"count": part}
        for n, row in enumerate(season.forms["count"])
        for half in [int(row["count"]) // 2]
        for part in (half - n % 3, half + n % 3)
    ]
    found = read(season)
    assert (fish(found), found["findings"]) == (1200, [])


def test_a_days_total_beside_its_hours_counts_once(read):
    season = case("clean-weir")
    total = season.forms["count"][5]
    season.forms["count"] += [
        total | {"time": t, "count": n} for t, n in (("08:00", 60), ("15:00", 200))
    ]
    assert fish(found := read(season)) == 1200
    assert warned(found, "counted_twice")


def test_a_zero_needs_no_size_class(read):
    season = case("clean-weir")
    season.forms["count"][1].update(count=0, size_class="")
    found = read(season)
    assert (fish(found), found["final"]["filled"]) == (1150, 0)


def test_a_harvest_with_no_size_class_is_a_warning(read):
    found = read("harvest-without-size-class")
    assert "180 fish harvested with no size class" in warned(found, "no_size_class")
    (tallies,) = (one for one in found["accounting"] if one["form"] == "tally")
    assert (tallies["used"], tallies["left_out"][0]["code"]) == (1, "no_size_class")


def test_a_count_dated_after_today_enters_nothing_until_that_day(monkeypatch):
    # It is already the 20th at Greenwich, and not yet on the river.
    now = dt.datetime(2021, 7, 20, 3, tzinfo=dt.UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    season = case("count-in-the-future").load()
    found = recompute(season.pk).document
    assert (fish(found, "passage"), found["final"]["filled"]) == (1170, 0)
    assert "20 July" in warned(found, "future_date")
    last = found["weeks"][-1]
    assert (last["through"], warning_codes(last)) == ("2021-07-10", {"future_date"})

    assert not is_behind(season.pk)
    now += dt.timedelta(hours=6)
    assert warning_codes(recompute(season.pk).document["final"]) >= {"unlikely_date", "much_filled"}


def test_another_species_in_the_thick_of_the_run_is_a_warning(read):
    found = read("other-species")
    said = warned(found, "other_species")
    assert fish(found) == 940
    assert "1 row of 260 chum" in said and "6 July is taken as no Chinook" in said


def test_a_weir_that_counts_several_species_has_only_a_note(read):
    season = case("clean-weir")
    coho = {"site": "weir", "species": "coho", "count": 40}
    season.forms["count"] += [coho | {"date": f"2021-07-{n:02}"} for n in range(8, 20)]
    season.forms["count"] += [
        {"site": "weir", "date": "2021-07-11", "size_class": "large", "count": 2}
    ]
    found = read(season)
    assert (fish(found), found["final"]["warnings"], found["findings"]) == (1202, [], [])
    assert "12 rows of 480 fish counted are left out" in " ".join(found["final"]["notes"])


def test_lengths_with_no_conversion_are_a_warning_until_there_is_one(read):
    found = read("fork-lengths")
    assert fish(found) == 86
    assert "60 lengths of type FL" in warned(found, "no_length_conversion")

    season = case("fork-lengths")
    season.toml["length_conversions"] = [{"length_type": "FL", "intercept": 0, "slope": 0.92}]
    found = read(season)
    assert "no_length_conversion" not in warning_codes(found["final"])
    assert "(case I)" in " ".join(found["final"]["notes"])


def test_two_counting_sites_on_the_same_days_are_a_warning(read):
    found = read("tower-and-sonar")
    assert fish(found, "passage") == 2030
    assert "830 are counted twice" in warned(found, "sites_added")


def test_a_part_of_a_day_with_no_fish_is_no_certain_zero(read):
    season = case("clean-weir")
    for row in season.forms["count"]:
        row.update(count=0, minutes_counted=240)
    passage = read(season)["final"]["passage"]
    assert (passage["estimate"], round(passage["upper"])) == (0, 18)


def test_warnings_go_by_the_fish_at_stake(read):
    season = case("harvest-without-size-class")
    season.forms["count"].append(season.forms["count"][5] | {"notes": "Again"})
    season.forms["count"].append(season.forms["count"][0] | {"size_class": "", "count": 15})
    final = read(season)["final"]
    assert [(one["code"], one["fish"]) for one in final["messages"][:2]] == [
        ("counted_twice", 260),
        ("no_size_class", 195),
    ]
    assert final["warnings"] == [one["text"] for one in final["messages"][:2]]


def test_a_tower_that_missed_its_busy_hours_or_left_off_its_zeros_is_a_warning(read):
    season = invented.tower()
    for row in season.forms["count"]:
        row["count"] *= 3 if row["time"] < "08" else 1
    assert read(season)["final"]["warnings"] == []
    nights = [r for n in range(10, 14) for r in season.rows("count", date=invented.day(n))[:4]]
    season.forms["count"] = [row for row in season.forms["count"] if row not in nights]
    assert "covers 67% of the usual hours" in warned(read(season), "hours_missed")

    season = invented.tower()
    rows = (row | {"count": row["count"] // 20} for row in season.forms["count"])
    season.forms["count"] = [row for row in rows if row["count"]]
    assert "Enter each zero" in warned(read(season), "hours_missed")


def test_marks_put_on_at_a_weir_show_that_it_leaked(read):
    season = case("clean-weir")
    season.toml["sites"].append({"code": "creek", "role": "spawning_grounds"})
    sample = {"site": "creek", "date": "2021-08-05", "size_class": "large", "examined": 400}
    marks = {"site": "weir", "date": "2021-07-06", "size_class": "large", "marked": 240}
    season.forms["tally"] = [marks, sample | {"recaptured": 80}]
    assert read(season)["final"]["warnings"] == []
    season.forms["tally"] = [marks, sample | {"recaptured": 40}]
    assert "2,356" in warned(read(season), "count_under_marks")


@pytest.mark.parametrize(("day", "escapement", "passage"), [(45, 0, 200), (60, -200, 0)])
def test_an_egg_take_comes_off_a_survey_that_saw_its_fish(read, day, escapement, passage):
    season = invented.surveyed()
    before = fish(read(season))
    take = {"site": "north", "date": invented.day(day), "size_class": "large", "harvested": 200}
    season.forms["tally"] = [take]
    assert fish(read(season), "escapement", "passage") == (before + escapement, before + passage)


def test_a_fish_whose_head_was_taken_did_not_spawn(read):
    season = case("clean-weir")
    row = {"site": "weir", "date": "2021-07-06", "size_class": "large", "adipose_clipped": "yes"}
    season.forms["asl"] = [row | {"head_number": 7000 + n} for n in range(30)]
    season.forms["asl"] += [row | {"head_number": 8000, "fate": "released"}]
    assert fish(read(season)) == 1170


def test_a_catch_that_is_tallied_the_day_after_its_sample_loses_its_marks(read):
    season = case("lethal-test-fishery")
    (row,) = season.rows("tally", site="test")
    season.forms["tally"].append(row | {"date": "2021-06-13", "examined": "", "recaptured": ""})
    row["harvested"] = ""
    assert fish(read(season)) == 6791


@pytest.mark.parametrize(
    ("sexes", "days", "code"),
    [(("F", ""), (3, 7), "one_sex_and_blanks"), (("F", "M"), (1, 1), "sample_misses_run")],
)
def test_a_sample_that_may_not_describe_the_run_is_a_warning(read, sexes, days, code):
    season = case("clean-weir")
    at = [{"site": "weir", "date": f"2021-07-0{day}", "size_class": "large"} for day in days]
    season.forms["asl"] = [one | {"sex": sex} for one in at for sex in sexes * 15]
    assert code in warning_codes(read(season)["final"])
