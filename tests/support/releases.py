"""What each release stored, which every later one must open.

`python -m tests.support.releases` makes the present release's, once. None is ever made again.
"""

import gzip
import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.river import API, fish, sheet, write_folder
from tests.support.running.processes import ROOT, Installation

FOLDER = ROOT / "tests" / "releases"
RELEASES = sorted(FOLDER.glob("[0-9]*"))
ROUTES = [
    *(f"records/{form}/" for form in ("asl", "spawning_sample", "tally", "timing")),
    "changes/",
    "published/",
    "history/",
    "postseason/",
    "imports/1/",
    "sites/",
]


def holds(old, new):
    """Whether everything that was there still is. A later release may add keys."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(
            key in new and holds(old[key], new[key]) for key in old
        )
    if isinstance(old, list):
        return isinstance(new, list) and len(old) == len(new) and all(map(holds, old, new))
    return old == new


def assert_whole(site, release):
    """Its records, history, published weeks and adoption are there, and it takes uploads."""
    expected = json.loads((release / "expected.json").read_text())
    token = expected["token"]
    for route, answer in expected["answers"].items():
        assert holds(answer, site.request(API + route, token)[1]), route
    assert site.request(f"{API}sheets/", token, expected["sent"])[0] == 200
    assert site.request(f"{API}sheets/", token, sheet(rows=[fish("N1")]))[0] == 201


def _make():
    data = Path(tempfile.mkdtemp())
    os.environ |= {
        "ESCAPEMENT_DATA_DIR": str(data),
        "DJANGO_SETTINGS_MODULE": "escapement.settings",
        "ESCAPEMENT_HOSTS": "testserver",
        "ESCAPEMENT_SECRET_KEY": "only-for-tests",
    }
    import django

    django.setup()
    from django.core.management import call_command
    from rest_framework.test import APIClient

    from escapement import __version__
    from fieldforms.files.loading import load_season
    from fieldforms.people.services import grant_role, issue_token
    from tests.support.furnished import furnish

    (release := FOLDER / __version__).mkdir(parents=True)
    call_command("migrate", verbosity=0)
    season = load_season(write_folder(data / "river")).season
    clients = [APIClient() for _ in range(3)]
    for client, role in zip(clients, ("crew", "biologist", "manager"), strict=True):
        client.user = grant_role(role, role=role, stock=season.stock)
        client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
    parts, biologist = furnish(season, *clients)(""), clients[1]
    biologist.post(
        f"{API}sheets/", sent := sheet(rows=[fish("K9", comments="=1+1 «é»")]), format="json"
    )
    routes = [*ROUTES, f"sheets/{parts['sheet']}/", f"records/asl/{parts['row']}/"]
    expected = {
        "token": issue_token(biologist.user, season.stock, name="Fixture", read_only=False),
        "sent": sent,
        "answers": {route: biologist.get(API + route).json() for route in routes},
    }
    (release / "expected.json").write_text(json.dumps(expected, separators=(",", ":")))
    for client in clients:
        client.logout()
    call_command("backup", release / "backup.zip")
    call_command("export_season", "river", 2013, release / "season")
    with closing(sqlite3.connect(data / "escapement.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(data / "copy")])
    (release / "escapement.sqlite3.gz").write_bytes(
        gzip.compress((data / "copy").read_bytes(), mtime=0)
    )
    outbox = {
        "format": "escapement-outbox",
        "version": 1,
        "sheets": [{"stock": "river", "year": 2013, "sheet": sheet(rows=[fish("K10")])}],
    }
    (release / "outbox.json").write_text(json.dumps(outbox))
    shutil.rmtree(data)


def opened(release, folder):
    site = Installation(folder)
    (site.folder / "escapement.sqlite3").write_bytes(
        gzip.decompress((release / "escapement.sqlite3.gz").read_bytes())
    )
    return site


if __name__ == "__main__":
    _make()
