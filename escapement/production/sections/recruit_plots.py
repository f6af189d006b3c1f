"""The plots of a spawner-recruit analysis."""

from collections.abc import Mapping, Sequence

import numpy as np

from escapement.reports.plots import Plot, by_year, round_ticks
from estimation.production.beverton_holt import BevertonHolt
from estimation.production.yields import LEVELS, Curves, s_msy

Points = Sequence[tuple[int, float, float]]  # a brood, its spawners, and what came of them


def _against_spawners(description: str, points: Points) -> tuple[Plot, np.ndarray]:
    widest = 1.1 * max(fish for _, fish, _ in points)
    highest = max(fish for _, _, fish in points)
    ticks = round_ticks(0, widest * 0.95, steps=6)
    plot = Plot(description, (0, widest), ticks, "Spawners", highest)
    for year, spawners, fish in points:
        plot.dot((spawners, fish), "estimate", "A brood", str(year))
    return plot, np.linspace(0, widest, 61)


def recruits(points: Points, ln_alpha: float, beta: float, best: float | None) -> Plot:
    plot, spawners = _against_spawners("Recruits against spawners", points)
    curve = spawners * np.exp(ln_alpha - beta * spawners)
    plot.line(zip(spawners, curve, strict=True), "trend", "Ricker curve, median")
    reach = min(spawners[-1], plot.top * plot.step)
    plot.line([(0, 0), (reach, reach)], "third", "Replacement")
    if best and best < spawners[-1]:
        plot.whisker(best, 0, plot.top * plot.step, "point-goal", "S_msy")
    return plot


def smolt(points: Points, fit: BevertonHolt) -> Plot:
    plot, spawners = _against_spawners("Smolt against spawners", points)
    free = fit.smolt_per_spawner * spawners
    curve = free / (1 + free / fit.capacity)
    plot.line(zip(spawners, curve, strict=True), "trend", "Beverton-Holt curve")
    return plot


def residuals(values: Mapping[int, float]) -> Plot:
    reach = max(0.1, *map(abs, values.values()))
    plot = by_year("Log residuals by brood year", values, reach, -reach)
    plot.level(0, "third", "")
    plot.line(values.items(), "trend", "")
    for year, value in values.items():
        plot.dot((year, value), "estimate", "ln(observed ÷ fitted)", f"{year}: {value:+.2f}")
    return plot


def profiles(curves: Curves, lower: int | None, upper: int | None) -> Plot:
    productivity, beta = np.array(curves.productivity), np.array(curves.beta)
    sound = (productivity > 0) & (beta > 0)
    best = float(np.median(s_msy(productivity[sound], beta[sound])))
    widest = max(2.6 * best, 1.15 * (upper or lower or 0))
    title = "The chance of each share of maximum sustained yield (MSY), by spawners"
    ticks = round_ticks(0, widest * 0.95, steps=6)
    plot = Plot(title, (0, widest), ticks, "Spawners", 0.99, y_format=".0%")
    if lower is not None:
        plot.span(lower, upper or widest, "goal", "The range")
    spawners = np.linspace(0, widest, 81)
    for level, style in zip(LEVELS, ("third", "second", "trend"), strict=True):
        chances = curves.chances(spawners, level)
        plot.line(zip(spawners, chances, strict=True), style, f"{level:.0%} of MSY")
    return plot
