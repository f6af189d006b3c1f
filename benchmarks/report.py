"""What the benchmarks share."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.support.running.chromium import launch_options, sign_in
from tests.support.running.processes import ROOT, Installation

OUTSIDE = ROOT.parent / "shared" / "outside"
TAKU_API = "/api/v1/stocks/taku-simulated/seasons/2013/"
TAKU_PAGES = "/stocks/taku-simulated/2013/"


class Report:
    def __init__(self) -> None:
        self.missed = False
        print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")

    def add(self, what: str, value: float, unit: str, most: float | None = None) -> None:
        missed = most is not None and value > most
        self.missed |= missed
        target = "" if most is None else f"  ({'MISSES' if missed else 'within'} {most:g})"
        print(f"{what:62} {value:9.{2 if value < 20 else 0}f} {unit}{target}", flush=True)

    def end(self) -> None:
        sys.exit(int(self.missed))


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure(site: Installation, *arguments: object) -> tuple[float, float, str]:
    """A command's seconds, its peak resident megabytes as it reports them, and its output."""
    script = (
        "import atexit, sys; from escapement.cli import main;"
        "status = lambda: open('/proc/self/status').read();"
        "atexit.register(lambda: print(status().split('VmHWM:')[1].split()[0]));"
        "main()"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", script, *map(str, arguments)],
        env=site.env,
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    output, _, memory = done.stdout.strip().rpartition("\n")
    return time.perf_counter() - start, int(memory) / 1000, output


def measure_estimate(site: Installation, stock: str) -> tuple[float, float]:
    """Loading a season also estimates it, so its result is first made out of date."""
    site.run("shell", "-c", "Result.objects.update(software='')")
    return measure(site, "estimate", stock, 2013)[:2]


@contextmanager
def demo(user: str) -> Iterator[tuple[Installation, Page]]:
    """`serve --demo` in a new data folder, and a browser that is signed in to it."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(Path(folder)).serve("--demo") as site,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(**launch_options()).new_page()
        sign_in(page, site.url, user, site.password(user))
        yield site, page
