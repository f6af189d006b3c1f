"""The tests of one mark-recapture experiment's assumptions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from estimation.core.exact_limits import share_limits
from estimation.core.quantities import Estimate, NoEstimate
from estimation.core.tags import tag_key
from estimation.mark_recapture.events import Events, Seen, number_of
from estimation.mark_recapture.selectivity import Selectivity, sex_selectivity, size_selectivity
from estimation.mark_recapture.strata.consistency import Consistency, consistency, testable_rows
from estimation.mark_recapture.strata.layout import Layout, lay_out
from estimation.mark_recapture.strata.matrix import Groups
from estimation.season.choices import Choices
from estimation.season.observations import Fish, SeasonData

OFTEN_MISSEXED = 0.10  # of the recaptures sexed at both events
LEAST_MEASURED = 0.5  # of each sample


@dataclass(frozen=True)
class Rate:
    """A number of cases among a number of fish, such as tags lost among recaptures."""

    cases: int
    among: int

    @property
    def share(self) -> Estimate | None:
        """The proportion, with its binomial SE and Clopper-Pearson limits. None with no fish."""
        if not self.among:
            return None
        share = self.cases / self.among
        se = math.sqrt(share * (1 - share) / max(self.among - 1, 1))
        return Estimate(share, se, *share_limits(self.cases, self.among), "binomial")


@dataclass(frozen=True)
class Verdict:
    """The selectivity tests, or why they were skipped, and the case that is acted on.

    A case that a biologist has set overrides the tests'.
    """

    tests: Selectivity | None
    skipped: str
    case: str | None

    @property
    def selective(self) -> bool:
        """Whether either event is taken to be selective: case II, III or IV."""
        return self.case not in (None, "I")

    @property
    def shows_both(self) -> bool:
        """Whether it is case IV, other than by default where the tests fit no rule."""
        by_default = self.tests is not None and self.tests.rule == "none"
        return self.case == "IV" and not by_default


def tag_loss(recaptured: Sequence[Seen]) -> Rate:
    """The rate of tag loss: recaptures with no tag, among those with a secondary mark.

    Assumes that a punch or clip is never lost or missed (docs/postseason.md, "The choice"). Tags
    that were handed in are left out.
    """
    fish = [one.fish for one in recaptured if one.fish and not one.fish.handed_in]
    tags = [tag_key(one.tag_found) for one in fish if one.secondary_mark_found]
    return Rate(sum(tag in ("", "LOST", "NONE", "SHED", "MISSING") for tag in tags), len(tags))


def missexed(recaptured: Sequence[Seen]) -> Rate:
    """The recaptures whose sex differs from that at marking, among those sexed both times."""
    pairs = [(one.fish.sex, one.marked_as.sex) for one in recaptured if one.fish and one.marked_as]
    differ = [now != then for now, then in pairs if now and then]
    return Rate(sum(differ), len(differ))


def samples_of(events: Events, value: Callable[[Fish], Any]) -> dict[str, list[Any]]:
    """Each sample's known lengths or sexes, keyed by the selectivity tests' argument names."""

    def values(fish: Sequence[Fish | None]) -> list[Any]:
        return [known for one in fish if one and (known := value(one))]

    return {
        "marked": values([one.fish for one in events.marked]),
        "examined": values([one.fish for one in events.examined]),
        "recaptured": values([one.fish for one in events.recaptured]),
        "recaptured_at_marking": values([one.as_marked for one in events.recaptured]),
    }


class Diagnostics:
    """One experiment's selectivity and consistency tests, each run when it is first asked for."""

    def __init__(self, events: Events, season: SeasonData, choices: Choices) -> None:
        self.events, self.season, self.choices = events, season, choices
        self.alpha = season.settings.alpha

    @cached_property
    def lengths(self) -> dict[str, list[float]]:
        """The MEF lengths of the marked, examined and recaptured fish, as from `samples_of`."""
        return samples_of(self.events, lambda fish: fish.mef_mm)

    @cached_property
    def size(self) -> Verdict:
        """The tests of size selectivity, and their case."""
        return self._verdict(size_selectivity, self.lengths, "lengths", self.choices.size_case)

    @cached_property
    def sexing_is_unsure(self) -> bool:
        """Whether at least two recaptures, and 10% of those sexed twice, changed sex on record."""
        rate = missexed(self.events.recaptured)
        return rate.cases > 1 and rate.cases >= OFTEN_MISSEXED * rate.among

    @cached_property
    def sex(self) -> Verdict:
        """The tests of sex selectivity, and their case. They are skipped if sexing is unsure."""
        if self.sexing_is_unsure:
            rate = missexed(self.events.recaptured)
            skipped = f"{rate.cases} of {rate.among} recaptures were sexed otherwise at marking"
            return Verdict(None, skipped, self.choices.sex_case)
        sexes = samples_of(self.events, lambda fish: fish.sex)
        return self._verdict(sex_selectivity, sexes, "sexes", self.choices.sex_case)

    def selective(self, event: int) -> bool:
        """Whether `event`, 1 or 2, was selective by size or by sex."""
        return bool({self.size.case, self.sex.case} & {"III" if event == 1 else "II", "IV"})

    @cached_property
    def _laid_out(self) -> tuple[Layout | None, str]:
        try:
            breaks = self.choices.marking_periods or ()
            return lay_out(self.events, self.season.sites, breaks, self.season.calendar), ""
        except NoEstimate as lack:
            return None, str(lack)

    @property
    def layout(self) -> Layout | None:
        """The marking and recovery strata and their matrix, or None if they cannot be formed."""
        return self._laid_out[0]

    @property
    def no_layout(self) -> str:
        """Why `layout` is None, or an empty string."""
        return self._laid_out[1]

    @cached_property
    def groups(self) -> tuple[Groups, Groups]:
        """The pooling of rows and columns to test: a biologist's, or with sparse strata pooled."""
        if self.layout is None:
            return (), ()
        matrix = self.layout.matrix
        return (
            self.layout.chosen_rows(self.choices) or testable_rows(matrix),
            self.layout.chosen_columns(self.choices)
            or testable_rows(matrix.mirrored(), self.layout.places),
        )

    @cached_property
    def consistency(self) -> Consistency | None:
        """Seber's (1982) consistency tests on the strata of `groups`, or None with no strata."""
        return consistency(self.layout.matrix.pooled(*self.groups)) if self.layout else None

    def _verdict(
        self, test: Callable[..., Selectivity], samples: dict, what: str, chosen: str | None
    ) -> Verdict:
        if not self.events.recaptured:
            return Verdict(None, "there are no recaptures", chosen)
        for name in ("marked", "examined", "recaptured"):
            if len(samples[name]) < LEAST_MEASURED * number_of(getattr(self.events, name)):
                return Verdict(None, f"most of the {name} fish have no {what}", chosen)
        try:
            tests = test(**samples, alpha=self.alpha)
        except NoEstimate as lack:
            return Verdict(None, str(lack), chosen)
        return Verdict(tests, "", chosen or tests.case)
