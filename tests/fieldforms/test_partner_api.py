import csv
import io
import re

import pytest
from django.test import Client
from knox.models import AuthToken

from fieldforms.files.loading import load_season
from fieldforms.forms.catalogue import FORMS
from fieldforms.sheets import feed
from tests.support.mirror import Mirror
from tests.support.river import API, PAGES, TOML, fish, sheet, tally, write_folder

TOKENS = f"{PAGES}data/tokens/"


@pytest.fixture
def stocked(send):
    send(sheet(rows=[fish("K1"), fish("K2", length_mm=500), fish("K3")]))
    return send(sheet(site="drift", rows=[fish("K4")], date="2013-06-05"))


def with_token(client, **fields):
    token = client.post(TOKENS, {"name": "Script", **fields}).context["token"]
    return Client(headers={"Authorization": f"Token {token}"})


def test_the_lists_lead_from_stocks_to_sites(person):
    partner = person("partner")
    (stock,) = partner.get("/api/v1/stocks/").json()["results"]
    (season,) = partner.get(stock["url"]).json()["results"]
    assert partner.get(season["url"]).json()["settings"]["season"]["goal_lower"] == 1000
    assert [site["code"] for site in partner.get(f"{season['url']}sites/").json()["results"]][
        :2
    ] == ["ocean", "wheel"]


@pytest.mark.parametrize(
    ("query", "tags"),
    [
        ("site=drift", ["K4"]),
        ("date=2013-06-01&size_class=large", ["K1", "K3"]),
        ("date_from=2013-06-02", ["K4"]),
        ("date_to=2013-06-01&size_class=medium", ["K2"]),
        ("species=coho", []),
    ],
)
def test_filters_hold_through_pages_and_in_csv(crew, stocked, query, tags):
    paged, url = [], f"{API}records/asl/?limit=1&{query}"
    while url:
        page = crew.get(url).json()
        paged, url = paged + page["results"], page["next"]
    text = b"".join(crew.get(f"{API}records/asl/?format=csv&{query}").streaming_content).decode()
    for rows in (paged, csv.DictReader(io.StringIO(text))):
        assert [row["tag_applied"] for row in rows] == tags


@pytest.mark.parametrize(
    "route",
    [
        "records/asl/?sight=wheel",
        "records/asl/?site=x",
        "records/asl/?cursor=x",
        "changes/?cursor=9.0.0",
        "changes/?limit=0",
    ],
)
def test_a_filter_or_cursor_that_cannot_be_read_is_refused(crew, route):
    assert crew.get(API + route).status_code == 400


def test_weekly_estimates_come_as_a_flat_csv(crew, send, estimates):
    send(tally("wheel", marked=99), tally("drift", examined=99, recaptured=9))
    run = estimates()["weeks"][0]["terminal_run"]
    (row,) = csv.DictReader(
        io.StringIO(b"".join(crew.get(f"{API}estimates/?format=csv").streaming_content).decode())
    )
    assert (row["stat_week"], row["passage"], float(row["terminal_run_upper_80"])) == (
        "22",
        "999",
        run["upper_80"],
    )


@pytest.mark.parametrize(
    "route", ["records/asl/", "records/asl/?format=csv", "changes/", "estimates/", ""]
)
def test_an_etag_holds_until_the_data_change(crew, send, estimates, route):
    estimates()
    tag = crew.get(API + route)["ETag"]
    assert crew.get(API + route, HTTP_IF_NONE_MATCH=tag).status_code == 304
    send(sheet(rows=[fish()]))
    assert crew.get(API + route, HTTP_IF_NONE_MATCH=tag).status_code == 200


def test_the_feed_carries_edits_voids_headings_and_new_size_classes(
    biologist, stocked, records, tmp_path
):
    mirror = Mirror(lambda route: biologist.get(API + route).json(), limit=7)

    def patch(route, **values):
        version = biologist.get(API + route).json()["version"]
        biologist.patch(
            API + route, {"version": version, "values": values, "reason": "x"}, format="json"
        )

    def rebound():
        (write_folder(tmp_path) / "season.toml").write_text(
            TOML.format(stock="river").replace("660", "850")
        )
        load_season(tmp_path)

    first, whole = f"records/asl/{records()[0]['id']}/", f"sheets/{stocked['id']}/"
    for change, entries in (
        (lambda: None, 88),
        (lambda: patch(first, sex="M"), 1),
        (lambda: patch(whole, crew="Others"), 1),
        (lambda: patch(whole, voided=True), 1),
        (rebound, 3),
        (lambda: patch(whole, voided=False), 1),
        (lambda: patch(first, voided=True), 1),
        (lambda: None, 0),
    ):
        change()
        assert mirror.catch_up() == entries
        assert mirror.rows("asl") == {row["id"]: row for row in records()}
    assert set(FORMS) <= set(feed.SOURCES)


def test_a_token_is_for_one_stock_lasts_a_season_and_can_be_revoked(crew, person, tmp_path):
    person("crew", stock=load_season(write_folder(tmp_path / "other", stock="other")).season.stock)
    script = with_token(crew)
    assert [one["code"] for one in script.get("/api/v1/stocks/").json()["results"]] == ["river"]
    assert [script.get(url).status_code for url in (API, API.replace("river", "other"))] == [
        200,
        403,
    ]
    assert (AuthToken.objects.get().expiry - AuthToken.objects.get().created).days >= 365
    number = re.search(r'name="revoke" value="(\d+)"', crew.get(TOKENS).content.decode())[1]
    assert person("partner").post(TOKENS, {"revoke": number}).status_code == 404
    crew.post(TOKENS, {"revoke": number})
    assert script.get(API).status_code == 401


@pytest.mark.parametrize(
    ("role", "read_only", "status"),
    [("crew", "yes", 403), ("crew", "no", 201), ("partner", "no", 403)],
)
def test_a_token_writes_only_if_it_and_its_owner_may(person, role, read_only, status):
    script = with_token(person(role), read_only=read_only)
    assert script.post(f"{API}sheets/", sheet(), "application/json").status_code == status


def test_the_browsable_page_loads_nothing_from_elsewhere(crew):
    addresses = re.findall(r'(?:src|href)="([^"#]+)"', crew.get("/api/v1/docs/").content.decode())
    assert [crew.get(address).status_code for address in addresses] == [200] * len(addresses)
    assert len(addresses) > 2
    assert all(re.match("/(?!/)", address) for address in addresses)
