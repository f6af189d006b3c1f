"""The system's Chromium, and what a person does in it."""

import os
import shutil

# The headless shell does the same in half the time.
NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-software-rasterizer",
]
MISSING = "Chromium was not found. Install it (apt install chromium), or set CHROMIUM to its path."


def find_chromium():
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


def launch_options():
    return {"executable_path": find_chromium(), "args": FLAGS}


def sign_in(page, url, user, password):
    page.goto(f"{url}/sign-in/")
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("heading", name="Your stocks").wait_for()
