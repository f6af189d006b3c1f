"""What every entry of the register must declare, and what is built from it."""

import pytest
from django.core.management import CommandError

from escapement.methods.calculators import CALCULATORS
from escapement.methods.register import METHODS
from escapement.postseason.contents import SECTIONS
from estimation.assessment.register import ESTIMATORS
from fieldforms.forms.catalogue import FORMS
from tests.support import invented
from tests.support.published import calculate
from tests.support.river import PAGES


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.statistics.name)
def test_a_method_is_in_the_set_up_the_choices_calculate_and_the_report(method, biologist):
    assert {*method.forms, *method.warnings_about.values()} <= FORMS.keys()
    assert method.calculators and method.calculators.items() <= CALCULATORS.items()
    assert method.sections and set(method.sections) <= set(SECTIONS)
    assert method.statistics.estimators.keys() <= ESTIMATORS.keys()
    page = biologist.get(f"{PAGES}settings/analysis/").text
    assert method.title in page and all(name in page for name in method.settings)


def test_no_two_methods_share_a_name():
    sections = [one.name for one in SECTIONS]
    estimators = [key for one in METHODS for key in one.statistics.estimators]
    calculators = [key for one in METHODS for key in one.calculators]
    for names in (sections, estimators, calculators):
        assert len(names) == len(set(names))


def test_a_weir_has_the_tab_of_counts_and_none_of_mark_recapture(administrator):
    season = invented.weir()
    season.forms["count"] = [row for row in season.forms["count"] if row["date"] != invented.day(9)]
    final = season.estimates()["final"]
    page = administrator.get(
        final["messages"][0]["url"].split("findings/")[0] + "postseason/counts/"
    )
    assert ">Counts</a>" in page.text and ">Diagnostics</a>" not in page.text
    (site,) = page.context["blocks"][0]["rows"]
    assert [site[1], *site[3:6]] == [
        final["passage"]["estimate"],
        final["counted"],
        0,
        final["filled"],
    ]


def test_the_calculator_of_counts_expands_and_fills(tmp_path):
    rows = "2020-07-01,10,\n2020-07-02,,\n2020-07-03,15,720\n"
    (path := tmp_path / "counts.csv").write_text(f"date,count,minutes_counted\n{rows}")
    assert [day["fish"] for day in calculate("counts", path)["days"]] == [10, 20, 30]


def test_the_calculator_of_counts_names_a_missed_day_that_it_cannot_fill(tmp_path):
    (path := tmp_path / "counts.csv").write_text("date,count\n2020-07-01,n/a\n2020-07-02,30\n")
    (note,) = calculate("counts", path)["notes"]
    assert "1 missed day, the latest on 1 July, cannot be filled" in note


@pytest.mark.parametrize(
    ("second", "said"),
    [
        ("weir,2020-07-01,5,", "row 3, date: This day has a count already"),
        ("weir,2020-07-02,,3", "row 3, count: Fish went downstream"),
        ("Weir.,2020-07-02,5,", "row 3, site: “Weir.” and “weir” look like one place"),
    ],
)
def test_the_calculator_of_counts_refuses_what_it_could_misread(tmp_path, second, said):
    text = f"site,date,count,downstream\nweir,2020-07-01,10,\n{second}\n"
    (path := tmp_path / "counts.csv").write_text(text)
    with pytest.raises(CommandError, match=said):
        calculate("counts", path)


def test_an_empty_count_with_no_fish_downstream_is_a_missed_day(db):
    season = invented.weir()
    for row in season.forms["count"]:
        if row["date"] == invented.day(9):
            row |= {"count": "", "downstream": 0}
    assert season.estimates()["final"]["filled"] > 0
