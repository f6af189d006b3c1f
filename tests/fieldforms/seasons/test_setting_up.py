import pytest
from django.test import Client

from fieldforms.models import Season
from fieldforms.seasons.settings_document import SEASON_COLUMNS, read_settings
from fieldforms.seasons.timing import StockTiming
from tests.support.river import PAGES, fish, sheet

SETTINGS = f"{PAGES}settings/"


@pytest.fixture
def form(biologist):
    """The settings page's inputs, as a browser would send them."""
    return inputs(biologist.get(SETTINGS).context)


def inputs(page):
    rows = [row for part in page["parts"] for row in part.get("rows") or [part["fields"]]]
    return {field.name: field.value for row in rows for field in row} | {"version": page["version"]}


def test_the_pages_hold_every_setting_and_storing_them_untouched_changes_nothing(season, biologist):
    offered = {field.name for field in biologist.get(f"{PAGES}stock/planning/").context["fields"]}
    for path in (SETTINGS, f"{SETTINGS}analysis/", f"{SETTINGS}treaty/"):
        form = inputs(biologist.get(path).context)
        offered |= form.keys()
        assert biologist.post(path, form).status_code == 302
    assert SEASON_COLUMNS.keys() <= offered
    assert Season.objects.get().data_version == season.data_version


def test_a_new_bound_reclassifies_stored_fish(biologist, form, send, records):
    send(sheet(rows=[fish()]))
    biologist.post(SETTINGS, form | {"size_classes-3-least_mm": "850"})
    assert records()[0]["size_class"] == "medium"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"goal_upper": "10"}, "The upper bound is under the lower bound."),
        ({"time_zone": "Alaska"}, "is not a time zone"),
        (
            {"sites-6-name": "Wheel", "sites-6-role": "marking"},
            "Sites, row 6, Code: “wheel” is given twice.",
        ),
        ({"sites-2-remove": "on"}, "has sheets, so its code must stay"),
        (
            {
                "tag_series-1-site": "wheel",
                "tag_series-1-first_tag": "K9",
                "tag_series-1-last_tag": "K1",
            },
            "no lower",
        ),
        ({"version": "0"}, "Someone else has changed the settings"),
    ],
)
def test_bad_settings_are_refused_and_nothing_is_stored(
    season, biologist, form, send, change, message
):
    send(sheet())
    before = read_settings(season)
    assert message in biologist.post(SETTINGS, form | change).content.decode()
    assert read_settings(Season.objects.get()) == before


def test_next_season_gets_the_sites_and_timing_but_not_the_forecast(season, biologist, form):
    biologist.post(SETTINGS, form | {"forecast_run": "5000", "sites-2-first_day": "2013-05-01"})
    biologist.post(f"{SETTINGS}copy/", {"year": 2014})
    new = Season.objects.get(year=2014)
    assert (new.goal_lower, new.forecast_run, new.sites.count()) == (1000, None, 5)
    assert str(new.sites.get(code="wheel").first_day) == "2014-05-01"
    assert StockTiming(new).rows().count() == 84
    assert biologist.post(f"{SETTINGS}copy/", {"year": 2014}).status_code == 400


def test_pasted_timing_is_previewed_and_replaces_its_own_year_only(biologist, records):
    pasted = {"form": "timing", "text": "6/1/2012\t5\n6/20/2012\t7"}
    biologist.post(biologist.post(f"{PAGES}data/imports/", pasted).url, {"store": ""})
    assert len(records("timing")) == 42


def test_an_invitation_works_once(biologist):
    page = biologist.post(f"{SETTINGS}people/", {"username": "new", "role": "crew"}, follow=True)
    link = {one.user.username: link for one, link in page.context["listed"]}["new"]
    invited = Client()
    chosen = dict.fromkeys(("new_password1", "new_password2"), "a long river")
    invited.post(invited.get(link).url, chosen)
    assert invited.get(PAGES).status_code == 200
    assert "cannot be used" in Client().get(link).content.decode()


def test_no_invitation_is_shown_for_an_account_with_a_role_elsewhere(
    biologist, person, administrator
):
    stock = {"name": "Other", "species": "coho", "year": 2013, "time_zone": "UTC"}
    administrator.post("/stocks/new/", stock)
    person("manager", "elsewhere", Season.objects.get(stock__code="other").stock)
    page = biologist.post(
        f"{SETTINGS}people/", {"username": "elsewhere", "role": "crew"}, follow=True
    )
    assert {one.user.username: link for one, link in page.context["listed"]}["elsewhere"] is None


def test_a_stock_keeps_its_last_biologist(season, biologist, crew):
    for membership in season.stock.memberships.all():
        biologist.post(f"{SETTINGS}people/", {"remove": membership.pk})
    assert [one.role for one in season.stock.memberships.all()] == ["biologist"]


def test_a_crew_cannot_make_a_stock(crew):
    assert crew.get("/stocks/new/").status_code == 403
