"""The daily passage that a finished season gives to its stock's run timing."""

import datetime as dt
from collections import defaultdict

from escapement.pipeline.stages import Stages
from estimation.mark_recapture.events import Handled, number_of
from estimation.season.observations import Role
from fieldforms.seasons.services.timing import store_finished_run
from fieldforms.seasons.timing import Days

LEAST_DAYS = 10  # with fish; fewer may be totals for longer periods


def join_run_timing(stages: Stages) -> None:
    """Nothing changes where a stage that it needs has failed."""
    season = stages.read.season
    if not stages.read.finished_by:
        return store_finished_run(season, None)
    if stages.found is None or stages.checked is None or not stages.weeks:
        return None
    days = _daily_passage(stages)
    findings = (one for _, one in stages.checked if one.key not in stages.read.dismissals)
    if any(one.kind == "run_cut_off" for one in findings):
        why = "its counts miss a part of the run. Dismiss that finding to let it in"
    elif sum(bool(fish) for _, fish in days) < LEAST_DAYS:
        why = f"it has passage on fewer than {LEAST_DAYS} days"
    else:
        return store_finished_run(season, days)
    return store_finished_run(season, [], why)


def _daily_passage(stages: Stages) -> Days:
    """As counted and filled in; or else the fish marked each day, scaled to the passage."""
    assert stages.found is not None
    final, ledger = stages.found.finals[stages.found.size_class], stages.accounted.ledger
    days: dict[dt.date, float] = defaultdict(float)
    for day in stages.weeks[-1].passage.counted_days:
        days[day.date] += day.fish
    if not days and final.passage:
        sites = ledger.through(dt.date.max).codes([Role.MARKING])
        marked = [one for one in Handled.of(ledger).marked if one.site in sites]
        each = final.passage.estimate / (number_of(marked) or 1)
        for one in marked:
            days[one.date] += each * one.number
    return [(day, max(0.0, fish)) for day, fish in sorted(days.items())]
