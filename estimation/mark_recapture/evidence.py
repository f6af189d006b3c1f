"""Every direct estimate that one size class's data can give."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial

from estimation.assessment.passage import Abundance, passage_through
from estimation.core.quantities import Estimate, NoEstimate
from estimation.mark_recapture.events import ALL_MARKS, BELOW_THE_RIVER, Design, Handled
from estimation.mark_recapture.fishery_samples import PooledSamples, pool_fishery_samples
from estimation.mark_recapture.stratified import (
    Stratum,
    Study,
    strata_by_sex,
    strata_by_size,
    sum_of,
)
from estimation.season.choices import Choices
from estimation.season.ledger import UPRIVER, Ledger
from estimation.season.observations import Role

ON_THE_WAY = tuple(role for role in Role if role is not Role.SPAWNING_GROUNDS)


@dataclass(frozen=True)
class Alternative:
    """One estimator's answer. `reason` says why, where there is no passage or no escapement."""

    passage: Estimate | None
    escapement: Estimate | None
    reason: str = ""
    strata: tuple[Stratum, ...] = ()


class Evidence:
    """One size class's experiment, and the `alternatives` by the names of `ESTIMATORS`.

    The second event is on the spawning grounds, with any fishery that may join them. Where they
    give no estimate and the inriver samples do, it is those.
    """

    def __init__(self, ledger: Ledger) -> None:
        self.season = season = ledger.season
        self.choices = season.choices.get(season.size_class, Choices())
        self.handled = handled = Handled.of(ledger)
        self.passed: Abundance = passage_through(ledger, dt.date.max)
        self.alternatives: dict[str, Alternative] = {}

        own = Design(ALL_MARKS, handled.sampled_sites(Role.SPAWNING_GROUNDS))
        below = handled.inriver_design
        self.grounds = Study(handled.events(own, ON_THE_WAY), season, self.choices)
        inriver = Study(handled.inriver, season, self.choices)
        self.upriver = handled.totals.codes(UPRIVER)
        self.alone = alone = self.answer(lambda: self.grounds.pooled, self._within(own))
        in_river = self.answer(lambda: inriver.pooled, self.upriver)

        self.joining: PooledSamples | None = None
        self.on_grounds = bool(
            alone.passage or not below.sites or (own.sites and not in_river.passage)
        )
        self.design, self.study = (own, self.grounds) if self.on_grounds else (below, inriver)
        self.lost_at = ON_THE_WAY if self.on_grounds else BELOW_THE_RIVER
        if alone.passage:
            self.joining = pool_fishery_samples(handled, self.grounds, self.choices)
            if self.joining.design.sites != own.sites:
                self.design = self.joining.design
                self.study = Study(handled.events(self.design, ON_THE_WAY), season, self.choices)

        if self._is_counted():
            counted = self.passed.estimate
            assert counted is not None
            self.alternatives["count"] = self.answer(lambda: counted, self.upriver)
        if handled.marked or handled.totals.codes([Role.MARKING]):
            self._add_mark_recapture()
            if self.on_grounds and self.study is not self.grounds:
                self.alternatives["spawning_grounds"] = alone
            if self.on_grounds and below.sites:
                self.alternatives["inriver"] = in_river

    def answer(self, estimate: Callable[[], Estimate], above: Collection[str] = ()) -> Alternative:
        """For an estimate of the spawners together with the fish taken at the sites `above`."""
        try:
            found = estimate()
        except NoEstimate as lack:
            return Alternative(None, None, str(lack))
        totals = self.handled.totals
        within = totals.taken_at([site for site in self.upriver if site in above])
        before = totals.taken_at([site for site in self.upriver if site not in above])
        passage = found.plus(before.fish, variance=before.variance, method=found.method)
        if within.fish and within.fish >= found.estimate:
            reason = "the inriver harvest and other removals are as large as the passage"
            return Alternative(passage, None, reason)
        return Alternative(
            passage, found.plus(-within.fish, variance=within.variance, method=found.method)
        )

    def _within(self, design: Design) -> list[str]:
        """The sites whose dead are inside a mark-recapture estimate, as their marks stay on M."""
        totals = self.handled.totals
        unsampled = filter(totals.unsampled, self.upriver)
        return [*design.sites, *totals.codes([Role.SPAWNING_GROUNDS]), *unsampled]

    def _is_counted(self) -> bool:
        """A weir that never counts a size class has not found that there are none."""
        named = any(count.size_class == self.season.size_class for count in self.season.counts)
        return named and bool(self.passed.counted_days)

    def _add_mark_recapture(self) -> None:
        study = self.study
        above = self._within(self.design) if self.on_grounds else self.upriver
        self.alternatives["pooled"] = self.answer(lambda: study.pooled, above)
        if self.alternatives["pooled"].passage is None:
            return
        for name, split in (("size_strata", strata_by_size), ("sex_strata", strata_by_sex)):
            try:
                strata = tuple(split(study))
            except NoEstimate as lack:
                self.alternatives[name] = Alternative(None, None, str(lack))
            else:
                found = self.answer(partial(sum_of, strata), above)
                self.alternatives[name] = replace(found, strata=strata)
        self.alternatives["darroch"] = self.answer(lambda: study.darroch, above)
