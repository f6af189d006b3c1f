"""From an upload to the estimates, and the dashboard, on the simulated Taku."""

import statistics
from functools import partial

import psutil

from benchmarks.report import TAKU_API, TAKU_PAGES, Report, demo, seconds
from tests.support.river import fish, sheet
from tests.support.running.processes import Installation, until

REPEATS = 15
UNPACKED_BYTES = """() => performance.getEntries()
    .filter(entry => entry.decodedBodySize && !entry.name.includes("?state"))
    .reduce((sum, entry) => sum + entry.decodedBodySize, 0)"""


def upload(site: Installation, token: str, number: int) -> None:
    """Forty fish early in the run, so that every week changes."""
    rows = [fish(f"B{number}{n:02}") for n in range(40)]
    receipt = site.request(
        f"{TAKU_API}sheets/", token, sheet("asl", "canyon-island", rows, "2013-04-25")
    )[1]
    until(
        lambda: (
            site.request(f"{TAKU_API}estimates/", token)[1]["data_version"] >= receipt["version"]
        ),
        "the estimate",
    )


def main() -> None:
    report = Report()
    with demo("demo-manager") as (site, page):
        page.goto("about:blank")
        token = site.token("demo-crew", "crew", "taku-simulated")
        uploads = [seconds(partial(upload, site, token, n)) for n in range(REPEATS)]
        report.add("Upload to estimate, median", statistics.median(uploads), "s")
        report.add("Upload to estimate, slowest", max(uploads), "s", 2)

        page.goto(f"{site.url}{TAKU_PAGES}stock/goal/")
        page.get_by_role("button", name="Run the Bayesian model").click()
        page.get_by_text("is compiling").wait_for()
        page.goto("about:blank")
        meanwhile = [seconds(partial(upload, site, token, n)) for n in range(REPEATS, REPEATS + 10)]
        report.add(
            "The same while the Bayesian model runs, median", statistics.median(meanwhile), "s"
        )
        report.add("The same while the Bayesian model runs, slowest", max(meanwhile), "s", 2)
        page.goto(f"{site.url}{TAKU_PAGES}stock/goal/")
        page.get_by_text("Posterior medians").wait_for(timeout=120_000)
        page.goto("about:blank")

        def answer(path: str) -> list[float]:
            return [
                1000 * seconds(lambda: page.request.get(site.url + path)) for _ in range(REPEATS)
            ]

        dashboard, health = answer(TAKU_PAGES), answer("/healthz")
        middle = statistics.median(dashboard)
        report.add("Dashboard, median", middle, "ms")
        report.add("Dashboard, slowest", max(dashboard), "ms", 200)
        report.add("Dashboard, against the health check", middle / statistics.median(health), "×")
        page.goto(site.url + TAKU_PAGES)
        server = psutil.Process(site.server.pid)
        report.add(
            "Dashboard and its files, uncompressed", page.evaluate(UNPACKED_BYTES) / 1000, "kB", 200
        )
        report.add(
            "Memory of the server and its estimating process",
            sum(one.memory_full_info().pss for one in (server, *server.children())) / 1e6,
            "MB",
            300,
        )
    report.end()


if __name__ == "__main__":
    main()
