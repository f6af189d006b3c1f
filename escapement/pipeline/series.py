"""Daily catch, effort and past runs, stored with a result for its charts."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from escapement.pipeline.stages import Stages
from estimation.projection.timing import RunTiming
from estimation.season.observations import SeasonData
from estimation.season.passage import DailyPassage
from fieldforms.forms.base import HANDLING

Days = dict[tuple[str, dt.date], Counter[str]]


@dataclass(frozen=True)
class DailyCatch:
    site: str
    date: dt.date
    managed: int
    all: int
    per_hour: float | None


@dataclass(frozen=True)
class PastYears:
    is_index: bool
    weeks: list[int]
    years: dict[int, list[float]]


@dataclass(frozen=True, kw_only=True)
class Series:
    catch: list[DailyCatch]
    counts: Sequence[DailyPassage]
    samples: dict[int, list[tuple[float, ...]]]  # by the week as of which they stood
    past_years: PastYears
    usual_by_party: dict[str, list[float]]


def build_series(stages: Stages) -> Series:
    data, weeks = stages.accounted.ledger.season, stages.weeks
    return Series(
        catch=_catch(data),
        counts=weeks[-1].passage.counted_days if weeks else (),
        samples={one.serial_week: list(map(astuple, one.standing.samples)) for one in weeks},
        past_years=_past_years(data),
        usual_by_party=stages.decided.usual,
    )


def _catch(data: SeasonData) -> list[DailyCatch]:
    """Fish a day at marking sites and test fisheries: the managed class, and all sizes."""
    days: Days = defaultdict(Counter)
    handled = [
        (fish.site, fish.date, fish.size_class, 1) for fish in data.fish if not fish.handed_in
    ]
    handled += [(t.site, t.date, t.size_class, max(t.marked, t.examined)) for t in data.tallies]
    for site, date, size_class, number in handled:
        days[site, date].update(all=number, managed=number * (size_class == data.size_class))
    hours: dict[tuple[str, dt.date], float] = defaultdict(float)
    for spell in data.effort:
        hours[spell.site, spell.date] += spell.hours
        days[spell.site, spell.date].update(on_effort_form=spell.caught)

    series = []
    for (site, date), day in sorted(days.items()):
        if data.sites[site].role in HANDLING:
            caught = max(day["all"], day["on_effort_form"])
            rate = caught / hours[site, date] if hours[site, date] else None
            series.append(DailyCatch(site, date, day["managed"], caught, rate))
    return series


def _past_years(data: SeasonData) -> PastYears:
    """Each earlier year's cumulative passage on this year's Saturdays, while any run lasted."""
    timing = RunTiming.of(data)
    totals = timing.passed_by(dt.date.max)
    every, end = data.calendar.weeks, data.calendar.week_end
    passed = {week: timing.passed_by(end(week)) for week in (*every, every.stop)}
    weeks = [
        week for week in every if any(passed[week + 1].values()) and passed.get(week - 1) != totals
    ]
    return PastYears(
        data.timing_is_index,
        weeks,
        {year: [passed[week][year] for week in weeks] for year in totals},
    )
