"""The inseason projection of the terminal run, week by week."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import scipy

from estimation.assessment.weekly import WeekToDate, weekly_passage
from estimation.core.calendar import day_name
from estimation.core.messages import Message, note, warning, warnings_among
from estimation.core.quantities import Estimate, NoEstimate, Projection
from estimation.mark_recapture.events import Handled
from estimation.mark_recapture.handling_delay import HandlingDelay
from estimation.mark_recapture.running import Standing, fish_handled
from estimation.projection.distribution import Run, expected_alone, project_run
from estimation.projection.expectations import (
    Expectation,
    from_forecast,
    from_recent_runs,
    learned_error,
)
from estimation.projection.run_shape import RunShapes
from estimation.projection.standard import project_escapement
from estimation.projection.standard_weeks import (
    MARINE_LAG,
    Week,
    lack_of_projection,
    standard_week,
    unused_timing,
    week_not_over,
)
from estimation.projection.timing import RunTiming
from estimation.season.ledger import MARINE, Harvest, Ledger
from estimation.season.observations import Role, SeasonData
from estimation.season.passage import Abundance

# Catchability wanders, which errs a pooled estimate a little and the shape of the catch more.
POOLING_CV, CATCH_CV = 0.08, 0.3
OTHER_SCALE = 5  # past totals this many times off the data are an index, and no run sizes
MOST_OF_THE_RUN, RUN_IS_OVER = 0.9, 0.9995
NOTABLE_GAP = dt.timedelta(days=3)


@dataclass(frozen=True)
class InseasonProjection:
    """One week's inseason projection of the terminal run and the escapement.

    `passage` is corrected for handling delay, and `expected` is the prior for the run. `week` is
    the standard method's result for comparison.
    """

    week: Week  # by the standard method
    passage: Estimate | None
    run: Run | None
    escapement: Projection | None
    expected: Expectation | None
    inseason: bool  # whether the run rests on this season's fish at all
    standing: Standing
    other_classes: Mapping[str, Abundance]
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]


def project_weeks(ledger: Ledger, weeks: Sequence[WeekToDate]) -> list[InseasonProjection]:
    """The terminal run for each week, on the data through its Saturday and on earlier years.

    It weighs passage to date, the cumulative proportion of the run and the forecast, each by its
    precision. It assumes that this run's shape is like an earlier one's, moved earlier or later.
    The model is the project's own, and docs/projection.md gives it.
    """
    projector = _Projector(ledger)
    return [projector.project(week) for week in weeks]


def weekly_projections(ledger: Ledger, weeks: Sequence[Week]) -> list[InseasonProjection]:
    """`project_weeks`, for weeks that `weekly_estimates` gave."""
    today = next((week.through for week in weeks if week.in_progress), None)
    numbers = {ledger.season.calendar.serial_week(week.through) for week in weeks}
    return project_weeks(ledger, weekly_passage(ledger, today=today, only=numbers))


def expected_run(season: SeasonData) -> Expectation | None:
    """The prior for the terminal run: the preseason forecast, or else recent runs.

    It is None with neither. Only years before the season are used (docs/projection.md).
    """
    record = season.record.only(range(season.year))
    if season.forecast:
        return from_forecast(season.forecast, season.forecast_cv, record.forecast_errors())
    return from_recent_runs(record.runs, season.year)


class _Projector:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.season = ledger, ledger.season
        season, self.handled = self.season, Handled.of(ledger)
        self.timing = RunTiming.of(season)
        self.shapes = RunShapes(self.timing) if self.timing.years else None
        self.record, self.expected = season.record.only(range(season.year)), expected_run(season)

    def project(self, to_date: WeekToDate) -> InseasonProjection:
        week, notes = standard_week(self.ledger, self.timing, to_date), list(to_date.notes)
        delay = None if week.passage.counted_days else to_date.standing.handling_delay
        run = escapement = expected = None
        inseason = False
        try:
            run, expected, inseason = self._run(week, delay, notes)
            escapement = project_escapement(run.projection, harvest=week.taken)
        except NoEstimate as lack:
            notes.insert(0, lack_of_projection(lack, has_run=bool(run)))
        projected = to_date.corrected, run, escapement, expected, inseason
        said = tuple(notes), warnings_among(notes)
        return InseasonProjection(week, *projected, to_date.standing, to_date.other_classes, *said)

    def _run(
        self, week: Week, delay: HandlingDelay | None, notes: list[Message]
    ) -> tuple[Run, Expectation | None, bool]:
        passed, day, expected = week.passage, week.passage.last_day, self.expected
        evidence = self._evidence(passed, delay, notes)
        if evidence is None or day is None or (self.shapes is None and passed.estimate is None):
            if expected is None:
                raise NoEstimate("there is no passage yet, and no forecast")
            words = f"Until there is more to go on, the projection is {expected.source}."
            notes.append(note("expected_run_alone", words))
            return expected_alone(expected, at_least=week.taken), expected, False

        usual = self.timing.share(day).mean
        fish, sigma = evidence
        marine = self.ledger.through(day - MARINE_LAG).harvest(MARINE)
        so_far = fish + marine.fish
        if expected and usual < self.season.settings.min_share:  # the first few fish say little
            notes.append(
                note(
                    "expected_run_alone",
                    f"By this date, only {usual:.1%} of the run has usually passed, so the "
                    f"projection is {expected.source}.",
                )
            )
            seen = so_far if passed.counted_days else 0
            return expected_alone(expected, at_least=max(week.taken, seen)), expected, False
        if expected is None:
            if passed.estimate is None:
                raise NoEstimate("there is no passage estimate yet, and no forecast")
            if usual < self.season.settings.min_share:
                raise NoEstimate(
                    f"by this date, {usual:.1%} of the run has usually passed, and with no "
                    f"forecast a projection needs {self.season.settings.min_share:.0%}"
                )
            expected = self._from_timing(fish / usual, marine, fish)
            if expected is None and not so_far:
                raise NoEstimate("no fish have passed yet")
        if week.in_progress:
            notes.append(week_not_over(day))
        elif week.through - day > NOTABLE_GAP and usual < RUN_IS_OVER:
            words = f"The data on passage end on {day_name(day)}, and it is projected from there."
            notes.append(note("data_end_early", words))
        notes += unused_timing(self.season)

        assert self.shapes is not None
        catch, catch_cv = self._catch(passed, day)
        over, watched = usual >= RUN_IS_OVER, max(catch, default=day)
        if day - watched > NOTABLE_GAP and self.timing.share(watched).mean < MOST_OF_THE_RUN:
            notes.append(
                warning(
                    "marks_end_early",
                    f"The marks end on {day_name(watched)}. If sheets of later ones are still to "
                    "come, passage is low.",
                )
            )
        run = project_run(
            so_far=so_far,
            sigma=math.hypot(sigma * fish, marine.variance**0.5) / max(so_far, 1),
            share=None
            if over
            else self.shapes.share_by(day, catch, catch_cv=catch_cv, through=watched),
            expected=expected,
            at_least=week.taken,
        )
        return run, expected, True

    def _evidence(
        self, passed: Abundance, delay: HandlingDelay | None, notes: list[Message]
    ) -> tuple[float, float] | None:
        """Passage to date and the SD of its log, from counts or from one recapture or more."""
        if passed.counted_days and passed.estimate:
            fish = passed.estimate.estimate
            return fish, passed.estimate.se / max(fish, 1)
        at_large, found = passed.marked - passed.marks_lost, passed.recaptured
        if delay is None or not 0 < found <= min(at_large, passed.examined):
            return None
        fish = ((at_large + 1) * (passed.examined + 1) / (found + 1) - 1) * delay.factor
        fish = max(fish, fish_handled(passed))
        variance = (
            float(scipy.special.polygamma(1, found))
            * (1 - found / at_large)
            * (1 - found / passed.examined)
        )
        sigma = math.sqrt(variance + delay.sigma**2 + POOLING_CV**2)
        errors = self.record.projection_errors()
        bias, learned = learned_error(errors, sigma)
        if errors:
            notes.append(
                note(
                    "past_errors",
                    f"For the projection, passage is moved by {math.expm1(bias):+.0%} and given "
                    "less weight, for this river's inseason errors in earlier years.",
                )
            )
        return fish * math.exp(bias), max(sigma, learned)

    def _from_timing(self, implied: float, marine: Harvest, passed: float) -> Expectation | None:
        """A prior from the run timing's yearly totals, unless they are only an index."""
        recent = from_recent_runs(self.timing.passed_by(dt.date.max), self.season.year)
        if recent is None or self.season.timing_is_index:
            return None
        if not implied / OTHER_SCALE < recent.median < implied * OTHER_SCALE:
            return None
        return replace(recent, median=recent.median * (1 + marine.fish / passed))

    def _catch(self, passed: Abundance, last: dt.date) -> tuple[dict[dt.date, float], float]:
        days: Counter[dt.date] = Counter()
        for counted in passed.counted_days:
            days[counted.date] += counted.fish  # type: ignore[assignment]
        if days:
            return dict(days), 0.0
        for one in self.handled.marked:
            if one.date <= last and self.season.sites[one.site].role is Role.MARKING:
                days[one.date] += one.number  # type: ignore[assignment]
        return dict(days), CATCH_CV
