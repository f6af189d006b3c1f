"""The weekly decision, as two managers make it."""

from contextlib import closing

from playwright.sync_api import expect

from tests.browser.test_every_page import faults
from tests.support.camp import PASSWORD
from tests.support.river import PAGES, tally, under_way
from tests.support.running.chromium import sign_in


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_two_managers_sign_a_week_and_a_late_sheet_gives_a_revision(office, browser):
    office.send(*under_way())
    decision = f"{office.url}{PAGES}decision/"
    with closing(browser.new_page()) as first, closing(browser.new_page()) as second:
        sign_in(first, office.url, "biologist", PASSWORD)
        first.goto(f"{office.url}{PAGES}settings/treaty/")
        first.get_by_role("link", name="Taku").click()
        press(first, "Store the settings")
        first.get_by_text("The settings are stored.").wait_for()
        for page, name in ((first, "manager"), (second, "other-manager")):
            sign_in(page, office.url, name, PASSWORD)
            page.goto(decision)
        first.get_by_role("cell", name="Canada").first.wait_for()

        below = first.locator("#answer b").first
        expect(below).to_have_text("under 1%")
        first.get_by_label("Further harvest (fish)").fill("9000")
        expect(below).to_have_text("over 99%")

        press(first, "Propose week 22")
        press(first, "Agree for U.S.")
        second.get_by_text("It waits for Canada").wait_for()
        press(second, "Agree for Canada")
        second.get_by_text("Week 22 is published.").wait_for()
        published = second.get_by_role("heading", level=1).inner_text()

        office.send(tally("wheel", "2013-05-30", marked=50))
        first.get_by_text("The published figures stand until revision 1").wait_for()
        expect(first.get_by_role("heading", level=1)).to_have_text(published)
        expect(first.get_by_role("row", name="Marked 199 249 +50")).to_be_visible()
        expect(first.get_by_text("Wheel, 30 May: a late sheet")).to_be_visible()
        assert faults(first) == []

        press(first, "Propose revision 1")
        press(first, "Agree for U.S.")
        second.get_by_text("It waits for Canada").wait_for()
        press(second, "Agree for Canada")
        second.get_by_text("Week 22, revision 1 is published.").wait_for()
        expect(second.get_by_role("heading", level=1)).not_to_have_text(published)
        second.get_by_role("link", name="Week 22", exact=True).click()
        expect(second.get_by_text(published)).to_be_visible()
        assert faults(second) == []
