"""The spawner-recruit analysis that a biologist asks for, and adopting a goal from it."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np
from django.db import transaction

from escapement.fits.models import Fit
from escapement.fits.selectors import fit_messages
from escapement.fits.services import ask_for_fit
from escapement.production.life_cycle import LifeCycle
from escapement.reports.blocks import Json
from estimation.core.quantities import NoEstimate
from estimation.production.age_structured import Year, prepare
from estimation.production.ricker import Ricker, ricker
from estimation.production.yields import WEAK_DENSITY_DEPENDENCE, Curves, weak_evidence
from fieldforms.core.columns import Column
from fieldforms.core.problems import Problem, Refused
from fieldforms.forms.catalogue import JUVENILE_FORMS
from fieldforms.models import AdoptedGoal, Season
from fieldforms.people.access import Actor, Right
from fieldforms.seasons.services.setup import change_settings, settings_version
from fieldforms.seasons.settings_document import SEASON_COLUMNS
from fieldforms.sheets.services.corrections import REASON
from fieldforms.sheets.validation import Values, clean_values

KIND = "age_structured"
_YEAR: dict[str, Any] = {"kind": "integer", "minimum": 1800, "maximum": 2200}
_TERM: dict[str, Any] = {"kind": "number", "minimum": -100, "maximum": 100}
RANGE = {
    name: replace(SEASON_COLUMNS[name], help="")
    for name in ("goal_lower", "goal_point", "goal_upper")
}
DATA = {
    "from_year": Column(label="From brood", **_YEAR),
    "to_year": Column(label="To brood", **_YEAR),
    "least_ocean_age": Column(
        kind="integer",
        label="Least ocean age",
        minimum=0,
        maximum=6,
        help="Of the recruits. 3 is large Chinook.",
    ),
    "variant": Column(
        kind="choice",
        label="Regression on",
        default="spawners",
        choices={
            "spawners": "all spawners",
            "females": "females",
            "survival": "spawners and marine survival",
        },
    ),
}
WATERSHED = {
    "area": Column(kind="number", label="Watershed area", unit="km²", minimum=0.01, maximum=1e7),
    "intercept": Column(label="Parken's intercept", **_TERM),
    "slope": Column(label="Parken's slope", **_TERM),
}
INPUTS = RANGE | DATA | WATERSHED
ADOPTION = {
    "first_season": Column(label="For seasons from", required=True, **_YEAR),
    "reason": REASON,
}


class GoalAnalysis:
    def __init__(
        self, life: LifeCycle, season: Season, written: Mapping[str, Any], fit: Fit | None
    ) -> None:
        """If `written` gives no range, the range is the season's own goal."""
        self.life, self.season, self.fit = life, season, fit
        self.values = values = clean_values(INPUTS, written)
        if not written.keys() & RANGE.keys():
            values |= {name: getattr(season, name) for name in RANGE}
        if values["least_ocean_age"] is None:
            values["least_ocean_age"] = 3 if season.managed_size_class == "large" else 0
        self.first, self.last = values["from_year"] or 0, values["to_year"] or 9999
        every = life.recruit_broods(values["least_ocean_age"])
        self.broods = {one: source for one, source in every.items() if self.takes(one.year)}

    def takes(self, brood_year: int) -> bool:
        return self.first <= brood_year <= self.last

    @cached_property
    def regression(self) -> Ricker | str:
        """The Ricker regression, or the reason that it cannot be fitted."""
        variant, broods = self.values["variant"], list(self.broods)
        try:
            return ricker(broods, females=variant == "females", survival=variant == "survival")
        except NoEstimate as lack:
            return str(lack)

    @cached_property
    def years(self) -> list[Year]:
        """The years of the age-structured model, through the last brood's first return."""
        every = self.life.years(self.values["least_ocean_age"])
        youngest = min((age for one in every for age, fish in one.aged.items() if fish), default=0)
        return [one for one in every if self.first <= one.year <= self.last + youngest]

    @cached_property
    def fit_inputs(self) -> Json:
        return json.loads(json.dumps({"years": [asdict(one) for one in self.years]}))

    @property
    def fit_is_current(self) -> bool:
        return self.fit is not None and self.fit.inputs == self.fit_inputs

    @cached_property
    def curves(self) -> dict[str, Curves]:
        """The yield curves of each model that can support a goal, by its name."""
        found = {}
        if isinstance(self.regression, Ricker) and self.regression.optimum:
            found["Ricker regression"] = self.regression.curves
        if self.fit and self.fit.usable and self.fit_is_current:
            found["Bayesian model"] = Curves(**self.fit.output["curves"])
        return found

    @property
    def says_little(self) -> bool:
        """Whether either model finds the evidence of density dependence weak."""
        found = list(self.regression.warnings) if isinstance(self.regression, Ricker) else []
        if self.fit and self.fit.usable and self.fit_is_current:
            found += fit_messages(self.fit)
            if "messages" not in self.fit.output and _warned_of_weak_evidence(self.fit.output):
                return True
        return any(one.code == WEAK_DENSITY_DEPENDENCE for one in found)

    def start_fit(self, actor: Actor) -> None:
        try:
            prepare(self.years)
        except NoEstimate as lack:
            raise Refused(f"The Bayesian model cannot be fitted: {lack}.") from None
        ask_for_fit(self.season, KIND, self.fit_inputs, actor)


def _warned_of_weak_evidence(output: Json) -> bool:
    """A fit that was stored before warnings had codes is judged again, from its figures."""
    best = output["s_msy"]
    reasons = weak_evidence(
        spawners=np.array([one["spawners"]["estimate"] for one in output["broods"]]),
        optimum=best["estimate"],
        lower=best["lower"],
        upper=best["upper"],
    )
    return bool(output["warnings"] and reasons)


def first_open_year(season: Season) -> int:
    """The first year that a new goal can apply to. A season with adult data keeps its goal."""
    begun = [
        one.year
        for one in season.stock.seasons.all()
        if one.standing_sheets().exclude(form__in=JUVENILE_FORMS).exists()
    ]
    return max(begun, default=season.year - 1) + 1


@transaction.atomic
def adopt_goal(
    analysis: GoalAnalysis, sections: list[Json], written: Mapping[str, Any], actor: Actor
) -> AdoptedGoal:
    actor.rights.require(Right.MANAGE)
    asked: Values = clean_values(ADOPTION, written)
    season, values = analysis.season, analysis.values
    coming = list(season.stock.seasons.select_for_update(no_key=True).order_by("pk"))
    if values["goal_lower"] is None or not analysis.curves:
        raise Refused("A goal needs a lower bound, and a model that gives an optimum.")
    if asked["first_season"] < (open_ := first_open_year(season)):
        message = f"Past seasons keep their goals. The first that is still to come is {open_}."
        raise Refused([Problem(message, "first_season")])
    goal = AdoptedGoal.objects.create(
        stock=season.stock,
        from_year=asked["first_season"],
        lower=values["goal_lower"],
        point=values["goal_point"],
        upper=values["goal_upper"],
        analysis={"sections": sections, "options": values},
        reason=asked["reason"],
        author=actor.user,
    )
    for one in coming:
        if one.year >= goal.from_year:
            changes = {"season": goal.as_settings()}
            change_settings(one, changes, settings_version(one), actor, goal.reason)
    return goal
