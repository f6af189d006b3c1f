"""Invented files that each have one fault of real ones, with the right result."""

import json
from collections import Counter

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from fieldforms.models import Import, Site
from tests.support.files import column, read, said
from tests.support.published import DATA, command
from tests.support.river import PAGES

FILES = DATA / "files"
# A file, its form, what its question says, the answers, and the fish that they give.
ASKED = [
    ("two-methods", "count", "“sonar” 210, “weir” 200", {"column:Counted by": "only:weir"}, 200),
    (
        "two-estimates-of-a-day",
        "count",
        "“Coho 15” and “Coho 60” may count the same fish",
        {"column:Coho 15": "keep", "column:Coho 60": "add"}
        | {"column:Chum 15": "add", "column:Chum 60": "keep"},
        460,
    ),
    (
        "same-fish-at-each-step",
        "count",
        "“passed above the weir” 100",
        {"column:What was done": "only:passed above the weir"},
        100,
    ),
    ("rivers-in-one-column", "survey", "“Ossleby River” 1,550", {"column:Waterbody": "site"}, 1940),
    (
        "species-columns-half-known",
        "count",
        "“Early chum” looks like a count",
        {"column:Early chum": "add:chum", "column:Late chum": "add:chum"},
        2250,
    ),
    ("same-heading-twice", "count", "90 fish, beside the 200", {"column:Count (3)": "count"}, 90),
    ("running-number-as-count", "count", "there are 10", {"counts": "serial"}, 10),
    ("several-fish-a-row", "asl", "how many fish", {"column:Quantity": "quantity"}, 54),
    ("minus-99", "count", "-99 on rows 4, 5, 7", {"code:-99": "missing"}, 700),
    ("utc-times", "count", "are in UTC", {"time_zone": "America/Juneau"}, 35),
]


def case(name, form, **options):
    (path,) = FILES.glob(f"{name}.*")
    document = read(path.read_bytes(), form, **options)
    for sheet in document["worksheets"]:
        assert sheet["read"] + sum(sheet["left_out"].values()) == sheet["rows"]
    return document


def by(document, name):
    fish = Counter()
    for row in document["rows"]:
        fish[row[name][:4] if name == "date" else row[name]] += row.get("count", 1) or 0
    return dict(fish)


@pytest.mark.parametrize(
    ("name", "form", "key", "fish"),
    [
        ("direction-column", "count", "date", {"2024": 14}),
        ("species-in-one-column", "count", "species", {"chinook": 40, "sockeye": 1000}),
        ("merged-species-cells", "count", "species", {"chinook": 40, "sockeye": 1000}),
        ("two-years-side-by-side", "count", "date", {"2023": 100, "2024": 150}),
        (
            "year-columns-beside-date-cells",
            "count",
            "date",
            {"2021": 120, "2022": 200, "2023": 100},
        ),
        ("sorted-copy-sheet", "asl", "sex", {"M": 5, "F": 3}),
        ("cover-sheet", "asl", "sex", {"M": 5, "F": 3}),
        ("summary-beside-the-fish", "asl", "sex", {"M": 5, "F": 3}),
        ("fish-on-a-linked-sheet", "asl", "sex", {"M": 3, "F": 2}),
    ],
)
def test_it_is_read_with_no_answer(name, form, key, fish):
    assert by(case(name, form), key) == fish


def test_values_are_those_that_the_person_saw():
    assert column(case("percent-cells", "survey"), "percent_seen") == [80, 75, 90, 100, 50]
    live, dead, share = zip(
        *column(case("live-and-dead", "survey"), "live", "dead", "percent_dead"), strict=True
    )
    assert (sum(live), sum(dead), set(share)) == (800, 285, {None})
    assert sum(column(case("summary-beside-the-fish", "asl"), "length_mm")) == 8 * 740
    dates = column(case("fish-on-a-linked-sheet", "asl"), "date")
    assert dates == ["2024-07-01"] * 2 + ["2024-07-02"] * 3


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formulas-without-values.xlsx", "no result, in rows 4, 5, 6, 7. Open the file in Excel"),
        ("open-quote.csv", "row 3: A quotation mark opens here and is not closed until line 6"),
        ("comma-in-a-number.csv", "there are more in rows 4, 5"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(name, cause):
    with pytest.raises(CommandError, match=cause):
        command("import_form", "count", FILES / name, "--dry-run")


@pytest.mark.parametrize(("name", "form", "question", "answers", "fish"), ASKED)
def test_the_command_asks_and_takes_the_answer(name, form, question, answers, fish):
    arguments = "import_form", form, FILES / f"{name}.csv", "--dry-run"
    flags = [
        f"--{key.replace('_', '-')}={answer}"
        if ":" not in key
        else f"--{key.replace(':', '=')}={answer}"
        for key, answer in answers.items()
    ]
    with pytest.raises(CommandError, match=question) as refusal:
        command(*arguments)
    assert flags[0].partition("=")[0] in str(refusal.value)
    document = json.loads(command(*arguments, *flags, "--json"))
    assert sum(one["fish"] for one in document["fish"]) == fish


@pytest.mark.parametrize(("name", "form", "question", "answers", "fish"), ASKED)
def test_the_page_asks_and_takes_the_answer(season, biologist, name, form, question, answers, fish):
    Site.objects.create(season=season, code="weir", role="counting")
    text = (FILES / f"{name}.csv").read_text().replace("2024-", "2013-")
    sent = {"file": SimpleUploadedFile("book.csv", text.encode()), "form": form, "site": "weir"}
    page = biologist.post(f"{PAGES}data/imports/", sent, follow=True)
    assert question in page.text and " --" not in page.text and 'name="store"' not in page.text
    offered = {field.name: dict(field.options) for field in page.context["questions"]}
    for key, answer in answers.items():
        assert answer in offered[f"option-{key}"] or key == "time_zone"
    url = page.request["PATH_INFO"]
    posted = {f"option-{key}": one for key, one in (answers | {"size_class": "large"}).items()}
    biologist.post(url, posted)
    biologist.post(url, posted | {"store": ""})
    record = Import.objects.get()
    assert record.state == "stored"
    assert sum(one["fish"] for one in record.report["fish"]) == fish


def test_answers_give_each_fish_its_place():
    rivers = case("rivers-in-one-column", "survey", **{"column:Waterbody": "site"})
    assert sorted(by(rivers, "site").values()) == [90, 300, 1550]
    chum = {"column:Early chum": "add:chum", "column:Late chum": "add:chum"}
    assert by(case("species-columns-half-known", "count", **chum), "species") == {
        "chinook": 200,
        "chum": 2000,
        "coho": 50,
    }
    assert by(case("several-fish-a-row", "asl", **{"column:Quantity": "quantity"}), "sex")["F"] == 9
    missed = column(case("minus-99", "count", code="missing"), "observed")
    assert missed.count("no") == 3
    both = {"column:What was done": "only:passed above the weir + taken to the hatchery"}
    reached = case("same-fish-at-each-step", "count", **both)
    assert by(reached, "species") == {"chinook": 120} and "Left out where" in said(reached)
    days = Counter()
    for date, fish in column(
        case("utc-times", "count", time_zone="America/Juneau"), "date", "count"
    ):
        days[date] += fish
    assert days == {"2024-07-01": 20, "2024-07-02": 15}
