"""How time and memory grow with the fish in a season, and with the seasons stored."""

import statistics
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.load import Load
from benchmarks.report import Report, measure, measure_estimate, seconds
from tests.support.running.processes import Installation, until

RUN, SEASONS, REPEATS = 45_000, 200, 120
MORE_SEASONS = f"""
from pathlib import Path
from escapement.inseason.services import recompute
from fieldforms.services.loading import load_season
from tests.support.river import write_folder
from django.conf import settings
fish = "".join(f"wheel,2013-06-{{n % 28 + 1:02}},800,K{{n}}\\n" for n in range(500))
for n in range({SEASONS - 1}):
    asl = "site,date,length_mm,tag_applied\\n" + fish
    recompute(load_season(write_folder(settings.DATA_DIR / "x", f"x{{n}}", asl=asl)).season.pk)
"""


def more_fish(report: Report, folder: Path) -> None:
    found = []
    for times in (1, 10):
        site, season = Installation(folder / f"data-{times}"), folder / f"season-{times}"
        site.run("migrate")
        site.run("simulate_season", season, "--run", RUN * times)
        found.append(
            [
                measure(site, "load_season", season)[:2],
                measure_estimate(site, "simulated"),
            ]
        )
    for name, (took, memory), (longer, more) in zip(("Loading", "Estimating"), *found, strict=True):
        report.add(f"{name} ten times the fish", longer, "s")
        report.add(f"{name} ten times the fish, against the time", longer / took, "×", 10)
        report.add(f"{name} ten times the fish, against the memory", more / memory, "×", 10)


def more_seasons(report: Report, folder: Path) -> None:
    """The two servers are asked in turn, so that a change in the machine's speed meets both."""
    with ExitStack() as stack:
        loads = [
            Load(stack.enter_context(Installation(folder / name)), 1) for name in ("one", "many")
        ]
        loads[1].site.run("shell", "-c", MORE_SEASONS)
        for load in loads:
            load.site.serve()
        for name, ask in (("An upload", Load.upload), ("The dashboard", lambda load: load.read(0))):
            times: list[list[float]] = [[], []]
            for _ in range(REPEATS):
                for load, its in zip(loads, times, strict=True):
                    its.append(seconds(lambda: _must(ask(load))))  # noqa: B023
            one, many = map(statistics.median, times)
            report.add(f"{name} with {SEASONS} seasons, against one", many / one, "×", 1.2)
            for load in loads:
                until(lambda: load.marked() == 20 * REPEATS, "the estimates")  # noqa: B023
        size = sum(file.stat().st_size for file in loads[1].site.folder.glob("*.sqlite3*"))
        report.add(f"The database, with {SEASONS} seasons of 500 fish", size / 1e6, "MB")


def _must(done: bool) -> None:
    if not done:
        raise RuntimeError("A request failed.")


def main() -> None:
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        more_fish(report, Path(folder))
        more_seasons(report, Path(folder))
    report.end()


if __name__ == "__main__":
    main()
