"""Age, sex and length."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from escapement.methods.base import Assessed, of_class
from escapement.reports.blocks import Json, figure, se_cells, table_from, text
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


def blocks(report: Assessed) -> Iterator[Json | None]:
    yield from _ages_and_sexes(report.composition)
    yield _lengths(report.found)
    yield _gear_selectivity(report.found)
    yield _conversions(fitted_conversions(report.data))


def fitted_conversions(data: SeasonData) -> dict[str, FittedConversion]:
    pairs = defaultdict(list)
    for fish in data.fish:
        for kind, length in fish.other_lengths:
            pairs[kind].append((length, fish.mef_mm or 0.0))
    fitted = {}
    for kind, both in sorted(pairs.items()):
        with suppress(NoEstimate):
            fitted[kind] = fit_conversion(lengths=[x for x, _ in both], mef=[y for _, y in both])
    return fitted


def _ages_and_sexes(found: AgeSexLength) -> Iterator[Json | None]:
    if found.cells:
        yield text(*(one for one in found.notes if one.level == "note"))
        yield from (text(one, tone="warning") for one in warnings_among(found.notes))
    if any(cell.sampled for cell in found.cells):
        classes = list(dict.fromkeys(cell.size_class for cell in found.cells))
        plot = _by_age([cell for cell in found.cells if cell.size_class == classes[-1]])
        yield figure("Escapement by age, with 95% intervals", plot)
        for name in reversed(classes):
            yield _table(name, [cell for cell in found.cells if cell.size_class == name])


def _gear_selectivity(found: Postseason) -> Json | None:
    rows = [
        {
            "gear": ("Gear", one.gear),
            "sex": ("Sex", SEXES[one.sex or ALL]),
            "age": ("Age", one.age or ALL),
            "selectivity": ("Selectivity|2", one.selectivity),
            "from": ("From", "this season's other gears" if one.measured else "the settings"),
        }
        for one in found.sample.gears
    ]
    title = "Selectivity of each gear whose sample is reweighted"
    return table_from("gear_selectivity", title, rows)


def _conversions(conversions: dict[str, FittedConversion]) -> Json | None:
    rows = [
        {
            "from": ("From", kind),
            "fish": ("Fish|0", fit.fish),
            "intercept": ("Intercept|1", fit.intercept),
            "intercept_se": ("SE|1", fit.intercept_se),
            "slope": ("Slope|4", fit.slope),
            "slope_se": ("SE|4", fit.slope_se),
            "residual_sd": ("Residual SD|1", fit.residual_sd),
            "r2": ("R²|3", fit.r_squared),
        }
        for kind, fit in conversions.items()
    ]
    title = "Length conversions fitted to fish measured both ways"
    note = "MEF = intercept + slope × length, in millimetres."
    return table_from("length_conversions", title, rows, note)


def _table(name: str | None, cells: list[Cell]) -> Json | None:
    """One size class by sex and age. A total over a single sex or age is left out."""
    lone_sex, lone_age = (
        len({getattr(c, side) for c in cells if c.number.estimate} - {ALL}) == 1
        for side in ("sex", "age")
    )
    rows = [
        {
            "sex": ("Sex", SEXES[c.sex]),
            "age": ("Age", c.age or "not known"),
            "sampled": ("Sampled|0", c.sampled),
            **se_cells("share", "Share", c.share, "%"),
            **se_cells("fish", "Fish", c.number),
            "fish_lower": ("95% from|0", c.number.lower),
            "fish_upper": ("95% to|0", c.number.upper),
        }
        for c in cells
        if not c.number.estimate or not ((lone_sex and c.sex == ALL) or (lone_age and c.age == ALL))
    ]
    title = f"Escapement of {of_class(name) if name else 'all size classes together'}"
    return table_from(f"composition_{name or 'all_sizes'}", f"{title}, by sex and age", rows)


def _by_age(cells: list[Cell]) -> Plot | None:
    ages = [cell for cell in cells if cell.sex == ALL and cell.age not in (ALL, "")]
    if not ages:
        return None
    ticks = [(n, cell.age) for n, cell in enumerate(ages)]
    highest = max(cell.number.upper for cell in ages)
    plot = Plot("Fish of each age", (-0.6, len(ages) - 0.4), ticks, "Age", highest)
    females = {cell.age: cell.number.estimate for cell in cells if cell.sex == "F"}
    for n, cell in enumerate(ages):
        fish = cell.number.estimate
        plot.bar((n, fish), "minor", "All fish", f"Age {cell.age}: {fish:,.0f}", 0.6)
        if cell.age in females:
            fish = females[cell.age]
            plot.bar((n, fish), "major", "Of them, females", f"Females: {fish:,.0f}", 0.6)
        plot.whisker(n, cell.number.lower, cell.number.upper, "wide", "95% interval")
    return plot


def _lengths(found: Postseason) -> Json | None:
    samples = {
        "marking": [one for evidence in found.evidence.values() for one in evidence.handled.marked],
        "escapement": [one for seen in found.sample.seen.values() for one in seen],
    }
    rows = [
        {
            "sample": ("Sample", name),
            "sex": ("Sex", SEXES[mean.sex]),
            "age": ("Age", mean.age),
            "fish": ("Fish|0", mean.fish),
            "mean": ("Mean|0", mean.mean),
            "mean_se": ("SE|1", mean.se),
            "sd": ("SD|0", mean.sd),
        }
        for name, seen in samples.items()
        for mean in mean_lengths(_aged_and_measured(seen))
    ]
    return table_from("length_at_age", "Mean length at age, in mm from mid-eye to fork", rows)


def _aged_and_measured(seen: list[Seen]) -> Iterator[tuple[str, str, float]]:
    return ((f.sex, f.age, f.mef_mm) for one in seen if (f := one.fish) and f.age and f.mef_mm)
