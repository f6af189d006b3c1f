"""The spawners and the harvest of a season by age, for the brood tables."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from escapement.reports.blocks import Json
from estimation.composition.age_sex_length import AgeSexLength
from estimation.composition.partial_ages import LEAST_AGED
from estimation.composition.shares import ALL
from estimation.core.quantities import Estimate, NoEstimate, total_of
from estimation.harvest.contributions import harvest_by_age
from estimation.season.ledger import INRIVER, MARINE, Ledger
from fieldforms.seasons.models import history as h

MOST_UNAGED = 0.05  # of an escapement, for its ages to enter the brood tables


def figures_by_age(ledger: Ledger, parts: AgeSexLength) -> list[Json]:
    """What adopting the season adds to the stock's history, for its brood tables."""
    whole = [one for one in parts.cells if one.size_class is None] or parts.cells  # of one class
    cells = [one for one in whole if one.sex == ALL]
    spawners = {one.age: one.number for one in cells if one.age != ALL}
    unaged = spawners.pop("", None)
    figures = [
        (h.FEMALES, "", one.number)
        for one in parts.cells
        if (one.size_class, one.sex, one.age) == (ledger.season.size_class, "F", ALL)
    ]
    if spawners and (
        not unaged or unaged.estimate < MOST_UNAGED * sum(n.estimate for n in spawners.values())
    ):
        figures += [(h.ESCAPEMENT, age, fish) for age, fish in spawners.items()]
        caught = defaultdict(list)
        for inriver, age, fish in _harvests(ledger):
            for quantity in (h.HARVEST, h.INRIVER_HARVEST)[: 1 + inriver]:
                caught[quantity, age].append(fish)
        figures += [(*key, total_of(its, "")) for key, its in caught.items()]
    return [
        {"quantity": q, "part": part, "value": one.estimate, "se": one.se}
        for q, part, one in figures
    ]


def _harvests(ledger: Ledger) -> Iterator[tuple[bool, str, Estimate]]:
    """By the ages of each size class in that kind of fishery, or else anywhere."""
    season = ledger.season
    aged = Counter(
        (one.size_class, season.sites[one.site].role, one.age) for one in season.fish if one.age
    )

    def sample(size: str, roles: Sequence[object] | None) -> Counter[str]:
        ages: Counter[str] = Counter()
        for (its_size, role, age), number in aged.items():
            ages[age] += number * (its_size == size and (roles is None or role in roles))
        return +ages

    for size in season.size_classes:
        totals = ledger.of_class(size).through(dt.date.max)
        for roles in (MARINE, INRIVER):
            harvest, own = totals.harvest(roles), sample(size, roles)
            with suppress(NoEstimate):
                ages = own if own.total() >= LEAST_AGED else sample(size, None)
                for age, fish in harvest_by_age(
                    harvest.fish, ages, variance=harvest.variance
                ).items():
                    if fish.estimate:
                        yield roles is INRIVER, age, fish
