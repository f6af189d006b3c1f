"""The embedded set-up under faults, backups, earlier releases, and the production settings."""

import datetime as dt
import json
import resource
import zipfile

import psutil
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from fieldforms.files.loading import load_season
from tests.support.releases import RELEASES, assert_whole, holds, opened
from tests.support.river import API, write_folder
from tests.support.running.processes import Installation, kill, until
from tests.support.stream import Stream

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@each_release
def test_a_released_database_opens_whole(release, tmp_path):
    with opened(release, tmp_path).serve() as site:
        assert_whole(site, release)


@each_release
def test_a_released_backup_restores_whole_and_only_to_an_empty_database(release, tmp_path):
    with Installation(tmp_path / "data") as site:
        cut = tmp_path / "cut.zip"
        cut.write_bytes((release / "backup.zip").read_bytes()[:-200])
        assert "is damaged" in site.run("restore", cut, check=False).stderr
        site.run("restore", release / "backup.zip")
        assert_whole(site.serve(), release)
        assert (
            "has stocks already" in site.run("restore", release / "backup.zip", check=False).stderr
        )
    (original,) = (site.folder / "imports").glob("?" * 64)
    assert original.read_bytes().startswith(b"Date,Sex,Length")


@each_release
def test_a_released_season_folder_and_outbox_file_load(release, administrator):
    load_season(release / "season")
    answers = json.loads((release / "expected.json").read_text())["answers"]
    for route in (route for route in answers if route.count("/") == 2 and "records" in route):
        old = [
            {k: v for k, v in row.items() if k != "version"} for row in answers[route]["results"]
        ]
        assert holds(old, administrator.get(API + route).json()["results"]), route
    administrator.post(
        "/outbox/",
        {"file": SimpleUploadedFile("outbox.json", (release / "outbox.json").read_bytes())},
    )
    assert administrator.get(f"{API}records/asl/").json()["results"][-1]["tag_applied"] == "K10"


def test_a_killed_server_and_a_full_disk_lose_nothing_and_a_backup_meanwhile_is_whole(tmp_path):
    with Installation(tmp_path / "data") as site:
        site.run("load_season", write_folder(tmp_path / "river"))
        token = site.token("crew", "crew", "river")
        site.serve()
        with Stream(lambda route, body=None: site.request(API + route, token, body)) as stream:
            site.run("backup", tmp_path / "backup.zip")
            kill(site.server)
            site.serve()
            stream.wait_for_more()

            server = psutil.Process(site.server.pid)
            family = [server, *server.children()]
            for one in family:  # no file of theirs can be written beyond its first 4 kB
                one.rlimit(resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
            until(lambda: stream.failures.count(503) > 5, "uploads to be turned away")
            for one in family:
                one.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
            stream.wait_for_more()

            family[1].kill()  # the estimating process alone
            stream.wait_for_more()
        stream.check()
        assert site.run("status", check=False).stdout.count("Every season is up to date") == 1
    rows = json.loads(zipfile.ZipFile(tmp_path / "backup.zip").read("manifest.json"))["rows"]
    assert rows["fieldforms_aslrow"] == 20 * (rows["fieldforms_sheet"] - 2) > 0  # two are of timing


def test_the_production_settings_pass_djangos_deployment_checks(tmp_path):
    site = Installation(tmp_path, ESCAPEMENT_HTTPS="1", ESCAPEMENT_HOSTS="fish.example.org")
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_the_status_page_gives_the_age_of_the_oldest_wait(season, biologist):
    season.changes.update(at=timezone.now() - dt.timedelta(seconds=300))
    assert "1 season to recompute. The oldest has waited 30" in biologist.get("/status/").text
