"""Every mark-recapture estimate that one size class's data can give."""

from dataclasses import replace
from functools import partial

from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.events import BELOW_THE_RIVER, ON_THE_WAY, Design, Handled
from estimation.mark_recapture.fishery_samples import PooledSamples, pool_fishery_samples
from estimation.mark_recapture.stratified import (
    Study,
    strata_by_sex,
    strata_by_size,
    sum_of,
)
from estimation.season.choices import Choices
from estimation.season.ledger import UPRIVER, Ledger
from estimation.season.methods import Alternative, answer
from estimation.season.observations import Role


class Evidence:
    """One size class's mark-recapture experiment, and its `alternatives` by estimator.

    The second event is on the spawning grounds, pooled with the fishery samples that pass the
    tests. Where the grounds give no estimate and the inriver samples do, it is the inriver samples
    (docs/postseason.md, "The two events").

    `joining` records which fishery samples are pooled and why. It is None where the spawning
    grounds alone give no estimate.
    """

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, season = ledger, ledger.season
        self.season = season
        self.choices = season.choices.get(season.size_class, Choices())
        self.handled = handled = Handled.of(ledger)
        self.alternatives: dict[str, Alternative] = {}

        own, below = handled.grounds_design, handled.inriver_design
        self.grounds = Study(handled.on_grounds, season, self.choices)
        inriver = Study(handled.inriver, season, self.choices)
        self.upriver = handled.totals.codes(UPRIVER)
        self.alone = alone = answer(self.ledger, lambda: self.grounds.pooled, self._within(own))
        in_river = answer(self.ledger, lambda: inriver.pooled, self.upriver)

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

        if handled.marked or handled.totals.codes([Role.MARKING]):
            self._add_mark_recapture()
            if self.on_grounds and self.study is not self.grounds:
                self.alternatives["spawning_grounds"] = alone
            if self.on_grounds and below.sites:
                self.alternatives["inriver"] = in_river

    def _within(self, design: Design) -> list[str]:
        """The sites whose removals are included in the estimate, as their marks stay in M."""
        totals = self.handled.totals
        unsampled = filter(totals.unsampled, self.upriver)
        return [*design.sites, *totals.codes([Role.SPAWNING_GROUNDS]), *unsampled]

    def _add_mark_recapture(self) -> None:
        study = self.study
        above = self._within(self.design) if self.on_grounds else self.upriver
        self.alternatives["pooled"] = answer(self.ledger, lambda: study.pooled, above)
        if self.alternatives["pooled"].passage is None:
            return
        for name, split in (("size_strata", strata_by_size), ("sex_strata", strata_by_sex)):
            try:
                strata = tuple(split(study))
            except NoEstimate as lack:
                self.alternatives[name] = Alternative(None, None, str(lack))
            else:
                found = answer(self.ledger, partial(sum_of, strata), above)
                self.alternatives[name] = replace(found, strata=strata)
        self.alternatives["darroch"] = answer(self.ledger, lambda: study.darroch, above)
