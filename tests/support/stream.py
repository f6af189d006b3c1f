"""Crews that upload all the time, and send each sheet again until it is acknowledged."""

import http.client
import itertools
import threading
import time

from tests.support.river import fish, sheet
from tests.support.running.processes import until

FISH = 20


class Stream:
    """`call` is of a season's API. Every fish has a tag of its own."""

    def __init__(self, call, acknowledged=None, first=0, crews=3):
        self.call, self.acknowledged, self.failures = (
            call,
            [] if acknowledged is None else acknowledged,
            [],
        )
        self._numbers, self._stop = itertools.count(first), threading.Event()
        self._crews = [threading.Thread(target=self._send, daemon=True) for _ in range(crews)]

    def _send(self):
        while not self._stop.wait(0.2):
            number = next(self._numbers)
            one = sheet(rows=[fish(f"S{number}X{n}") for n in range(FISH)])
            while (status := self._post(one)) not in (200, 201):
                self.failures.append(status)
                time.sleep(0.1)
            self.acknowledged.append(one)

    def _post(self, one):
        try:
            return self.call("sheets/", one)[0]
        except (OSError, http.client.HTTPException, ValueError):
            return None

    def wait_for_more(self, sheets=4):
        wanted = len(self.acknowledged) + sheets
        until(lambda: len(self.acknowledged) >= wanted, "more sheets to be acknowledged", 60)

    def __enter__(self):
        for crew in self._crews:
            crew.start()
        self.wait_for_more()
        return self

    def __exit__(self, *_):
        self._stop.set()
        for crew in self._crews:
            crew.join(60)

    def check(self):
        """Every acknowledged fish is there once, no other is, and the estimates catch up."""
        tags, route = [], "records/asl/?limit=5000"
        while route:
            page = self.call(route)[1]
            tags += [row["tag_applied"] for row in page["results"]]
            route = page["next"] and page["next"].split("/2013/")[1]
        assert sorted(tags) == sorted(
            r["tag_applied"] for one in self.acknowledged for r in one["rows"]
        )
        until(lambda: not self.call("estimates/")[1]["stale"], "the estimates to catch up", 60)
        assert self.call("estimates/")[1]["weeks"][-1]["marked"] == len(tags)
        assert set(self.failures) <= {None, 503}
