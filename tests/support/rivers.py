"""Real years of daily counts, as weir seasons with their earlier years as run timing."""

import csv
import random
from collections import defaultdict

from tests.support.invented import Invented

# The warnings that say a value is implausible, as opposed to missing.
MISSING = {"missing_day", "much_filled", "days_not_filled"}


def river_years(folder, number, seed=1, every=1, first=0):
    """A sample from each `every`th series. Each is a name and its season."""
    known = []
    for path in sorted((folder / "series").glob("*.csv"))[first::every]:
        years = defaultdict(list)
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                years[int(row["date"][:4])].append(row)
        known += [(path.stem, year, years) for year in years]
    for name, year, years in random.Random(seed).sample(known, min(number, len(known))):
        counts = [
            {
                "site": "weir",
                "date": row["date"],
                "count": row["passage"] and round(float(row["passage"])),
            }
            for row in years[year]
        ]
        timing = [row for past in sorted(years) if year - 10 <= past < year for row in years[past]]
        toml = {"name": name, "year": year, "size_classes": {"all": 0}}
        toml["sites"] = [{"code": "weir", "role": "counting"}]
        yield (
            f"{name} {year}",
            Invented(toml, {"count": counts} | ({"timing": timing} if timing else {})),
        )
