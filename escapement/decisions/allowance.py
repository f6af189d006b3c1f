"""The allowable catch as the estimates document gives it, with each party's guideline and catch."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import asdict

from escapement.reports.blocks import Json
from estimation.core.calendar import week_end
from estimation.harvest.allowance import REVIEW_YEARS, allowable_catch, years_under
from estimation.projection.standard_weeks import MARINE_LAG
from estimation.projection.timing import RunTiming
from estimation.season.ledger import MARINE, Ledger
from fieldforms.models import Season
from fieldforms.seasons.models.history import ESCAPEMENT, EXPANDED
from fieldforms.seasons.past import yearly
from fieldforms.seasons.settings_document import Document
from fieldforms.seasons.treaty import goal_of, sites_by_party, treaty_of
from fieldforms.sheets.validation import Values

WEEKS = range(55)


class Allowances:
    def __init__(self, season: Season, settings: Document, ledger: Ledger) -> None:
        self.season, self.ledger = season, ledger
        self.goal, self.treaty = goal_of(season), treaty_of(settings)
        self.sites = sites_by_party(settings)
        timing = RunTiming(ledger.season.timing, year=season.year)
        # For each party, the share of the run that is usually past its fisheries, by week.
        self.usual = {name: self._usual(timing, codes) for name, codes in self.sites.items()}

    def of(self, projected: float | None, week: int = 0) -> Json | None:
        """On an inseason projection, or else on the forecast as it was given."""
        run = self.season.forecast_run if projected is None else projected
        if run is None or self.goal.least is None:
            return None
        inseason = projected is not None
        # A treaty says what comes off the run. With none, fish that were removed are no surplus.
        totals = self.ledger.through(week_end(self.season.year, week))
        removals = 0.0 if self.treaty.base_catches else min(run, totals.removals)
        allowed = allowable_catch(
            run - removals, goal=self.goal, treaty=self.treaty, inseason=inseason
        )
        portions = [asdict(one) for one in allowed.parties] or [
            {"name": "", "share": allowed.allowable_catch, "base_catch": 0}
        ]
        return asdict(allowed) | {
            "run": run,
            "removals": removals,
            "based_on": "projection" if inseason else "forecast",
            "parties": [one | self._standing(one, week) for one in portions],
            "notes": list(allowed.notes),
        }

    def _standing(self, portion: Json, week: int) -> Json:
        name, usual = portion["name"], self.usual[portion["name"]]
        totals = self.ledger.through(week_end(self.season.year, week))
        following = usual[min(week + 1, WEEKS[-1])] - usual[week] if usual else 0
        return {
            "caught": totals.harvest_at(self.sites[name]).fish,
            "guideline_to_date": portion["share"] * usual[week] if usual else None,
            "guideline_next_week": portion["share"] * following if usual else None,
        }

    def _usual(self, timing: RunTiming, codes: Sequence[str]) -> list[float]:
        """A marine fishery meets its fish a week before the marking site does."""
        if not timing.years:
            return []
        marine = codes and all(self.ledger.season.sites[code].role in MARINE for code in codes)
        ahead = MARINE_LAG if marine else dt.timedelta()
        return [timing.share(week_end(self.season.year, week) + ahead).mean for week in WEEKS]


def review_flag(season: Season, past: Sequence[Values]) -> Json:
    """Each year is held to its own season's goal, or to this season's if it has none."""
    escapements = yearly(past, EXPANDED) | yearly(past, ESCAPEMENT)
    goals = dict.fromkeys(escapements, goal_of(season).least)
    goals |= {one.year: goal_of(one).least for one in season.stock.seasons.all()}
    least = {year: fish for year, fish in goals.items() if fish is not None}
    years = years_under(escapements, least, season.year - (season.year not in escapements))
    return {"years_under_goal": years, "called_for": len(years) >= REVIEW_YEARS}
