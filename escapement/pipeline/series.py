"""Daily catch, effort and past runs, stored with a result for its charts."""

import datetime as dt
from collections import Counter, defaultdict
from dataclasses import astuple
from typing import Any

from estimation.core.calendar import week_end
from estimation.projection.inseason import InseasonProjection
from estimation.projection.timing import RunTiming
from estimation.season.observations import Role, SeasonData
from fieldforms.sheets.records import effort_hours

Days = dict[tuple[str, dt.date], Counter[str]]
CATCHING = (Role.MARKING, Role.TEST_FISHERY)


def build_series(
    data: SeasonData, effort: list[dict[str, Any]], outlooks: list[InseasonProjection]
) -> dict[str, Any]:
    counted = outlooks[-1].week.passage.counted_days if outlooks else ()
    return {
        "catch": _catch(data, effort),
        "counts": [
            {"site": day.site, "date": day.date.isoformat(), "fish": day.fish, "basis": day.basis}
            for day in counted
        ],
        "samples": {
            str(one.week.stat_week): [astuple(sample) for sample in one.standing.samples]
            for one in outlooks
        },
        "past_years": _past_years(data),
    }


def _catch(data: SeasonData, effort: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Fish a day at marking sites and test fisheries: the managed class, and all sizes."""
    days: Days = defaultdict(Counter)
    handled = [
        (fish.site, fish.date, fish.size_class, 1) for fish in data.fish if not fish.handed_in
    ]
    handled += [(t.site, t.date, t.size_class, max(t.marked, t.examined)) for t in data.tallies]
    for site, date, size_class, number in handled:
        days[site, date].update(all=number, managed=number * (size_class == data.size_class))
    hours: dict[tuple[str, dt.date], float] = defaultdict(float)
    for row in effort:
        hours[row["site"], row["date"]] += effort_hours(row) or 0
        days[row["site"], row["date"]].update(on_effort_form=row["caught"] or 0)

    series = []
    for (site, date), day in sorted(days.items()):
        if data.sites[site].role in CATCHING:
            caught = max(day["all"], day["on_effort_form"])
            series.append(
                {
                    "site": site,
                    "date": date.isoformat(),
                    "managed": day["managed"],
                    "all": caught,
                    "per_hour": caught / hours[site, date] if hours[site, date] else None,
                }
            )
    return series


def _past_years(data: SeasonData) -> dict[str, Any]:
    """Each earlier year's cumulative passage on this year's Saturdays, while any run lasted."""
    timing = RunTiming(data.timing, year=data.year)
    totals = timing.passed_by(dt.date.max)
    passed = {week: timing.passed_by(week_end(data.year, week)) for week in range(1, 55)}
    weeks = [
        week
        for week in range(1, 54)
        if any(passed[week + 1].values()) and passed.get(week - 1) != totals
    ]
    return {"weeks": weeks, "years": {str(y): [passed[w][y] for w in weeks] for y in totals}}
