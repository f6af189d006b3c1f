"""Age, sex and length."""

from collections import defaultdict
from collections.abc import Iterator

from escapement.postseason.sections.estimate import of_class
from escapement.reports.blocks import (
    Json,
    figure,
    section,
    spread,
    table,
    text,
    with_interval,
    with_se,
)
from escapement.reports.plots import Plot
from estimation.assessment.final import Postseason
from estimation.composition.age_sex_length import AgeSexLength
from estimation.composition.conversions import FittedConversion, fit_conversion
from estimation.composition.shares import ALL, Cell, mean_lengths
from estimation.core.messages import warnings_among
from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.events import Seen
from estimation.season.observations import SeasonData

SEXES = {"M": "male", "F": "female", ALL: "all", "": "not known"}


def composition_section(
    found: Postseason, age_sex_length: AgeSexLength, conversions: dict[str, FittedConversion]
) -> Json:
    return section(
        "composition", "Age, sex and length", _blocks(found, age_sex_length, conversions)
    )


def fitted_conversions(data: SeasonData) -> dict[str, FittedConversion]:
    pairs = defaultdict(list)
    for fish in data.fish:
        for kind, length in fish.other_lengths:
            pairs[kind].append((length, fish.mef_mm or 0.0))
    fitted = {}
    for kind, both in sorted(pairs.items()):
        try:
            fitted[kind] = fit_conversion(lengths=[x for x, _ in both], mef=[y for _, y in both])
        except NoEstimate:
            continue
    return fitted


def _blocks(
    found: Postseason, age_sex_length: AgeSexLength, conversions: dict[str, FittedConversion]
) -> Iterator[Json | None]:
    if age_sex_length.cells:
        yield text(*(one for one in age_sex_length.notes if one.level == "note"))
        yield from (text(one, tone="warning") for one in warnings_among(age_sex_length.notes))
    if any(cell.sampled for cell in age_sex_length.cells):
        classes = list(dict.fromkeys(cell.size_class for cell in age_sex_length.cells))
        yield figure(
            "Escapement by age, with 95% intervals",
            _by_age([c for c in age_sex_length.cells if c.size_class == classes[-1]]),
        )
        for name in reversed(classes):
            yield _table(name, [cell for cell in age_sex_length.cells if cell.size_class == name])
    yield _lengths(found)
    yield table(
        "gear_selectivity",
        "Selectivity of each gear whose sample is reweighted",
        {
            "gear": "Gear",
            "sex": "Sex",
            "age": "Age",
            "selectivity": "Selectivity|2",
            "from": "From",
        },
        (
            [
                one.gear,
                SEXES[one.sex or ALL],
                one.age or ALL,
                one.selectivity,
                "this season's other gears" if one.measured else "the settings",
            ]
            for one in found.sample.gears
        ),
    )
    yield table(
        "length_conversions",
        "Length conversions fitted to fish measured both ways",
        {
            "from": "From",
            "fish": "Fish|0",
            "intercept": "Intercept|1",
            "intercept_se": "SE|1",
            "slope": "Slope|4",
            "slope_se": "SE|4",
            "residual_sd": "Residual SD|1",
            "r2": "R²|3",
        },
        (
            [
                kind,
                c.fish,
                c.intercept,
                c.intercept_se,
                c.slope,
                c.slope_se,
                c.residual_sd,
                c.r_squared,
            ]
            for kind, c in conversions.items()
        ),
        "MEF = intercept + slope × length, in millimetres.",
    )


def _table(name: str | None, cells: list[Cell]) -> Json | None:
    """A margin over one age or one sex would only repeat it."""
    lone_sex, lone_age = (
        len({getattr(c, side) for c in cells if c.number.estimate} - {ALL}) == 1
        for side in ("sex", "age")
    )
    shown = [
        c
        for c in cells
        if not c.number.estimate or not ((lone_sex and c.sex == ALL) or (lone_age and c.age == ALL))
    ]
    return table(
        f"composition_{name or 'all_sizes'}",
        f"Escapement of {of_class(name) if name else 'all size classes together'}, by sex and age",
        {
            "sex": "Sex",
            "age": "Age",
            "sampled": "Sampled|0",
            **with_se("share", "Share", "%"),
            **with_interval("fish", "Fish"),
        },
        (
            [SEXES[c.sex], c.age or "not known", c.sampled, *spread(c.share)[:2], *spread(c.number)]
            for c in shown
        ),
    )


def _by_age(cells: list[Cell]) -> Plot | None:
    ages = [cell for cell in cells if cell.sex == ALL and cell.age not in (ALL, "")]
    if not ages:
        return None
    ticks = [(n, cell.age) for n, cell in enumerate(ages)]
    plot = Plot(
        "Fish of each age",
        (-0.6, len(ages) - 0.4),
        ticks,
        "Age",
        max(cell.number.upper for cell in ages),
    )
    females = {cell.age: cell.number.estimate for cell in cells if cell.sex == "F"}
    for n, cell in enumerate(ages):
        plot.bar(
            (n, cell.number.estimate),
            "minor",
            "All fish",
            f"Age {cell.age}: {cell.number.estimate:,.0f}",
            0.6,
        )
        if cell.age in females:
            plot.bar(
                (n, females[cell.age]),
                "major",
                "Of them, females",
                f"Females: {females[cell.age]:,.0f}",
                0.6,
            )
        plot.whisker(n, cell.number.lower, cell.number.upper, "wide", "95% interval")
    return plot


def _lengths(found: Postseason) -> Json | None:
    samples = {
        "marking": [one for evidence in found.evidence.values() for one in evidence.handled.marked],
        "escapement": [one for seen in found.sample.seen.values() for one in seen],
    }
    return table(
        "length_at_age",
        "Mean length at age, in mm from mid-eye to fork",
        {
            "sample": "Sample",
            "sex": "Sex",
            "age": "Age",
            "fish": "Fish|0",
            "mean": "Mean|0",
            "mean_se": "SE|1",
            "sd": "SD|0",
        },
        (
            [name, SEXES[mean.sex], mean.age, mean.fish, mean.mean, mean.se, mean.sd]
            for name, seen in samples.items()
            for mean in mean_lengths(_aged_and_measured(seen))
        ),
    )


def _aged_and_measured(seen: list[Seen]) -> Iterator[tuple[str, str, float]]:
    return ((f.sex, f.age, f.mef_mm) for one in seen if (f := one.fish) and f.age and f.mef_mm)
