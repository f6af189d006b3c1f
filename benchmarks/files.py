"""Importing and exporting long files, each by its command in a process of its own."""

import csv
import datetime as dt
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.report import Report, measure
from tests.support.river import write_folder
from tests.support.running.processes import Installation

SHORT, LONG = 10_000, 100_000
HEADER = "Date,Fish #,Sex,MEF (cm),Card,Scale #,Age,Tag #,Adipose Fin Present,Gear,Vial,Comments"


def invented_fish(rows: int) -> Iterator[list[object]]:
    draw = random.Random(1)
    for n in range(rows):
        day = dt.date(2013, 5, 1) + dt.timedelta(days=100 * n // rows)
        age = draw.choice(["42", "52", "62", "RG"])
        yield [
            *(
                f"{day.month}/{day.day}/{day.year}",
                n + 1,
                draw.choice("12"),
                draw.randint(500, 1000) / 10,
            ),
            *(
                f"{n // 10:05}",
                n % 10 + 1,
                age,
                f"K{n:06}",
                "Y",
                "fish wheel",
                f"V{n}",
                "" if n % 9 else "seal bite",
            ),
        ]


def write_file(path: Path, rows: int) -> Path:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([HEADER.split(","), *invented_fish(rows)])
        return path
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER.split(","), *invented_fish(rows)]):
            sheet.write_row(number, 0, row)
    return path


def main() -> None:
    report = Report()
    with tempfile.TemporaryDirectory() as name:
        folder, exports = Path(name), {}
        for kind in ("csv", "xlsx"):
            seconds = {}
            for rows in (SHORT, LONG):
                site = Installation(folder / f"{kind}-{rows}")
                site.run("load_season", write_folder(folder / "river"))
                path = write_file(folder / f"fish.{kind}", rows)
                command = [
                    "import_form",
                    "asl",
                    path,
                    "--stock",
                    "river",
                    "--year",
                    2013,
                    "--site",
                    "wheel",
                ]
                seconds[rows], memory, _ = measure(site, *command)
                if kind == "csv":
                    exports[rows] = measure(
                        site, "export_season", "river", 2013, site.folder / "out"
                    )
            report.add(f"Import of {LONG:,} rows, {kind}", seconds[LONG], "s", 30)
            report.add("Its peak memory", memory, "MB", 500)
            report.add(
                "Its time against a tenth of the rows", seconds[LONG] / seconds[SHORT], "×", 12
            )
        again = measure(site, *command)
        report.add("The same workbook again, which adds nothing", again[0], "s", 30)
        report.add("Its peak memory", again[1], "MB", 500)
        report.add(f"Export of {LONG:,} rows", exports[LONG][0], "s")
        report.add(
            "Its peak memory against a tenth of the rows",
            exports[LONG][1] / exports[SHORT][1],
            "×",
            1.1,
        )
    report.end()


if __name__ == "__main__":
    main()
