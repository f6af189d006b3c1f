"""The performance of the final estimate and the inseason projection on simulated seasons."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass
from statistics import fmean

from estimation.assessment.final import postseason
from estimation.assessment.weekly import weekly_passage
from estimation.core.quantities import Estimate
from estimation.projection.backtest import Trial
from estimation.projection.inseason import project_weeks
from estimation.season.ledger import Ledger
from estimation.simulation.seasons import Scenario, simulate


@dataclass(frozen=True)
class Score:
    """An estimator's relative bias, relative error and coverage, as fractions.

    `seasons` is the number that had an estimate, and only those are scored.
    """

    bias: float
    error: float  # mean absolute
    coverage: float  # of the 95% interval
    seasons: int


@dataclass(frozen=True)
class Trials:
    """The scores of the estimator that the tests chose, and of pooled Chapman."""

    seasons: int
    chosen: Score | None
    pooled: Score | None  # pooled Chapman, whatever the tests say
    estimators: dict[str, int]  # how often each was chosen


def run_trials(scenario: Scenario, seeds: Iterable[int]) -> Trials:
    """Simulate a season for each seed, and score the managed size class's escapement estimate."""
    chosen, pooled = [], []
    estimators: Counter[str] = Counter()
    for seed in seeds:
        simulated = simulate(scenario, seed)
        found, truth = postseason(Ledger(simulated.season)), simulated.truth.escapement
        final = found.finals[found.size_class]
        chosen.append((final.escapement, truth))
        pooled.append((found.evidence[found.size_class].alternatives["pooled"].escapement, truth))
        estimators[final.estimator or "none"] += 1
    return Trials(len(chosen), _score(chosen), _score(pooled), dict(estimators.most_common()))


def projection_trials(
    scenario: Scenario, seeds: Iterable[int], weeks: Container[int] = range(20, 25)
) -> list[Trial]:
    """Simulate a season for each seed, and pair its projections of terminal run with the truth.

    There is a `Trial` for each of `weeks` in which both methods give a projection. `Trial.ours` is
    the inseason projection of `project_run`, `Trial.standard` is the agencies' standard projection,
    and `Trial.year` holds the seed.
    """
    trials = []
    for seed in seeds:
        simulated = simulate(scenario, seed)
        ledger, truth = Ledger(simulated.season), simulated.truth.terminal_run
        to_date = weekly_passage(ledger, only=weeks)
        trials += [
            Trial(
                seed,
                f"week {one.week.stat_week}",
                truth,
                one.run.projection,
                one.week.terminal_run.estimate,
                simulated.season.forecast,
            )
            for one in project_weeks(ledger, to_date)
            if one.run and one.week.terminal_run
        ]
    return trials


def _score(results: list[tuple[Estimate | None, int]]) -> Score | None:
    known = [(estimate, truth) for estimate, truth in results if estimate and truth]
    if not known:
        return None
    errors = [estimate.estimate / truth - 1 for estimate, truth in known]
    covered = fmean(estimate.lower <= truth <= estimate.upper for estimate, truth in known)
    return Score(fmean(errors), fmean(map(abs, errors)), covered, len(known))
