"""The product on PostgreSQL, Redis, gunicorn and Celery."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.mirror import Mirror
from tests.support.river import fish, sheet, tally
from tests.support.running.processes import DEMO, until
from tests.support.running.stack import SECRETS, compose_config

pytestmark = pytest.mark.services


def fresh_week(river):
    until(lambda: not river("estimates/")[1]["stale"], "the worker", 90)
    return river("estimates/")[1]["weeks"][-1]


@pytest.mark.parametrize("secret", SECRETS)
def test_the_file_is_valid_only_with_each_secret_given(secret):
    assert compose_config(SECRETS).returncode == 0
    refused = compose_config({name: value for name, value in SECRETS.items() if name != secret})
    assert refused.returncode != 0
    assert secret in refused.stderr


def test_an_upload_changes_the_estimate_through_a_real_worker_with_no_sweep(stack, river):
    stack.down("beat")
    try:
        for one in (tally("wheel", marked=99), tally("drift", examined=99, recaptured=9)):
            assert river("sheets/", one)[0] == 201
        assert round(fresh_week(river)["passage"]["estimate"]) == 999
        river("sheets/", sheet(rows=[fish("K1")]))
        assert round(fresh_week(river)["passage"]["estimate"]) == 1009
    finally:
        stack.up("beat")


def test_of_one_sheet_or_one_edit_sent_ten_times_at_once_one_is_stored(river):
    same = sheet(rows=[fish(f"K{n}") for n in range(40)])
    with ThreadPoolExecutor(10) as pool:
        uploads = sorted(pool.map(lambda _: river("sheets/", same)[0], range(10)))
        rows = river("records/asl/")[1]["results"]

        def edit(n):
            change = {
                "version": rows[0]["version"],
                "values": {"length_mm": 700 + n},
                "reason": "x",
            }
            return river(f"records/asl/{rows[0]['id']}/", change, "PATCH")[0]

        edits = sorted(pool.map(edit, range(10)))
    assert (uploads, len(rows), edits) == ([200] * 9 + [201], 40, [200] + [409] * 9)
    assert fresh_week(river)["marked"] == 40


def test_the_simulated_taku_gives_the_same_numbers_on_postgresql(stack):
    stack.run("load_season", DEMO / "taku-simulated")
    document = json.loads(stack.run("estimate", "taku-simulated", 2013, "--json").stdout)
    assert round(document["final"]["escapement"]["estimate"]) == 26237


def test_a_client_of_the_feed_alone_ends_with_an_exact_copy_through_concurrent_writes(river):
    mirror = Mirror(lambda route: river(route)[1], limit=11)

    def write(seed):
        draw = random.Random(seed)
        for _ in range(8):
            sent = sheet(rows=[fish(length_mm=draw.randint(400, 900)) for _ in range(5)])
            assert river("sheets/", sent)[0] == 201
            row = draw.choice(river("records/asl/")[1]["results"])
            route, values = draw.choice(
                [
                    (f"records/asl/{row['id']}/", {"length_mm": draw.randint(400, 900)}),
                    (f"records/asl/{row['id']}/", {"voided": True}),
                    (f"sheets/{row['sheet']}/", {"site": "drift"}),
                    (f"sheets/{row['sheet']}/", {"voided": True}),
                ]
            )
            change = {"version": river(route)[1]["version"], "values": values, "reason": "x"}
            assert river(route, change, "PATCH")[0] in (200, 409)

    with ThreadPoolExecutor(5) as pool:
        writers = [pool.submit(write, seed) for seed in range(5)]
        seen_meanwhile = 0
        while not all(writer.done() for writer in writers):
            seen_meanwhile += mirror.catch_up()
        assert [writer.result() for writer in writers] == [None] * 5
    mirror.catch_up()
    stored = {row["id"]: row for row in river("records/asl/")[1]["results"]}
    assert mirror.rows("asl") == stored
    assert 0 < len(stored) < 200 < seen_meanwhile


def test_a_long_import_is_stored_by_a_real_worker(river, tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(
        "Date,Length,Tag,Vial\n"
        + "".join(f"2013-06-01,800,K{n},{'v' * 200}\n" for n in range(2500))
    )
    number = river.upload(path, form="asl", site="wheel")["id"]
    until(lambda: river(f"imports/{number}/")[1]["state"] == "stored", "the import", 90)
    assert fresh_week(river)["marked"] == 2500


def test_any_text_is_stored_as_it_was_sent(river):
    words = ["a\tb\nc\r\nd", "\\N", "\\.", "x\\", "«é» 🐟 %s '"]
    assert river("sheets/", sheet(rows=[fish(comments=text) for text in words]))[0] == 201
    stored = [row["comments"] for row in river("records/asl/")[1]["results"]]
    assert [text.split() for text in stored] == [text.split() for text in words]
