"""Production, exploitation and marine survival, by brood year and by return year."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from estimation.core.ages import Age
from estimation.core.quantities import Estimate, symmetric

MAIN_AGE = 0.05  # of all spawners. A lesser age that a year's data lack is taken as none
METHOD = "brood_table"


@dataclass(frozen=True, kw_only=True)
class Return:
    """The return of one age in one year.

    `landed` catch and `incidental` mortality are in fish. `adult_equivalent` is the factor that
    converts them to adult equivalents (AEQ).
    """

    year: int
    age: Age
    spawners: float | None = None
    spawners_se: float = 0.0
    landed: float = 0.0
    landed_se: float = 0.0
    incidental: float = 0.0
    adult_equivalent: float = 1.0
    shared_se: float = 0.0  # the part of `landed_se` that comes from its brood's θ
    # Relative covariances with each other age of the same year: see `AgeCovariance.relative`.
    spawners_covariance: float = 0.0
    landed_covariance: float = 0.0

    @property
    def brood_year(self) -> int:
        """The year in which these fish's parents spawned."""
        return self.age.brood_year(self.year)


@dataclass(frozen=True)
class Production:
    """Spawners, fishing mortality in adult equivalents, their sum, and the exploitation rate."""

    spawners: Estimate
    landed: Estimate
    incidental: Estimate
    production: Estimate
    exploitation: Estimate | None


@dataclass(frozen=True)
class Line:
    """One row of a brood table, for a brood year or a return year."""

    year: int
    returns: tuple[Return, ...]
    total: Production
    lacks: tuple[int, ...]  # total ages that are not known
    share_known: float  # the known ages' share of the spawners, at the overall age composition


def production(returns: Sequence[Return]) -> Production:
    """Total production and the exploitation rate (Weller and Evans 2012, equations 38–43).

    Production = spawners + (landed catch + incidental mortality) × adult equivalents. Assumes that
    spawners and catch are estimated independently, that adult equivalents are known, and that total
    fishing mortality has the CV of the landed catch. Unlike the report, the variances include the
    covariance of ages that share a year's estimate or a brood's tagged fraction θ
    (docs/production.md).
    """
    spawners = sum(one.spawners or 0 for one in returns)
    landed = sum(one.landed * one.adult_equivalent for one in returns)
    incidental = sum(one.incidental * one.adult_equivalent for one in returns)
    spawners_var = sum(one.spawners_se**2 for one in returns)
    landed_var = sum((one.landed_se * one.adult_equivalent) ** 2 for one in returns)
    spawners_var += _within_years((r.year, r.spawners or 0, r.spawners_covariance) for r in returns)
    landed_var += _within_years(
        (r.year, r.landed * r.adult_equivalent, r.landed_covariance) for r in returns
    )
    spawners_var, landed_var = max(spawners_var, 0.0), max(landed_var, 0.0)
    shared = defaultdict(list)
    for one in returns:
        shared[one.brood_year].append(one.shared_se * one.adult_equivalent)
    landed_var += sum(sum(ses) ** 2 - sum(se**2 for se in ses) for ses in shared.values())
    deaths = landed + incidental
    deaths_var = landed_var * (deaths / landed) ** 2 if landed else 0.0
    total, rate = spawners + deaths, None
    if total:
        spread = math.sqrt(deaths_var * spawners**2 + spawners_var * deaths**2) / total**2
        rate = symmetric(deaths / total, spread, METHOD, most=1.0)
    parts = (
        (spawners, spawners_var),
        (landed, landed_var),
        (incidental, deaths_var - landed_var),
        (total, spawners_var + deaths_var),
    )
    a, b, c, d = (symmetric(fish, math.sqrt(max(var, 0)), METHOD) for fish, var in parts)
    return Production(a, b, c, d, rate)


def independent_se(returns: Iterable[Return]) -> float:
    """The SE of total spawners if ages were independent, as in Weller and Evans (2012)."""
    return math.hypot(*(one.spawners_se for one in returns))


def _within_years(ages: Iterable[tuple[int, float, float]]) -> float:
    """The summed covariances, from each age's year, fish and relative covariance."""
    years = defaultdict(list)
    for year, fish, relative in ages:
        if relative:
            years[year, relative].append(fish)
    return sum(
        relative * (sum(fish) ** 2 - sum(n**2 for n in fish))
        for (_, relative), fish in years.items()
    )


def marine_survival(produced: Estimate, smolt: Estimate) -> Estimate:
    """Marine survival, as production ÷ smolt (Weller and Evans 2012, equations 44 and 45).

    The SE is by the delta method, and assumes that the two estimates are independent.
    """
    rate = produced.estimate / smolt.estimate
    return symmetric(rate, math.hypot(produced.se, rate * smolt.se) / smolt.estimate, METHOD)


def by_brood_year(returns: Sequence[Return]) -> list[Line]:
    """The brood table, with a row for each brood year."""
    return _lines(returns, lambda one: one.brood_year, lambda year, age: year + age)


def by_return_year(returns: Sequence[Return]) -> list[Line]:
    """The same returns as in `by_brood_year`, with a row for each return year."""
    return _lines(returns, lambda one: one.year, lambda year, _: year)


def age_shares(returns: Sequence[Return]) -> dict[int, float]:
    """The proportion of all spawners at each total age, so ages 1.3 and 2.2 are pooled."""
    fish: Counter[int] = Counter()
    for one in returns:
        fish.update({one.age.total: one.spawners or 0})
    return {age: fish[age] / fish.total() for age in sorted(fish) if fish[age]}


def _lines(
    returns: Sequence[Return], year_of: Callable[[Return], int], when: Callable[[int, int], int]
) -> list[Line]:
    shares: Mapping[int, float] = age_shares(returns)
    sampled = {one.year for one in returns if one.spawners is not None}
    groups = defaultdict(list)
    for one in returns:
        groups[year_of(one)].append(one)
    lines = []
    for year, group in sorted(groups.items()):
        known = {one.age.total for one in group if one.spawners is not None}
        lacks = tuple(
            age
            for age, share in shares.items()
            if age not in known and (share >= MAIN_AGE or when(year, age) not in sampled)
        )
        share_known = 1 - sum(shares[age] for age in lacks) if known else 0.0
        lines.append(Line(year, tuple(group), production(group), lacks, share_known))
    return lines
