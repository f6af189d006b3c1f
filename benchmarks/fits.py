"""The Bayesian fits, each as a whole command."""

import json
import tempfile
from pathlib import Path

from benchmarks.report import OUTSIDE, Report, measure
from tests.support.published import DATA
from tests.support.running.processes import Installation

FITS = {
    "time-stratified": (OUTSIDE / "strata/conne-1987-daily.csv", 19),
    "age-structured": (DATA / "taku-age-structured.csv", 30),
}


def main() -> None:
    report = Report()
    for method, (path, most) in FITS.items():
        if not path.exists():
            print(f"{path.name} is other people's data, and is absent.")
            continue
        with tempfile.TemporaryDirectory() as folder:
            site = Installation(Path(folder))
            took, memory, output = measure(site, "calculate", method, path, "--json")
        draws = json.loads(output)["ess"]
        report.add(f"{method}: start-up included", took, "s", most)
        report.add(f"{method}: peak memory", memory, "MB", 1500)
        report.add(f"{method}: effective draws short of 2,000", max(0, 2000 - draws), "", 0)
        report.add(f"{method}: effective draws a second", draws / took, "")
    report.end()


if __name__ == "__main__":
    main()
