"""Faults during a stream of uploads, on PostgreSQL, Redis, gunicorn and Celery."""

import json
import signal
from contextlib import closing, contextmanager

import psutil
import psycopg2
import pytest

from tests.support.releases import RELEASES, assert_whole
from tests.support.running import link as links
from tests.support.running.processes import Installation, kill, until
from tests.support.stream import Stream

pytestmark = pytest.mark.services


def kill_the_web_server(stack, stream):
    kill(stack.running["web"])
    until(lambda: stream.failures, "an upload to fail")
    stack.up("web", checked=False)


@contextmanager
def a_worker_mid_task(stack):
    """A lock on its table holds the worker inside a recompute."""
    with (
        closing(psycopg2.connect(stack.env["DATABASE_URL"])) as database,
        database.cursor() as cursor,
    ):
        cursor.execute("LOCK TABLE fieldforms_timingrow")

        def blocked():
            cursor.execute(
                "SELECT COUNT(*) FROM pg_locks WHERE NOT granted AND locktype = 'relation'"
            )
            return cursor.fetchone()[0]

        until(blocked, "a worker to be in its task")
        yield


def kill_a_worker_mid_task(stack, stream):
    with a_worker_mid_task(stack):
        kill(stack.running["worker"])
    stream.wait_for_more()
    stack.up("worker", checked=False)


def stop_redis(stack, stream):
    with a_worker_mid_task(stack):
        stack.down("redis")
        stream.wait_for_more()
    assert stream.failures == []
    parts = json.loads(stack.run("status", "--json", check=False).stdout)["parts"]
    assert [one["name"] for one in parts if not one["ok"]] == ["Broker"]
    assert stack.running["worker"].poll() is None, stack.log("worker")[-2000:]
    stack.up("redis")


def freeze_redis(stack, stream):
    redis = psutil.Process(stack.running["redis"].pid)
    redis.suspend()
    try:
        stream.wait_for_more(40)
    finally:
        redis.resume()
    assert stream.failures == []


def restart_postgresql(stack, stream):
    """As after a crash: with no checkpoint, so that it must recover."""
    stack.running["postgres"].send_signal(signal.SIGQUIT)
    stack.running["postgres"].wait()
    until(lambda: 503 in stream.failures, "an upload to be turned away")
    stack.up("postgres")


def cut_the_connection_after_the_commit(stack, stream):
    direct = stack.url
    with links.Link(stack.port) as link:
        link.state, stack.url = links.LOSES_REPLIES, link.url
        until(lambda: {201, 200} <= set(link.uploads), "a stored sheet to be sent again")
        stack.url = direct


FAULTS = [
    kill_the_web_server,
    kill_a_worker_mid_task,
    stop_redis,
    freeze_redis,
    restart_postgresql,
    cut_the_connection_after_the_commit,
]


def test_after_each_fault_every_acknowledged_fish_is_there_once(stack, river):
    acknowledged = []
    for number, fault in enumerate(FAULTS):
        print(fault.__name__)
        with Stream(river, acknowledged, first=10_000 * number) as stream:
            fault(stack, stream)
            stream.wait_for_more()
        stream.check()


def test_a_backup_under_load_moves_to_the_embedded_database(stack, river, tmp_path):
    with Stream(river) as stream:
        before = len(stream.acknowledged)
        stack.run("backup", tmp_path / "backup.zip")
    with Installation(tmp_path / "new") as copy:
        copy.run("restore", tmp_path / "backup.zip")
        route = "records/asl/?limit=5000"
        restored = copy.serve().request(river.season + route, river.token)[1]["results"]
    assert len(restored) >= 20 * before
    assert len(restored) % 20 == 0
    assert restored == river(route)[1]["results"][: len(restored)]


def test_a_released_backup_moves_to_postgresql(stack, tmp_path):
    with closing(psycopg2.connect(stack.env["DATABASE_URL"])) as database:
        database.autocommit = True
        database.cursor().execute("CREATE DATABASE moved")
    url = stack.env["DATABASE_URL"].rpartition("/")[0] + "/moved"
    with Installation(tmp_path, DATABASE_URL=url) as site:
        site.run("restore", RELEASES[-1] / "backup.zip")
        assert_whole(site.serve(), RELEASES[-1])
