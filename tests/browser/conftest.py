import shutil
import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.camp import PASSWORD, Device
from tests.support.river import API, write_folder
from tests.support.running.chromium import MISSING, find_chromium, launch_options
from tests.support.running.link import Link
from tests.support.running.processes import Installation, stop, until
from tests.support.running.tools import needed

SERIES = '[[tag_series]]\nsite = "wheel"\nfirst_tag = "K0100"\nlast_tag = "K0999"\n'
ROLES = {
    "crew": "crew",
    "mate": "crew",
    "biologist": "biologist",
    "manager": "manager",
    "other-manager": "manager",
}
MAKE_PEOPLE = f"""
from django.test import Client
from fieldforms.services.people import grant_role, issue_token
for name, role in {ROLES}.items():
    user = grant_role(name, role=role, stock=Stock.objects.get())
    user.set_password({PASSWORD!r})
    user.save()
client = Client()
client.force_login(User.objects.get(username="crew"), "django.contrib.auth.backends.ModelBackend")
print(client.session.session_key)
print(issue_token(User.objects.get(username="biologist"), Stock.objects.get(),
    name="Tests", read_only=False))
"""
QUICK = {"DJANGO_SETTINGS_MODULE": "tests.server_settings"}
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def playwright():
    needed(find_chromium(), MISSING)
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="module")
def browser(playwright):
    launched = playwright.chromium.launch(**launch_options())
    yield launched
    launched.close()


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """A data folder with the test river and its people, a biologist's token, a crew's sign-in."""
    folder = tmp_path_factory.mktemp("prepared")
    site = Installation(folder / "data", **QUICK)
    site.run("load_season", write_folder(folder / "river", toml=SERIES))
    site.run("estimate", "river", 2013)
    session = site.run("shell", "-c", MAKE_PEOPLE).stdout.split()
    return site.folder, session[-1], session[-2]


class Office(Installation):
    def send(self, *sheets):
        for one in sheets:
            status, body = self.request(f"{API}sheets/", self.key, one)
            assert status == 201, body

    def get(self, route):
        return self.request(API + route, self.key)[1]

    def records(self, form="asl", *columns):
        rows = self.get(f"records/{form}/")["results"]
        return [tuple(row[name] for name in columns) for row in rows] if columns else rows


@pytest.fixture(scope="session")
def server(prepared, tmp_path_factory):
    with Office(
        shutil.copytree(prepared[0], tmp_path_factory.mktemp("office") / "data"), **QUICK
    ) as site:
        site.key = prepared[1]
        yield site.serve()


@pytest.fixture
def office(prepared, server):
    """One server does for every test. Its database is put back after each."""
    usual, logged = server.server, len(server.log())
    yield server
    if server.server is not usual:
        stop(server.server)
        server.serve()
    until(lambda: not server.get("estimates/")["stale"], "the last recompute")
    name = "escapement.sqlite3"
    with (
        closing(sqlite3.connect(prepared[0] / name)) as fresh,
        closing(sqlite3.connect(server.folder / name)) as used,
    ):
        fresh.backup(used)
    assert "Traceback" not in server.log()[logged:]


@pytest.fixture
def link(office):
    with Link(office.port) as relay:
        yield relay


@pytest.fixture
def device(playwright, link, prepared, tmp_path):
    one = Device(playwright, tmp_path / "profile", link.url, prepared[2])
    yield one
    one.context.close()
    assert one.errors == []
