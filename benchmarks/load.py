"""Crews upload while managers and partners read, on loopback, on both set-ups.

Sheets are sent on a timetable, whether or not earlier ones have been answered, and each is timed
from when it was due. They are spread over four seasons, each of which is recomputed meanwhile.
"""

import argparse
import http.client
import itertools
import json
import queue
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.report import Report
from tests.support.river import fish, sheet, write_folder
from tests.support.running.processes import Installation, until
from tests.support.running.stack import Stack

FISH, STOCKS, READS_A_SECOND, SENDERS = 20, 4, 4, 40
SIGN_IN = """
from django.test import Client
from fieldforms.services.people import grant_role, issue_token
for stock in Stock.objects.order_by("code"):
    user = grant_role(stock.code, role="biologist", stock=stock)
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    print(stock.code, issue_token(user, stock, name="Load", read_only=False),
          client.session.session_key)
"""


class Load:
    def __init__(self, site: Installation, stocks: int) -> None:
        self.site, self.numbers, self.stored = site, itertools.count(), 0
        for number in range(stocks):
            site.run("load_season", write_folder(site.folder / f"r{number}", f"r{number}"))
        lines = site.run("shell", "-v0", "-c", SIGN_IN).stdout.splitlines()
        self.people = [line.split() for line in lines]

    def _ask(self, path: str, headers: dict[str, str], body: str | None = None) -> int:
        """Each request has a connection of its own, as it has behind most proxies."""
        connection = http.client.HTTPConnection("127.0.0.1", self.site.port, timeout=60)
        try:
            connection.request("POST" if body else "GET", path, body, headers)
            response = connection.getresponse()
            response.read()
            return response.status
        except (OSError, http.client.HTTPException):
            return 0
        finally:
            connection.close()

    def upload(self) -> bool:
        number = next(self.numbers)
        code, token, _ = self.people[number % len(self.people)]
        rows = [
            fish(f"L{number}X{n}", length_mm=700 + 10 * n, scale_position=n % 10 + 1)
            for n in range(FISH)
        ]
        body = json.dumps(sheet(rows=rows, date=f"2013-06-{number % 28 + 1:02}"))
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        return self._ask(f"/api/v1/stocks/{code}/seasons/2013/sheets/", headers, body) == 201

    def read(self, number: int) -> bool:
        code, token, session = self.people[number // 3 % len(self.people)]
        if number % 3 == 0:
            return self._ask(f"/stocks/{code}/2013/", {"Cookie": f"sessionid={session}"}) == 200
        route = "estimates/" if number % 3 == 1 else "records/asl/?limit=100"
        return (
            self._ask(
                f"/api/v1/stocks/{code}/seasons/2013/{route}", {"Authorization": f"Token {token}"}
            )
            == 200
        )

    def run(
        self, report: Report, seconds: int, *, rate: int = 0, crews: int = 0, judged: bool = False
    ) -> None:
        """At a steady `rate`, or with `crews` that each send again as soon as they are answered."""
        results: queue.SimpleQueue[tuple[str, bool, float]] = queue.SimpleQueue()
        start = time.perf_counter()

        def timed(kind: str, due: float, number: int) -> None:
            done = self.upload() if kind == "upload" else self.read(number)
            results.put((kind, done, time.perf_counter() - due))

        def crew() -> None:
            while (now := time.perf_counter()) < start + seconds:
                timed("upload", now, 0)

        kinds = {"upload": rate, "read": READS_A_SECOND}
        timetable = sorted(
            (n / often, kind, n) for kind, often in kinds.items() for n in range(often * seconds)
        )
        with ThreadPoolExecutor(SENDERS + crews) as pool:
            for _ in range(crews):
                pool.submit(crew)
            for at, kind, number in timetable:
                time.sleep(max(0, start + at - time.perf_counter()))
                pool.submit(timed, kind, start + at, number)
        took, every = time.perf_counter() - start, [results.get() for _ in range(results.qsize())]
        stored = sum(done for kind, done, _ in every if kind == "upload")
        self.stored += stored
        name = f"{rate} sheets a second" if rate else f"{crews} crews at once"
        report.add(f"{name}: errors", sum(not done for _, done, _ in every), "", 0)
        report.add(f"{name}: stored a second", stored / took, "sheets")
        for kind in kinds:
            slow = 1000 * np.percentile([t for its, _, t in every if its == kind], 95)
            report.add(f"{name}: {kind}s, 95th percentile", slow, "ms", 500 if judged else None)
        ended = time.perf_counter()
        until(lambda: self.marked() == FISH * self.stored, "the estimates to catch up", 90)
        report.add(f"{name}: the estimates catch up after", time.perf_counter() - ended, "s")

    def marked(self) -> int:
        time.sleep(0.3)
        documents = (
            self.site.request(f"/api/v1/stocks/{code}/seasons/2013/estimates/", token)[1]
            for code, token, _ in self.people
        )
        return sum(one["weeks"][-1]["marked"] for one in documents if one["weeks"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["postgresql", "embedded"])
    parser.add_argument("--stocks", type=int, default=STOCKS)
    asked, report = parser.parse_args(), Report()
    with tempfile.TemporaryDirectory() as folder:
        if asked.only != "embedded":
            print("PostgreSQL, Redis, gunicorn and Celery")
            with Stack(Path(folder) / "stack") as stack:
                for together in (["postgres", "redis"], ["web"], ["worker", "beat"]):
                    stack.up(*together)
                load = Load(stack, asked.stocks)
                load.run(report, 3, rate=10)
                load.run(report, 30, rate=50, judged=True)
                load.run(report, 10, crews=16)
        if asked.only != "postgresql":
            print("Embedded")
            with Installation(Path(folder) / "embedded") as site:
                load = Load(site, asked.stocks)
                site.serve()
                load.run(report, 15, crews=8)
                load.run(report, 10, crews=64)
    report.end()


if __name__ == "__main__":
    main()
