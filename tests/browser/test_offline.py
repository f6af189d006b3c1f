"""Nothing is lost, and nothing doubles, whatever the link does."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.support.camp import FIRST_FISH, PASSWORD, next_fish
from tests.support.river import sheet
from tests.support.running import link as states
from tests.support.running.chromium import sign_in
from tests.support.running.processes import ROOT, stop, until

COUNT_KEYS = "window.keys = 0; addEventListener('keydown', () => window.keys++, true)"


def in_database(office, query):
    with closing(sqlite3.connect(office.folder / "escapement.sqlite3")) as database, database:
        return database.execute(query).fetchall()


def tab_to(page, text):
    for _ in range(60):
        page.keyboard.press("Tab")
        if text in page.evaluate(
            "document.activeElement.matches('a, button') ? document.activeElement.innerText : ''"
        ):
            return page.keyboard.press("Enter")
    raise AssertionError(f"The keyboard cannot reach {text}.")


def test_forty_fish_by_keyboard_with_no_network_outlast_a_restart_and_arrive_once(
    device, link, office
):
    office.send(sheet("tally"))  # so that the season's last day is the one offered
    device.sign_in()
    link.state = states.DOWN
    device.restart(offline=True)
    device.page.get_by_label("Site").wait_for()
    tab_to(device.page, "Age-sex-length")
    device.page.locator(".line :focus").wait_for()
    device.type(FIRST_FISH)
    device.page.evaluate(COUNT_KEYS)
    device.type(next_fish(801))
    assert device.page.evaluate("window.keys") <= 12
    device.type("".join(next_fish(length) for length in range(802, 839)) + "m\n83")

    device.restart(offline=True)  # in the middle of a length
    device.shows("Draft")
    tab_to(device.page, "Age-sex-length, Wheel")
    device.page.locator(".line :focus").wait_for()
    for key in ("ArrowUp", "Enter", "End", "9"):
        device.page.keyboard.press(key)
    device.finish()
    device.restart(offline=True)
    device.shows("Waiting")
    assert office.records() == []

    link.state = states.UP
    device.context.set_offline(False)
    device.shows("Received")
    assert in_database(office, "SELECT count(*) FROM fieldforms_aslrow") == [(40,)]
    columns = ("fish_number", "length_mm", "tag_applied", "scale_card", "scale_position", "gear")
    assert office.records("asl", *columns) == [
        (n + 1, 800 + n, f"K0{100 + n}", f"00{n // 10 + 1}", n % 10 + 1, "fish wheel")
        for n in range(40)
    ]


def test_a_reply_lost_after_the_server_stored_the_sheet_doubles_nothing(device, link, office):
    device.sign_in()
    link.state = states.LOSES_REPLIES
    device.enter()
    device.page.get_by_text("Last tried").wait_for()
    device.shows("Waiting")
    link.state = states.UP
    device.page.reload()
    device.shows("Received")
    assert (link.uploads[0], set(link.uploads[1:]), len(office.records())) == (201, {200}, 1)


def test_a_sheet_changed_after_a_lost_reply_goes_as_a_correction(device, link, office):
    device.sign_in()
    link.state = states.LOSES_REPLIES
    device.enter()
    device.page.get_by_text("Last tried").wait_for()
    device.page.get_by_role("link", name="Age-sex-length, Wheel").click()
    device.press("Open it to correct")
    device.page.locator(".line :focus").wait_for()
    device.type(next_fish(700))
    link.state = states.DOWN
    device.finish()
    link.state = states.UP
    device.page.reload()
    device.shows("Needs attention")
    device.page.get_by_role("link", name="Age-sex-length, Wheel").click()
    device.press("Send it as a correction")
    device.type("One more fish\n")
    device.page.get_by_text("The office has had it").wait_for()
    assert office.records("asl", "length_mm") == [(800,), (700,)]


@pytest.mark.parametrize("portal", states.PORTALS)
def test_a_captive_portals_200_is_no_receipt(device, link, office, portal):
    device.sign_in()
    link.state = portal
    device.enter()
    until(lambda: link.intercepted, "the portal to answer")
    device.page.reload()
    device.page.get_by_text("No connection" if portal == states.PORTAL else "Last tried").wait_for()
    device.shows("Waiting")
    link.state = states.UP
    device.page.reload()
    device.shows("Received")
    assert len(office.records()) == 1


def test_a_refused_sheet_does_not_block_the_one_behind_it(device, link, office):
    device.sign_in()
    link.state = states.DOWN
    device.enter(FIRST_FISH.replace("800\n\n", "800\n\nK0500"), site="Drift")
    device.enter()
    in_database(office, "UPDATE fieldforms_site SET code = 'drift-net' WHERE code = 'drift'")
    in_database(office, "UPDATE fieldforms_season SET data_version = data_version + 1")
    link.state = states.UP
    device.page.reload()
    device.shows("Needs attention", "Received")
    expect(device.page.locator(".outbox li").first).to_contain_text("“drift” is not one of")

    device.page.locator(".outbox a").first.click()
    device.press("Open it to correct")
    device.page.get_by_label("Site", exact=True).select_option("drift-net")
    device.press("Finish and send")
    device.shows("Received", "Received")
    assert office.records("asl", "site") == [("wheel",), ("drift-net",)]


def test_a_sign_in_that_expired_loses_nothing(device, office):
    device.sign_in()
    in_database(office, "UPDATE django_session SET expire_date = '2000-01-01'")
    device.enter()
    device.restart()
    device.shows("Waiting")
    device.page.get_by_role("link", name="Sign in as crew").click()
    device.page.get_by_label("Username").fill("crew")
    device.page.get_by_label("Password").fill(PASSWORD)
    device.press("Sign in")
    device.shows("Received")
    assert len(office.records()) == 1


def test_on_a_shared_device_each_sheet_stays_its_authors(device, link, office):
    authors = """SELECT username, length_mm FROM fieldforms_aslrow row JOIN fieldforms_sheet sheet
        ON sheet.id = sheet_id JOIN auth_user user ON user.id = author_id ORDER BY row.id"""
    device.sign_in("mate")
    device.press("Sign out")
    device.sign_in("crew")
    link.state = states.DOWN
    device.enter()
    device.press("Change person")
    device.press("mate")
    device.page.get_by_text("also holds 1 unsent sheet by crew").wait_for()
    device.enter(FIRST_FISH.replace("800", "700"))

    link.state = states.UP
    device.sign_in("mate")
    device.shows("Received")
    assert in_database(office, authors) == [("mate", 700)]
    device.sign_in("crew")
    expect(device.page.locator("#account span")).to_have_text("crew")
    device.shows("Received")
    assert in_database(office, authors) == [("mate", 700), ("crew", 800)]
    assert office.records("asl", "tag_applied") == [("K0101",), ("K0100",)]


def test_two_tabs_on_one_sheet_keep_each_others_fish(device, office):
    device.sign_in()
    device.begin()
    device.type(FIRST_FISH)
    first, device.page = device.page, device.context.new_page()
    device.page.goto(first.url)
    device.page.locator(".line :focus").wait_for()
    device.type(next_fish(700))
    device.page = first
    expect(device.cell(2, "length_mm")).to_have_text("700")
    device.type(next_fish(750))
    device.finish()
    device.shows("Received")
    assert office.records("asl", "length_mm", "tag_applied") == [
        (800, "K0100"),
        (700, "K0101"),
        (750, "K0102"),
    ]


def test_an_update_of_the_app_keeps_the_draft(device, link, office, tmp_path):
    device.sign_in()
    device.begin()
    device.type(FIRST_FISH)
    newer = tmp_path / "newer"
    for name in ("escapement", "estimation", "fieldforms", "static", "templates"):
        shutil.copytree(ROOT / name, newer / name)
    shutil.copy(ROOT / "manage.py", newer)
    with (newer / "static/entry/main.js").open("a") as script:
        script.write("document.documentElement.dataset.newer = 'yes';")
    stop(office.server)
    office.serve(root=newer)
    device.page.reload()
    device.press("Update now")
    device.page.locator("html[data-newer]").wait_for()
    link.state = states.DOWN
    device.page.reload()
    expect(device.cell(1, "length_mm")).to_have_text("800")
    assert device.page.evaluate("document.documentElement.dataset.newer")


def test_the_outbox_file_is_small_and_the_same_sheets_by_network_do_not_double(
    device, link, office, browser
):
    device.sign_in()
    link.state = states.DOWN
    device.enter(FIRST_FISH + next_fish() * 9)
    with device.page.expect_download() as saving:
        device.press("Save a file for satellite email")
    assert saving.value.path().stat().st_size < 1000

    with closing(browser.new_page()) as desk:
        sign_in(desk, office.url, "biologist", PASSWORD)
        desk.get_by_role("link", name="Upload a camp's outbox file").click()
        desk.get_by_label("Outbox file").set_input_files(saving.value.path())
        desk.get_by_role("button", name="Upload").click()
        expect(desk.locator(".people .badge")).to_have_text("Stored")
    link.state = states.UP
    device.page.reload()
    device.shows("Received")
    assert (set(link.uploads), len(office.records())) == ({200}, 10)


def test_the_page_can_be_installed_and_any_address_opens_it_offline(device, link):
    device.sign_in()
    tools = device.context.new_cdp_session(device.page)
    assert tools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
    link.state = states.DOWN
    device.page.goto(f"{link.url}/")
    expect(device.page.get_by_role("heading", level=1)).to_have_text("Enter a sheet")


def test_a_sheet_refused_by_a_locked_season_goes_by_itself_once_it_is_unlocked(device, office):
    device.sign_in()
    in_database(office, "UPDATE fieldforms_season SET locked = 1")
    device.enter()
    device.shows("Needs attention")
    in_database(office, "UPDATE fieldforms_season SET locked = 0")
    device.page.reload()
    device.shows("Received")


def test_a_sheet_is_not_finished_without_a_fish_that_could_not_be_saved(device, office):
    device.sign_in()
    device.begin()
    device.type(FIRST_FISH)
    device.page.evaluate("""() => {
        window.put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = function (...values) {
            if (this.name === "rows") throw new DOMException("Full", "QuotaExceededError");
            return window.put.apply(this, values);
        };
    }""")
    device.type(next_fish())
    device.press("Finish and send")
    device.page.get_by_text("Some rows are not saved").wait_for()
    device.page.evaluate("() => { IDBObjectStore.prototype.put = window.put; }")
    device.press("Finish and send")
    device.shows("Received")
    assert len(office.records()) == 2
    device.errors.clear()
