import json
import socket
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.core.management import CommandError, call_command

from tests.support.river import API, fish, sheet, tally, write_folder
from tests.support.running.processes import ROOT, Installation, until


@pytest.fixture
def command(capsys):
    def run(*arguments):
        call_command(*map(str, arguments))
        return capsys.readouterr().out

    return run


def test_estimate_prints_the_document_that_the_api_gives(send, crew, command):
    send(tally("wheel", marked=99), tally("drift", examined=99, recaptured=9))
    printed = json.loads(command("estimate", "river", 2013, "--json"))
    assert printed == crew.get(f"{API}estimates/").json()
    assert "999 (" in command("estimate", "river", 2013)


def test_check_season_lists_findings(send, command):
    send(sheet(rows=[fish("K1"), fish("K1", sex="M")]))
    (finding,) = json.loads(command("check_season", "river", 2013, "--json"))["findings"]
    assert (finding["kind"], finding["tag"]) == ("duplicate_tag", "K1")


def test_issue_token_prints_a_token_that_works(season, client, command):
    token = command("issue_token", "script", "--role", "partner", "--stock", "river").split()[-1]
    assert client.get(f"{API}estimates/", HTTP_AUTHORIZATION=f"Token {token}").status_code == 200


def test_calculate_chapman_matches_the_unuk_report(command):
    path = ROOT / "tests/data/unuk-mark-recapture.csv"
    rows = json.loads(command("calculate", "chapman", path, "--json"))["rows"]
    assert (len(rows), round(rows[-1]["abundance"]["estimate"])) == (13, 3157)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["estimate", "nowhere", "2013"], "no season 2013 for the stock “nowhere”"),
        (["issue_token", "a", "--role", "king", "--stock", "river"], "“king” is not a role"),
        (["issue_token", "a", "--role", "crew", "--stock", "rivr"], "Did you mean river"),
        (["load_season", "absent"], "absent is not a folder"),
        (["calculate", "chapman", "absent.csv"], "cannot be read"),
    ],
)
def test_a_refusal_is_one_plain_message(season, arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command(*arguments)


@pytest.mark.django_db
def test_the_migrations_match_the_models():
    call_command("makemigrations", "--check", "--dry-run")


def test_serve_stores_a_sheet_sent_ten_times_at_once_only_once_and_recomputes(tmp_path):
    with Installation(tmp_path / "data") as site:
        site.run("load_season", write_folder(tmp_path / "river"))
        token = site.token("crew", "crew", "river")
        site.serve()
        same = sheet(rows=[fish(f"K{n}") for n in range(40)])
        others = [tally("wheel", marked=1) for _ in range(20)]
        with ThreadPoolExecutor(10) as pool:
            replies = pool.map(
                lambda one: site.request(f"{API}sheets/", token, one), [same] * 10 + others
            )
            statuses = [status for status, _ in replies]
        assert (sorted(statuses[:10]), set(statuses[10:])) == ([200] * 9 + [201], {201})
        until(lambda: not site.request(f"{API}estimates/", token)[1]["stale"], "the estimate")
        assert site.request(f"{API}estimates/", token)[1]["weeks"][0]["marked"] == 60
        with closing(sqlite3.connect(site.folder / "escapement.sqlite3")) as database:
            assert database.execute("SELECT count(*) FROM fieldforms_aslrow").fetchone() == (40,)

        with socket.create_server(("127.0.0.1", 0)) as taken:
            refused = site.run("serve", "--port", taken.getsockname()[1], check=False)
        assert refused.returncode == 1
        assert "Choose another with --port" in refused.stderr
        assert "Traceback" not in refused.stderr
