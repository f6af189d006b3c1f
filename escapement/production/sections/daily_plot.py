"""A plot of one reading a day."""

import datetime as dt
from collections.abc import Mapping

from escapement.reports.plots import Plot, by_day


def daily_plot(
    title: str, values: Mapping[dt.date, float | None], span: tuple[int, int]
) -> Plot | None:
    points = sorted((day.toordinal(), value) for day, value in values.items() if value is not None)
    if not points:
        return None
    seen = [value for _, value in points]
    plot = by_day(title, span, max(0, *seen), min(0, *seen))
    plot.line(points, "trend", "")
    for point in points:
        plot.dot(point, "estimate", "", f"{point[1]:.3g}")
    return plot
