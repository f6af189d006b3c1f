"""Darroch's fit, automatic pooling, and a whole season's analysis. It reads ../shared/outside."""

import os
import statistics
import tempfile
from pathlib import Path

import django

from benchmarks.report import OUTSIDE, Report, measure_estimate, seconds
from tests.support.running.processes import DEMO, Installation


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from escapement.methods.mark_recapture.darroch import read_matrix
    from estimation.mark_recapture.strata.darroch import darroch
    from estimation.mark_recapture.strata.pooling import pool_automatically

    report = Report()
    if OUTSIDE.exists():
        square = read_matrix(OUTSIDE / "strata/conne-1992.csv")[0]
        oblong = square.pooled([1, 1, 2, 2, 3, 3])
        for name, matrix in (("6×6", square), ("3×6", oblong)):
            times = [seconds(lambda one=matrix: darroch(one)) for _ in range(200)]
            most = 3 if matrix is square else None
            report.add(f"Darroch, {name}, median", 1000 * statistics.median(times), "ms", most)
        daily = read_matrix(OUTSIDE / "strata/conne-1987-daily.csv")[0]
        took = seconds(lambda: pool_automatically(daily))
        report.add("Automatic pooling of the Conne daily matrix", took, "s", 2)
    else:
        print("The Conne matrices are other people's data, and are absent.")
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(Path(folder))
        site.run("load_season", DEMO / "taku-simulated")
        took, memory = measure_estimate(site, "taku-simulated")
        report.add("The simulated Taku's whole analysis, start-up included", took, "s", 5)
        report.add("Its peak memory", memory, "MB", 500)
    report.end()


if __name__ == "__main__":
    main()
