"""An individual-based simulation of a season with known truth, by default like the Taku's."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from estimation.season.observations import Fish, Role, SeasonData, Site, Survey, Tally

CLASSES = {"small": 0, "medium": 401, "large": 660}
MANAGED = "large"
AGES = ("1.1", "1.2", "1.3", "1.4")
AGE_SHARES = (0.04, 0.24, 0.50, 0.22)
MEAN_MM, SD_MM = (350, 560, 760, 860), (30, 58, 55, 52)
FEMALES = (0.0, 0.02, 0.48, 0.64)
# Each stream's share of the run, its timing in days after the mean, and its relative sampling rate.
STREAMS = {
    "first-creek": (0.22, -6, 1.3),
    "second-creek": (0.34, -1, 1.0),
    "third-creek": (0.20, 3, 0.7),
    "fourth-creek": (0.24, 5, 0.9),
}
SITES = {
    "ocean": Role.MARINE_FISHERY,
    "marking-site": Role.MARKING,
    "test-fishery": Role.TEST_FISHERY,
    "river-fishery": Role.INRIVER_FISHERY,
    **dict.fromkeys(STREAMS, Role.SPAWNING_GROUNDS),
}
FIRST_DAY, MEAN_DAY, LAST_DAY, SPAWNING_DAY = 105, 147, 215, 225  # of the year
TEST_DAYS, FISHERY_OPENS = (120, 166), 150
MARINE_LAG, TO_TEST, TO_FISHERY = 7, 1, 2  # days
PAST_YEARS = 12


def _setting(default: float, least: float, most: float, help: str) -> Any:
    return field(default=default, metadata={"least": least, "most": most, "help": help})


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The simulator's settings. Each field's metadata holds its range and its help text.

    `pause_days` is the mean handling delay.
    """

    year: int = _setting(2013, 1900, 2200, "the season's year")
    run: int = _setting(45_000, 10, 2_000_000, "the terminal run, of all sizes")
    marking_rate: float = _setting(0.045, 0, 1, "the share of passing fish that is marked")
    test_rate: float = _setting(0.055, 0, 1, "the share that the test fishery handles and tags")
    marine_rate: float = _setting(0.10, 0, 0.9, "the marine harvest rate")
    inriver_rate: float = _setting(0.10, 0, 0.9, "the inriver harvest rate while it is open")
    catch_sampled: float = _setting(0.40, 0, 1, "the share of each catch that is examined")
    tags_returned: float = _setting(0.5, 0, 1, "the share of other inriver tags handed in")
    spawning_rate: float = _setting(0.075, 0, 1, "the share of spawners that is examined")
    tag_loss: float = _setting(0.06, 0, 1, "the share of tags shed by the spawning grounds")
    pause_days: float = _setting(4.4, 0, 30, "the mean handling delay of tagged fish, in days")
    backing_down: float = _setting(0.2, 0, 1, "the share of tagged fish that drop back to sea")
    drift: float = _setting(0.3, 0, 3, "the SD of the marking site's log catchability")
    marking_selectivity: float = _setting(-0.1, -3, 3, "its change in log catchability per 100 mm")
    spawning_selectivity: float = _setting(0, -3, 3, "the same on the spawning grounds")
    missexed: float = _setting(0.02, 0, 1, "the share sexed wrongly at marking")
    unreadable: float = _setting(0.2, 0, 1, "the share of scales that cannot be aged")
    timing_sd: float = _setting(4.5, 0, 15, "the SD of the run's mean date among years, in days")
    forecast_cv: float = _setting(0.3, 0.001, 5, "the CV of the preseason forecast")

    def __post_init__(self) -> None:
        for one in fields(self):
            least, most = one.metadata["least"], one.metadata["most"]
            if not least <= getattr(self, one.name) <= most:
                raise ValueError(f"{one.name} must be from {least:,} to {most:,}")


@dataclass(frozen=True)
class Truth:
    """The true totals of a simulated season, for the managed size class unless noted."""

    terminal_run: int
    passage: int
    escapement: int
    by_age: dict[str, int]  # the escapement of all sizes


@dataclass(frozen=True)
class Simulated:
    """A simulated season's observations, and the truth that they should estimate."""

    season: SeasonData
    truth: Truth


def simulate(scenario: Scenario, seed: int) -> Simulated:
    """Simulate one season's field data, fish by fish. The same seed gives the same season.

    The model is the project's own (docs/postseason.md, "The simulator"). It has tag loss,
    gamma-distributed handling delay, size-selective gear, drifting catchability and harvest.
    Secondary marks are never lost or missed, and tagging kills no fish.
    """
    return _Run(scenario, np.random.default_rng(seed)).season()


class _Run:
    """One simulated run. Each array has an element for every fish."""

    def __init__(self, scenario: Scenario, random: np.random.Generator) -> None:
        self.scenario, self.random, self.size = scenario, random, scenario.run
        self.age = random.choice(len(AGES), self.size, p=AGE_SHARES)
        self.length = random.normal(np.take(MEAN_MM, self.age), np.take(SD_MM, self.age)).clip(200)
        self.size_class = np.searchsorted(list(CLASSES.values()), _to_5(self.length), "right") - 1
        self.female = self._chance(np.take(FEMALES, self.age))
        self.stream, self.day = self._arrivals(self.size)
        self.alive = np.ones(self.size, bool)
        self.tagged = np.zeros(self.size, bool)
        self.shed = np.zeros(self.size, bool)
        self.delay = np.zeros(self.size)
        self.fish: list[Fish] = []
        self.tallies: list[Tally] = []

    def season(self) -> Simulated:
        """Take the run through each fishery and sampling event in turn."""
        scenario, managed = self.scenario, self.size_class == list(CLASSES).index(MANAGED)
        self._harvest("ocean", self._chance(scenario.marine_rate), self.day - MARINE_LAG)
        self._mark()
        passage = int((self.alive & managed).sum())
        self._test_fishery()
        day = self.day + self.delay + TO_FISHERY
        self._harvest(
            "river-fishery", self._chance(scenario.inriver_rate) & (day >= FISHERY_OPENS), day
        )
        self._spawn()
        spawners = self.alive & managed
        by_age = {age: int((self.alive & (self.age == n)).sum()) for n, age in enumerate(AGES)}
        data = SeasonData(
            year=scenario.year,
            size_class=MANAGED,
            size_classes=tuple(CLASSES),
            sites={code: Site(code, role) for code, role in SITES.items()},
            fish=self.fish,
            tallies=self.tallies,
            timing=list(self._past_years()),
            surveys=list(self._surveys(spawners)),
        )
        truth = Truth(int(managed.sum()), passage, int(spawners.sum()), by_age)
        error = self.random.normal(0, np.sqrt(np.log1p(scenario.forecast_cv**2)))
        forecast = truth.terminal_run * float(np.exp(error))
        return Simulated(replace(data, forecast=forecast, forecast_cv=scenario.forecast_cv), truth)

    def _chance(self, probability: Any) -> np.ndarray:
        return self.random.random(self.size) < probability

    def _arrivals(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """Each fish's stream and day: a skewed, pulsed run whose date and width vary by year."""
        random = self.random
        shares, later, _ = np.array(list(STREAMS.values())).T
        days = np.arange(FIRST_DAY, LAST_DAY)
        centre, width = random.normal(MEAN_DAY, self.scenario.timing_sd), random.lognormal(0, 0.1)
        pulses = np.exp(self._ar1(0.3, 0.6)[days])
        stream, day = random.choice(len(STREAMS), size, p=shares), np.zeros(size, int)
        for n, shift in enumerate(later):
            age = np.maximum((days - centre - shift) / (4 * width) + 12, 1e-9)
            weights = pulses * np.exp(11 * np.log(age) - age)
            day[stream == n] = random.choice(days, (stream == n).sum(), p=weights / weights.sum())
        return stream, day

    def _ar1(self, sd: float, phi: float) -> np.ndarray:
        """A stationary AR(1) series, with a value for each day of the year."""
        values = self.random.normal(0, sd, 366)
        for day in range(1, 366):
            values[day] = phi * values[day - 1] + np.sqrt(1 - phi**2) * values[day]
        return values

    def _selective(self, slope: float) -> np.ndarray:
        """Each fish's catchability by length, relative to the mean of the managed size class."""
        weights = np.exp(slope * (self.length - 780) / 100)
        return weights / weights[self.length >= CLASSES[MANAGED]].mean() if slope else weights

    def _mark(self) -> None:
        scenario = self.scenario
        drift = np.exp(self._ar1(scenario.drift, 0.9) - scenario.drift**2 / 2)
        rate = (
            scenario.marking_rate * drift[self.day] * self._selective(scenario.marking_selectivity)
        )
        caught = self.alive & self._chance(rate)
        self._handle("marking-site", caught, self.day)
        again = caught & self._chance(rate)
        self._record("marking-site", again, self.day + self.delay)
        at_sea = caught & ~again & self._chance(scenario.backing_down * scenario.marine_rate)
        self._harvest("ocean", at_sea, self.day + self.delay / 2)

    def _test_fishery(self) -> None:
        day = self.day + self.delay + TO_TEST
        fishing = (day >= TEST_DAYS[0]) & (day < TEST_DAYS[1])
        self._handle(
            "test-fishery", self.alive & fishing & self._chance(self.scenario.test_rate), day
        )

    def _handle(self, site: str, caught: np.ndarray, day: np.ndarray) -> None:
        """Examine the fish caught for marks, and tag those that have none."""
        self._record(site, caught, day, tags=True)
        new = caught & ~self.tagged
        self.tagged |= new
        self.delay[new] += self.random.gamma(1.3, self.scenario.pause_days / 1.3, new.sum())

    def _harvest(self, site: str, caught: np.ndarray, day: np.ndarray) -> None:
        caught = caught & self.alive
        self.alive &= ~caught
        sampled = caught & self._chance(self.scenario.catch_sampled)
        self._record(site, sampled, day, in_catch=True)
        if SITES[site] is Role.INRIVER_FISHERY:
            returned = caught & ~sampled & self.tagged & self._chance(self.scenario.tags_returned)
            self.fish += [
                Fish(
                    site=site,
                    date=self._date(day[n]),
                    size_class=None,
                    tag_found=_tag(n),
                    secondary_mark_found=True,
                    handed_in=True,
                )
                for n in np.flatnonzero(returned).tolist()
            ]
        cells, counts = np.unique(
            np.array([day[caught].astype(int), self.size_class[caught]]), axis=1, return_counts=True
        )
        self.tallies += [
            Tally(
                site=site, date=self._date(when), size_class=list(CLASSES)[size], harvested=int(n)
            )
            for (when, size), n in zip(cells.T, counts, strict=True)
        ]

    def _spawn(self) -> None:
        scenario = self.scenario
        self.shed = self.tagged & self._chance(scenario.tag_loss)
        effort = np.array([one[2] for one in STREAMS.values()])[self.stream]
        rate = scenario.spawning_rate * effort * self._selective(scenario.spawning_selectivity)
        sampled = self.alive & self._chance(rate)
        day = SPAWNING_DAY + self.random.integers(0, 21, self.size)
        for n, stream in enumerate(STREAMS):
            self._record(stream, sampled & (self.stream == n), day)

    def _record(
        self,
        site: str,
        which: np.ndarray,
        day: np.ndarray,
        *,
        tags: bool = False,
        in_catch: bool = False,
    ) -> None:
        places = np.flatnonzero(which)
        wrong = self.random.random(len(places)) < self.scenario.missexed * tags
        read = self.random.random(len(places)) >= self.scenario.unreadable
        names = list(CLASSES)
        columns = (
            places,
            day[places],
            _to_5(self.length[places]),
            self.female[places] ^ wrong,
            read,
        )
        for n, when, length, female, aged in zip(*(one.tolist() for one in columns), strict=True):
            marked = bool(self.tagged[n])
            self.fish.append(
                Fish(
                    site=site,
                    date=self._date(when),
                    size_class=names[self.size_class[n]],
                    mef_mm=length,
                    sex="F" if female else "M",
                    age=AGES[self.age[n]] if aged else "",
                    tag_applied=_tag(n) if tags and not marked else "",
                    secondary_mark_applied=tags and not marked,
                    tag_found=_tag(n) if marked and not self.shed[n] else "",
                    secondary_mark_found=marked,
                    in_catch=in_catch,
                )
            )

    def _surveys(self, spawners: np.ndarray) -> Iterator[Survey]:
        seen = self.random.lognormal(np.log(0.2), 0.2)
        for n, stream in enumerate(STREAMS):
            for day, there in ((SPAWNING_DAY - 4, 0.7), (SPAWNING_DAY + 3, 1.0)):
                count = self.random.binomial((spawners & (self.stream == n)).sum(), seen * there)
                yield Survey(stream=stream, date=self._date(day), count=int(count))

    def _past_years(self) -> Iterator[tuple[dt.date, float]]:
        """Daily passage of the managed class, in runs that vary about this scenario's."""
        for year in range(self.scenario.year - PAST_YEARS, self.scenario.year):
            days = np.bincount(self._arrivals(5000)[1]) * self.random.lognormal(0, 0.4)
            days *= self.size * 0.7 * (1 - self.scenario.marine_rate) / 5000
            for day in np.flatnonzero(days).tolist():
                yield self._date(day, year), float(round(days[day]))

    def _date(self, day: float, year: int | None = None) -> dt.date:
        return dt.date(year or self.scenario.year, 1, 1) + dt.timedelta(days=min(int(day), 360) - 1)


def _to_5(lengths: np.ndarray) -> np.ndarray:
    return np.round(lengths / 5) * 5


def _tag(number: int) -> str:
    return f"S{number:07d}"
