"""Clean invented seasons of each kind, as tables that a test can change before it loads them."""

import copy
import csv
import datetime as dt
import itertools
import math
import random
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from escapement.inseason.selectors import estimates_document
from escapement.pipeline.recompute import recompute
from escapement.simulated_folder import write_folder
from estimation.simulation.seasons import Scenario, simulate
from fieldforms.files.loading import load_season

YEAR = 2021
FIRST = dt.date(YEAR, 6, 20)
STOCKS = (f"stock-{number}" for number in itertools.count())
# A small river that is sampled hard, so that it loads quickly and still has its recaptures.
SMALL = {"year": YEAR, "run": 4000, "marking_rate": 0.2, "test_rate": 0.1, "spawning_rate": 0.2}


@dataclass
class Invented:
    toml: dict
    forms: dict  # each file's rows, by its name

    @classmethod
    def read(cls, folder):
        forms = {}
        for path in sorted(folder.glob("*.csv")):
            with path.open(encoding="utf-8-sig", newline="") as file:
                forms[path.stem] = list(csv.DictReader(file))
        return cls(tomllib.loads((folder / "season.toml").read_text()), forms)

    def copy(self):
        return copy.deepcopy(self)

    def rows(self, form, **wanted):
        rows = self.forms[form]
        return [row for row in rows if all(str(row.get(k)) == str(v) for k, v in wanted.items())]

    def moved(self, days):
        """Every date so many days later, in a season that starts so many days later."""

        def later(text):
            return str(dt.date.fromisoformat(str(text)) + dt.timedelta(days)) if text else text

        season = self.copy()
        season.toml["starts_on"] = later(dt.date(self.toml["year"], 1, 1))
        for row in (row for rows in season.forms.values() for row in rows):
            row.update({key: later(row[key]) for key in ("date", "marked_on") if key in row})
        return season

    def load(self, stock=None):
        """As a stock of its own, unless one is named."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "season.toml").write_text(
                tomli_w.dumps(self.toml | {"stock": stock or next(STOCKS)})
            )
            for form, rows in self.forms.items():
                with (folder / f"{form}.csv").open("w", encoding="utf-8", newline="") as file:
                    writer = csv.DictWriter(file, list({key: 0 for row in rows for key in row}))
                    writer.writeheader()
                    writer.writerows(rows)
            return load_season(folder).season

    def estimates(self):
        season = self.load()
        recompute(season.pk)
        return estimates_document(season)


def day(number):
    return str(FIRST + dt.timedelta(days=number))


def settings(**sites):
    return {
        "name": "Invented river",
        "year": YEAR,
        "simulated": True,
        "managed_size_class": "large",
        "size_classes": {"small": 0, "large": 660},
        "sites": [{"code": code, "role": role} for code, role in sites.items()],
    }


def _run(draw, peak, days=40):
    """A bell of daily numbers, each off by about 15%."""
    bell = (math.exp(-(((n - days / 2) / (days / 6)) ** 2) / 2) for n in range(days))
    return [round(peak * share * draw.lognormvariate(0, 0.15)) for share in bell]


def weir(seed=1):
    """A weir with its samples and broodstock, and a fishery above it."""
    draw = random.Random(seed)
    counts, tallies, fish = [], [], []
    for n, passed in enumerate(_run(draw, 300)):
        at = {"site": "weir", "date": day(n)}
        counts += [at | {"size_class": "large", "count": passed}]
        counts += [at | {"size_class": "small", "count": passed // 10}]
        if 10 <= n < 32:
            caught = round(passed * draw.uniform(0.1, 0.2))
            tallies += [at | {"site": "net", "size_class": "large", "harvested": caught}]
        tallies += [at | {"size_class": "large", "harvested": 40}] * (n == 20)
        fish += [
            at
            | {"sex": draw.choice("MF"), "length_mm": draw.randrange(670, 950, 5)}
            | {"age": draw.choice(["1.3", "1.4", ""]), "fate": "died" * (draw.random() < 0.03)}
            for _ in range(passed // 25)
        ]
    forms = {"count": counts, "tally": tallies, "asl": fish}
    return Invented(settings(weir="counting", net="inriver_fishery"), forms)


def timing(years, seed=1):
    """Rows of earlier runs like the weir's, each a few days early or late."""
    draw = random.Random(seed)
    return [
        {"date": FIRST.replace(year=year) + dt.timedelta(n + late), "passage": fish}
        for year in years
        for late in [draw.randrange(-5, 6)]
        for n, fish in enumerate(_run(draw, draw.uniform(200, 400)))
    ]


def tower(seed=1):
    """Twenty minutes in every two hours."""
    draw = random.Random(seed)
    counts = [
        {"site": "tower", "date": day(n), "time": f"{hour:02}:00", "minutes_counted": 20}
        | {"size_class": "large", "count": round(passed / 72 * draw.lognormvariate(0, 0.3))}
        for n, passed in enumerate(_run(draw, 3000, days=24))
        for hour in range(0, 24, 2)
    ]
    return Invented(settings(tower="counting"), {"count": counts})


def tallied(seed=1):
    """Mark-recapture by daily totals, with a tenth of the fish marked."""
    draw = random.Random(seed)

    def row(site, n, **numbers):
        return {"site": site, "date": day(n), "size_class": "large"} | numbers

    def marks(fish):
        return sum(draw.random() < 0.1 for _ in range(fish))

    rows = [row("wheel", n, marked=fish) for n, fish in enumerate(_run(draw, 60))]
    for n in range(12, 30, 3):
        caught = draw.randrange(120, 200)
        rows += [row("net", n, harvested=caught, examined=80, recaptured=marks(80))]
    for site, n in itertools.product(("creek", "fork"), range(55, 75, 5)):
        examined = draw.randrange(120, 220)
        rows += [row(site, n, examined=examined, recaptured=marks(examined))]
    grounds = dict.fromkeys(("creek", "fork"), "spawning_grounds")
    return Invented(settings(wheel="marking", net="inriver_fishery", **grounds), {"tally": rows})


def surveyed(seed=1):
    """Three streams of two reaches, surveyed twice, with eight earlier years."""
    draw = random.Random(seed)
    streams = {"north": 150, "south": 90, "mill": 60}
    rows = [
        {"site": site, "date": day(n), "reach": reach, "rating": "normal"}
        | {"count": round(fish * there * draw.uniform(0.85, 1.15))}
        for site, fish in streams.items()
        for n, there in ((50, 0.7), (56, 1))
        for reach in ("lower", "upper")
    ]
    history = []
    for year in range(YEAR - 8, YEAR):
        size = draw.uniform(0.7, 1.3)
        counts = {site: round(2 * fish * size) for site, fish in streams.items()}
        escapement = round(sum(counts.values()) * draw.uniform(3.6, 4.4))
        history += [{"year": year, "quantity": "escapement", "part": "", "value": escapement}]
        history += [
            {"year": year, "quantity": "peak_count", "part": site, "value": count}
            for site, count in counts.items()
        ]
    toml = settings(**dict.fromkeys(streams, "spawning_grounds"))
    return Invented(toml, {"survey": rows, "history": history})


def simulated(seed=1, **changes):
    """From the product's simulator, fish by fish."""
    scenario = Scenario(**SMALL | changes)
    with tempfile.TemporaryDirectory() as name:
        write_folder(Path(name), "simulated", scenario, simulate(scenario, seed))
        return Invented.read(Path(name))


def warning_codes(part):
    return {one["code"] for one in part["messages"] if one["level"] == "warning"}
