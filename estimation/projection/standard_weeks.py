"""The standard inseason method, week by week."""

import datetime as dt
from dataclasses import dataclass

from estimation.assessment.weekly import WeekToDate, weekly_passage
from estimation.core.calendar import day_name
from estimation.core.messages import Message, note
from estimation.core.quantities import NoEstimate, Projection
from estimation.projection.standard import project_escapement, project_terminal_run
from estimation.projection.timing import ASSUMED_SHIFT, RunTiming, Share
from estimation.season.ledger import MARINE, Harvest, Ledger
from estimation.season.observations import SeasonData
from estimation.season.passage import Abundance

MARINE_LAG = dt.timedelta(days=7)  # travel time from the marine fishery to the marking site
NOTABLE_SHORTFALL = 0.02


@dataclass(frozen=True)
class Week:
    """One week's passage, harvest and projections by the agencies' standard method.

    `share` is the cumulative proportion of the run in earlier years, and `lagged_marine_harvest` is
    the marine harvest through seven days earlier.
    """

    stat_week: int
    through: dt.date
    in_progress: bool
    passage: Abundance
    share: Share | None
    lagged_marine_harvest: Harvest
    harvest: float
    terminal_run: Projection | None
    escapement: Projection | None
    notes: tuple[Message, ...]
    removals: float = 0.0  # broodstock, and other fish killed above the passage but in no fishery

    @property
    def taken(self) -> float:
        """The fish so far that will not spawn: harvest plus other removals."""
        return self.harvest + self.removals


def weekly_estimates(ledger: Ledger, *, today: dt.date | None = None) -> list[Week]:
    """The `standard_week` for every week from the first data to the last."""
    timing = RunTiming.of(ledger.season)
    return [standard_week(ledger, timing, one) for one in weekly_passage(ledger, today=today)]


def standard_week(ledger: Ledger, timing: RunTiming, week: WeekToDate) -> Week:
    """Project one week's terminal run and escapement by the agencies' standard method.

    The run is (passage + lagged marine harvest) ÷ the mean cumulative proportion of the run.
    Assumes that this year's timing is a draw from earlier years', and that fish take seven days
    from the marine fishery to the marking site (docs/methods.md, "The standard projection").

    A week in progress is projected from its last day with data, since the cumulative proportion of
    its Saturday would count days that have not happened.
    """
    season, passage = ledger.season, week.passage
    day = passage.last_day if week.in_progress and passage.last_day else week.through
    marine = ledger.through(day - MARINE_LAG).harvest(MARINE)
    notes = list(passage.notes)
    share = timing.share(day) if timing.years else None
    run = escapement = None
    if passage.estimate is None:
        notes.insert(0, note("no_passage", f"No passage estimate or projection: {passage.reason}."))
    else:
        try:
            run = project_terminal_run(
                passage=passage.estimate,
                share=share or timing.share(day),
                marine_harvest=marine.fish,
                marine_variance=marine.variance,
                min_share=season.settings.min_share,
            )
            notes += _timing_notes(season, timing, day, passage.last_day, week.in_progress)
            escapement = project_escapement(run, harvest=week.taken)
        except NoEstimate as lack:
            notes.insert(0, lack_of_projection(lack, has_run=bool(run), name="standard projection"))
    known = week.stat_week, week.through, week.in_progress, passage
    return Week(*known, share, marine, week.harvest, run, escapement, tuple(notes), week.removals)


def _timing_notes(
    season: SeasonData, timing: RunTiming, day: dt.date, last: dt.date | None, in_progress: bool
) -> list[Message]:
    notes = []
    if in_progress:
        notes.append(week_not_over(day))
    elif last:
        shortfall = 1 - timing.share(last).mean / timing.share(day).mean
        if shortfall >= NOTABLE_SHORTFALL:
            notes.append(
                note(
                    "standard_runs_low",
                    f"The data on passage end on {day_name(last)}. If fish kept passing until "
                    f"{day_name(day)}, the projection is low by about {shortfall:.0%}.",
                )
            )
    if len(timing.years) == 1:
        notes.append(
            note(
                "one_year_of_timing",
                "Run timing has one year only, so the interval assumes that timing varies by "
                f"{ASSUMED_SHIFT.days} days.",
            )
        )
    return [*notes, *unused_timing(season)]


def lack_of_projection(lack: NoEstimate, *, has_run: bool, name: str = "projection") -> Message:
    """The note that says why the run, or with `has_run` the escapement, is not projected."""
    if has_run:
        return note("no_projected_escapement", f"No projected escapement: {lack}.")
    return note("no_projection", f"No {name}: {lack}.")


def week_not_over(day: dt.date) -> Message:
    """The note that a week in progress is projected from the data through `day`."""
    words = f"The week is not over: it is projected from data through {day_name(day)}."
    return note("week_in_progress", words)


def unused_timing(season: SeasonData) -> list[Message]:
    """A note if the run timing has unused days, from the season's year or later."""
    later = any(date >= season.calendar.first for date, _ in season.timing)
    return [note("later_year", f"Run timing from {season.year} or later is not used.")] * later
