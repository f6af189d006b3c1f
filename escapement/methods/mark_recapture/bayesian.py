"""The time-stratified estimate of a season: its inputs, and whether a stored fit still holds."""

import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from escapement.fits.models import Fit
from escapement.reports.blocks import Json
from estimation.core.calendar import Calendar
from estimation.core.quantities import Estimate, NoEstimate
from estimation.mark_recapture.events import Handled
from estimation.mark_recapture.strata.weekly_matrix import WeeklyMatrix, weekly_matrix
from estimation.season.ledger import Ledger
from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.models import Season
from fieldforms.sheets.validation import clean_values

KIND = "time_stratified"
_WEEKS: dict[str, Any] = {"kind": "text", "default": "", "max_length": 200}
OPTIONS = {
    "through": Column(
        kind="integer",
        label="Through week",
        minimum=1,
        maximum=107,
        help="Empty for the whole season.",
    ),
    "bad_marks": Column(
        label="Weeks with bad marks", help="Their recaptures are not used. As in 20, 23.", **_WEEKS
    ),
    "bad_catches": Column(
        label="Weeks with a bad catch", help="Their unmarked fish come from the curve.", **_WEEKS
    ),
    "drop_out": Column(
        kind="number",
        label="Drop-out rate",
        minimum=0,
        maximum=0.9,
        default=0.0,
        help="The share of marks that never arrive, beyond known losses.",
    ),
    "drop_out_se": Column(
        kind="number", label="Its standard error", minimum=0, maximum=0.25, default=0.0
    ),
}


def matrix_or_reason(ledger: Ledger) -> WeeklyMatrix | str:
    """The weekly matrix, or the reason that there is none."""
    try:
        return weekly_matrix(Handled.of(ledger).inriver, ledger.season.calendar)
    except NoEstimate as lack:
        return str(lack)


def stored_matrix(ledger: Ledger) -> Json:
    matrix = matrix_or_reason(ledger)
    return {"reason": matrix} if isinstance(matrix, str) else asdict(matrix)


def fit_inputs(matrix: Json, written: Mapping[str, Any], calendar: Calendar) -> Json:
    if "reason" in matrix:
        raise Refused(f"It cannot be fitted: {matrix['reason']}.")
    problems: list[Problem] = []
    options = clean_values(OPTIONS, written)
    options["through"] = options["through"] and calendar.serial_for(options["through"])
    matrix = matrix_through(matrix, options["through"])
    if not (weeks := matrix["weeks"]):
        raise Refused([Problem("No fish had been examined by then.", "through")])
    known = {str(calendar.stat_week(week)): week for week in weeks} | {str(w): w for w in weeks}
    span = f"{calendar.stat_week(weeks[0])} to {calendar.stat_week(weeks[-1])}"
    for name in ("bad_marks", "bad_catches"):
        typed = re.findall(r"[^,;\s]+", options[name])
        unknown = (one for one in typed if one not in known)
        problems += [Problem(f"{shown(one)} is not a week from {span}.", name) for one in unknown]
        options[name] = sorted({known[one] for one in typed if one in known})
    if options["drop_out_se"] > options["drop_out"]:
        problems.append(Problem("It cannot be more than the rate.", "drop_out_se"))
    if problems:
        raise Refused(problems)
    return options | {"matrix": matrix}


def matrix_through(matrix: Json, week: int | None) -> Json:
    return asdict(WeeklyMatrix(**matrix).through(week)) | {"later_marks": 0.0} if week else matrix


def is_current(fit: Fit, matrix: Json) -> bool:
    """Whether today's data would give it the same inputs."""
    return "reason" not in matrix and fit.inputs["matrix"] == matrix_through(
        matrix, fit.inputs["through"]
    )


def passage_of(fit: Fit) -> Estimate:
    fitted = Estimate(**fit.output["abundance"])
    return fitted.plus(fit.inputs["matrix"]["later_marks"], method=fitted.method)


def whole_season_fit(season: Season) -> Fit | None:
    ended = season.fits.filter(kind=KIND).exclude(state__in=Fit.WORKING)
    return ended.filter(inputs__through=None).last()


def fitted_passage(fit: Fit | None, matrix: WeeklyMatrix | str) -> Estimate | str:
    """That of a fit to the whole season, or why it is not used. Empty where none is possible."""
    if isinstance(matrix, str):
        return ""
    if fit is None:
        return "it has not been run; the Bayesian page starts it"
    if not is_current(fit, asdict(matrix)):
        return "the data have changed since it was run"
    if fit.state == Fit.State.FAILED:
        return fit.faults[0]
    return passage_of(fit) if fit.usable else f"it has not converged: {fit.faults[0]}"
