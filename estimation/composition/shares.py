"""Age, sex and size composition in numbers and proportions, and mean length at age."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from estimation.core.exact_limits import share_limits
from estimation.core.quantities import DRAWS, SEED, Array, Estimate, NoEstimate, symmetric

Group = tuple[str, str]  # a sex and an age; either is empty where it is not known
ALL = "all"
FEW = 5  # with fewer fish in a cell, or outside it, its interval takes in the exact binomial one


@dataclass(frozen=True, kw_only=True)
class Part:
    """A size class, or a stratum of one, with its abundance and its age and sex sample.

    If the abundance was estimated by ratio, `ratio_to` names the size class that it came from. Both
    classes then give `examined`, their fish in the sample that the ratio was taken from.

    Where more fish were sexed than aged, `sample` counts every sexed fish, with each sex
    apportioned among ages like its aged fish. `records` then holds the counts as recorded.
    """

    size_class: str
    abundance: Estimate
    sample: Mapping[Group, float]
    effective_size: float | None = None  # of a reweighted sample
    ratio_to: str | None = None
    examined: float = 0.0
    aged: Mapping[str, float] | None = None  # by sex, as an effective sample size
    records: Mapping[Group, float] | None = None

    @property
    def size(self) -> float:
        """The sample size for variances: the effective size if given, or else the fish sampled."""
        return self.effective_size or sum(self.sample.values())


@dataclass(frozen=True)
class Cell:
    """The proportion and number of fish of one size class, sex and age.

    A size class of None, or a sex or age of `ALL`, is the sum over them.
    """

    size_class: str | None
    sex: str
    age: str
    sampled: float
    share: Estimate  # of its size class, or of all fish
    number: Estimate


def composition(parts: Sequence[Part], *, seed: int = SEED) -> list[Cell]:
    """Estimate proportions and numbers by sex and age, for each size class and for all together.

    Numbers are each part's sample proportions × its abundance, summed over parts (Weller and
    Evans 2012, equations 20–23 and appendix A1). Assumes that each sample is a random one of its
    part and is independent of the abundance, and that ages and sexes are read without error. There
    is no finite population correction.

    Classes estimated by ratio are not independent, so variances over classes are then simulated.
    """
    parts = [part for part in parts if part.abundance.estimate > 0]
    if not parts:
        raise NoEstimate("no size class has an estimate")
    groups = sorted(
        {group for part in parts for group in (*(part.sample or [("", "")]), *(part.records or ()))}
    )
    weights = np.array([[part.sample.get(group, 0.0) for group in groups] for part in parts])
    sampled = np.array([[(p.records or p.sample).get(g, 0.0) for g in groups] for p in parts])
    shares = np.array(
        [row / row.sum() if row.any() else [g == ("", "") for g in groups] for row in weights],
        float,
    )
    sexes = {sex for sex, _ in groups}
    wanted = [
        (sex, age)
        for sex in [*sorted(sexes | set("MF" * any(sexes)), reverse=True), ALL]
        for age in [*sorted({age for _, age in groups}), ALL]
    ]
    within = np.array([[s in (g[0], ALL) and a in (g[1], ALL) for s, a in wanted] for g in groups])
    classes = list(dict.fromkeys(part.size_class for part in parts))
    sampling = np.array(
        [_sampling_variance(p, groups, row, within) for p, row in zip(parts, shares, strict=True)]
    )
    cells = []
    for size_class in [*classes, *[None] * (len(classes) > 1)]:
        rows = [size_class in (part.size_class, None) for part in parts]
        chosen = [part for part, taken in zip(parts, rows, strict=True) if taken]
        number, share, variances = _by_formula(chosen, shares[rows] @ within, sampling[rows])
        if size_class is None and any(part.ratio_to for part in parts):
            variances = _by_simulation(parts, groups, shares, within, seed)
        sexed = any(sex for part in chosen for sex, _ in part.sample)
        # Unaged fish that were apportioned among ages do not count as sampled for "age unknown".
        shown = sampled[rows] * (weights[rows] > 0)
        for n, (sex, age) in enumerate(wanted):
            cell = Cell(
                size_class,
                sex,
                age,
                float((sampled[rows] if age else shown).sum(axis=0) @ within[:, n]),
                symmetric(float(share[n]), math.sqrt(variances[1][n]), "composition", most=1),
                symmetric(float(number[n]), math.sqrt(variances[0][n]), "composition"),
            )
            if number[n] or (sexed and sex and age == ALL):  # an unsampled sex keeps an upper limit
                aged = [m for m, (s, a) in enumerate(wanted) if s == sex and a not in ("", ALL)]
                cells.append(_with_limits(cell, chosen, float(share[aged].sum())))
    return cells


def _with_limits(cell: Cell, parts: Sequence[Part], aged: float) -> Cell:
    """Widen a proportion near 0 or 1 to its exact limits. A class total takes its abundance's.

    `aged` is the proportion that is of the cell's sex and of any known age.
    """
    if cell.size_class and cell.sex == cell.age == ALL and len(parts) == 1:
        (own,) = (part.abundance for part in parts)
        return replace(cell, number=replace(cell.number, lower=own.lower, upper=own.upper))
    of_an_age = cell.age not in ("", ALL)
    among, size = 1.0, sum(part.size for part in parts)
    if of_an_age and any(part.aged for part in parts):
        sizes = (n for p in parts for sex, n in (p.aged or {}).items() if cell.sex in (sex, ALL))
        among, size = aged, sum(sizes)
    found = min(cell.share.estimate / (among or 1), 1) * size
    if not (of_an_age or cell.sex not in ("", ALL)) or not size or min(found, size - found) >= FEW:
        return cell
    lower, upper = (among * limit for limit in share_limits(found, size))

    def to(one: Estimate, whole: float) -> Estimate:
        return replace(
            one, lower=min(one.lower, lower * whole), upper=max(one.upper, upper * whole)
        )

    fish = sum(part.abundance.estimate for part in parts)
    return replace(cell, share=to(cell.share, 1), number=to(cell.number, fish))


def _by_sex(part: Part, groups: Sequence[Group], shares: Array) -> Iterator[tuple[Array, float]]:
    """For each sex that has aged fish: its groups' shares, and how many were aged."""
    for sex, aged in sorted((part.aged or {}).items()):
        own = shares * [group[0] == sex for group in groups]
        if aged and own.any():
            yield own, aged


def _sampling_variance(part: Part, groups: Sequence[Group], shares: Array, within: Array) -> Array:
    """The variance of each cell's proportion, with a second stage for a partly aged sex."""
    size, cells = max(part.size, 2), shares @ within
    variance = cells * (1 - cells) / (size - 1)
    for own, aged in _by_sex(part, groups, shares):
        sex = own.sum()
        of_sex = own @ within / sex
        lacking = max(0.0, sex * size / aged - 1)
        variance += lacking * sex * of_sex * (1 - of_sex) / (size - 1)
    return np.maximum(variance, 0)


def _by_formula(
    parts: Sequence[Part], shares: Array, sampling: Array
) -> tuple[Array, Array, tuple[Array, Array]]:
    """Numbers, shares, and the variances of each."""
    fish = np.array([part.abundance.estimate for part in parts])
    errors = np.array([part.abundance.se**2 for part in parts])
    number = fish @ shares
    share = number / fish.sum()
    of_number = np.maximum((fish**2 - errors) @ sampling + errors @ shares**2, 0)
    of_share = (fish**2 @ sampling + errors @ (shares - share) ** 2) / fish.sum() ** 2
    return number, share, (of_number, of_share)


def _by_simulation(
    parts: Sequence[Part], groups: Sequence[Group], shares: Array, within: Array, seed: int
) -> tuple[Array, Array]:
    """Simulate the variances of the numbers and proportions over all size classes.

    Direct estimates are drawn as normal, and the size class ratio and each sample as multinomial.
    """
    random = np.random.default_rng(seed)
    fish = np.array([random.normal(p.abundance.estimate, p.abundance.se, DRAWS) for p in parts])
    examined = {part.size_class: part.examined for part in parts}
    sizes = np.array(list(examined.values()))
    drawn = dict(
        zip(
            examined,
            random.multinomial(round(sizes.sum()), sizes / sizes.sum(), DRAWS).T,
            strict=True,
        )
    )
    numbers = np.zeros((DRAWS, len(within)))
    for n, part in enumerate(parts):
        if part.ratio_to:
            known = fish[[other.size_class == part.ratio_to for other in parts]].sum(axis=0)
            fish[n] = known * drawn[part.size_class] / np.maximum(drawn[part.ratio_to], 1)
        size = max(round(part.size), 1)
        sample = random.multinomial(size, shares[n], DRAWS) / size
        for own, aged in _by_sex(part, groups, shares[n]):
            if (read := max(round(aged), 1)) < round(own.sum() * size):
                ages = random.multinomial(read, own[own > 0] / own.sum(), DRAWS) / read
                sample[:, own > 0] = sample[:, own > 0].sum(axis=1)[:, None] * ages
        numbers += fish[n][:, None] * sample
    cells = numbers @ within
    return cells.var(axis=0, ddof=1), (cells / numbers.sum(axis=1)[:, None]).var(axis=0, ddof=1)


@dataclass(frozen=True)
class MeanLength:
    """The mean length of one sex and age, with its sample size, SD and SE."""

    sex: str
    age: str
    fish: int
    mean: float
    sd: float | None  # these two need two fish
    se: float | None


def mean_lengths(fish: Iterable[tuple[str, str, float]]) -> list[MeanLength]:
    """Mean length at age, by sex and for all fish, from each fish's sex, age and length.

    These are unweighted sample statistics (Cochran 1977), so they assume that sampling within an
    age and sex is not selective by size.
    """
    lengths: dict[Group, list[float]] = {}
    for sex, age, length in fish:
        for name in [sex, ALL] if sex else [ALL]:
            lengths.setdefault((name, age), []).append(length)
    means = []
    for sex, age in sorted(lengths, key=lambda group: (group[0] == ALL, group[0] != "M", group[1])):
        values = np.sort(lengths[sex, age])
        sd = float(values.std(ddof=1)) if len(values) > 1 else None
        se = None if sd is None else sd / math.sqrt(len(values))
        means.append(MeanLength(sex, age, len(values), float(values.mean()), sd, se))
    return means
