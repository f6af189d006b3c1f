"""A crew's device, with a browser profile that outlasts the browser."""

import time

from playwright.sync_api import expect

from tests.support.running.chromium import launch_options, sign_in

PASSWORD = "only-for-tests"
# The first row also stops at what carries down or counts on: gear, card, and the marks.
FIRST_FISH = "\nfish wheel\nf\n001\n\n800\n\n\n\nn\nn\ny\ny\nn\n"


def next_fish(length=800, sex="f", tag="", found=""):
    """The keys for a fish like the one before. A line break is Enter."""
    marks = "y\ny\n" if found else ""
    return f"{sex}\n{length}\n{tag}\n{found}\n{marks}\n"


class Device:
    def __init__(self, playwright, profile, url, session):
        self.playwright, self.profile, self.url, self.session = playwright, profile, url, session
        self.errors = []
        self.switch_on()

    def switch_on(self, **options):
        self.context = self.playwright.chromium.launch_persistent_context(
            self.profile, viewport={"width": 1280, "height": 800}, **launch_options(), **options
        )
        self.context.set_default_timeout(20_000)
        self.context.on("weberror", lambda event: self.errors.append(event.error))
        self.page = self.context.pages[0]

    def restart(self, **options):
        self.context.close()
        self.switch_on(**options)
        self.page.goto(f"{self.url}/entry/")

    def sign_in(self, user=None):
        """With no user, as the crew member, by a sign-in that is ready made."""
        if user:
            sign_in(self.page, self.url, user, PASSWORD)
        else:
            cookie = {"name": "sessionid", "value": self.session, "expires": time.time() + 3600}
            self.context.add_cookies([cookie | {"url": self.url}])
        self.page.goto(f"{self.url}/entry/")
        self.page.get_by_text("Ready to work offline").wait_for()
        self.page.get_by_label("Site").wait_for()

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()

    def begin(self, form="Age-sex-length", site="Wheel", date="2013-06-01"):
        self.page.get_by_label("Site").select_option(label=site)
        self.page.locator("#site:focus").wait_for()
        self.press(form)
        self.page.locator("#heading-date").fill(date)
        self.page.keyboard.press("Enter")

    def type(self, keys):
        self.page.keyboard.type(keys)

    def paste(self, text):
        self.context.grant_permissions(["clipboard-read", "clipboard-write"], origin=self.url)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("ControlOrMeta+v")

    def finish(self):
        self.page.keyboard.press("Control+Enter")
        self.page.get_by_role("heading", name="On this device").wait_for()

    def enter(self, keys=FIRST_FISH, **heading):
        self.begin(**heading)
        self.type(keys)
        self.finish()

    def shows(self, *states):
        expect(self.page.locator(".outbox .badge")).to_have_text(list(states))

    def cell(self, row, column):
        return self.page.locator("[data-key]").nth(row - 1).locator(f"[data-column={column}]")
