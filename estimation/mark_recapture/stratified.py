"""One experiment's abundance: pooled, by Darroch, or stratified by size or sex."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from estimation.core.quantities import Estimate, NoEstimate, plural, skewed
from estimation.mark_recapture.chapman import FEW_MISSED
from estimation.mark_recapture.diagnostics import Diagnostics
from estimation.mark_recapture.events import Events, number_of
from estimation.mark_recapture.selectivity import FEW_RECAPTURES
from estimation.mark_recapture.strata.darroch import darroch
from estimation.mark_recapture.strata.matrix import apart
from estimation.mark_recapture.strata.pooling import Pooling, Search, pool_automatically
from estimation.season.choices import Choices

LEAST_A_STRATUM = 10  # recaptures, in a stratum that the tests make
MOST_SIZE_STRATA = 5  # fifths remove about nine tenths of the bias from a steady trend
MOST_SPLITS = 2  # a released name: fish are split by size and by sex, each at most once


class Study(Diagnostics):
    """One mark-recapture experiment's estimates. Each raises `NoEstimate` on too few data."""

    @cached_property
    def pooled(self) -> Estimate:
        """Chapman's estimate, with all strata pooled."""
        return self.events.chapman(self.season.settings)

    @cached_property
    def search(self) -> Search | None:
        """The automatic search for a pooling of Darroch's strata, or None with no strata."""
        if self.layout is None:
            return None
        return pool_automatically(
            self.layout.matrix,
            alpha=self.alpha,
            marks_variance=self._lost_variance,
            least_strata=2,
            places=self.layout.places,
        )

    @cached_property
    def by_hand(self) -> Pooling | None:
        """Darroch's fit to the pooling that a biologist has set, if any."""
        if self.layout is None:
            return None
        rows, columns = (
            self.layout.chosen_rows(self.choices),
            self.layout.chosen_columns(self.choices),
        )
        if rows is None and columns is None:
            return None
        matrix = self.layout.matrix
        rows, columns = rows or apart(matrix.shape[0]), columns or apart(matrix.shape[1])
        fit = darroch(matrix.pooled(rows, columns), marks_variance=self._lost_variance)
        return Pooling(rows, columns, fit)

    @property
    def pooling(self) -> Pooling | None:
        """The pooling in use: the biologist's, or else the one that the search chose."""
        return self.by_hand or (self.search.chosen if self.search else None)

    @property
    def darroch(self) -> Estimate:
        """Darroch's (1961) estimate for the pooling in use."""
        _ = self.pooled  # it needs as many recaptures as that does
        if self.pooling is None:
            raise NoEstimate(
                self.no_layout or "no pooling into two strata or more is admissible and fits"
            )
        if self.pooling.fit.abundance is None:
            raise NoEstimate(f"the fit is inadmissible, as {self.pooling.fit.reason}")
        return self.pooling.fit.abundance

    @property
    def pooling_is_rejected(self) -> bool:
        """Whether a consistency test rejects the pooled estimate, and none allows it."""
        tests = self.consistency
        if tests is None or tests.allows_pooling(self.alpha):
            return False
        return any(test.differs(self.alpha) for test in tests.tests.values())

    @property
    def best(self) -> Estimate:
        """Darroch's estimate if pooling is rejected and its fit is admissible, else Chapman's."""
        if self.pooling_is_rejected and self.pooling and self.pooling.fit.admissible:
            return self.darroch
        return self.pooled

    @property
    def _lost_variance(self) -> float:
        return sum(loss.variance for loss in self.events.lost)


@dataclass(frozen=True)
class Stratum:
    """The fish of one length range or sex, or both, as an experiment of their own."""

    study: Study
    least_mm: float | None = None
    under_mm: float | None = None
    sex: str = ""

    @property
    def name(self) -> str:
        """A label such as `females, 660 to under 750 mm`."""
        least, under = self.least_mm, self.under_mm
        lengths = f"under {under:.0f} mm" if under else f"{least:.0f} mm and up" if least else ""
        if least and under:
            lengths = f"{least:.0f} to under {under:.0f} mm"
        return ", ".join(filter(None, [{"M": "males", "F": "females"}.get(self.sex), lengths]))


def strata_by_size(whole: Study) -> list[Stratum]:
    """Stratify by length, at a biologist's breaks or else at quantiles of the fish handled.

    Stratifying removes the bias of size-selective sampling as far as capture probability is equal
    within a stratum (Williams et al. 2013, appendix B1). The quantile rule is the project's own
    (docs/postseason.md, "The choice"). Under it, a stratum in which both events were selective by
    sex is split by sex too, if it has the recaptures.
    """
    if whole.size.tests is None:
        raise NoEstimate(whole.size.skipped)
    if whole.choices.size_breaks:
        return _by_size(Stratum(whole), whole.choices.size_breaks)
    return [
        part
        for one in _by_even_sizes(Stratum(whole))
        for part in (_if_possible(_by_sex, one) if one.study.sex.shows_both else [one])
    ]


def strata_by_sex(whole: Study) -> list[Stratum]:
    """Stratify by sex (Williams et al. 2013, appendix B1).

    A sex in which either event was selective by size is split by size, if it has the recaptures.
    """
    if whole.sex.tests is None:
        raise NoEstimate(whole.sex.skipped)
    return [
        part
        for one in _by_sex(Stratum(whole))
        for part in (_if_possible(_by_even_sizes, one) if one.study.size.selective else [one])
    ]


def sum_of(strata: Sequence[Stratum]) -> Estimate:
    """Total abundance, as the sum of the strata's estimates, which are taken as independent.

    The interval is the project's own (docs/postseason.md). It is lognormal in the fish never seen,
    as a sum is less skewed than its parts. A stratum with under 5 unmarked fish examined, or under
    5 marks not recaptured, widens the upper limit by its own.
    """
    parts, seen, beyond = [], 0.0, []
    for stratum in strata:
        try:
            part = stratum.study.best
        except NoEstimate as lack:
            raise NoEstimate(f"among {stratum.name}, {lack}") from None
        events = stratum.study.events
        parts.append(part)
        seen += min(part.estimate, events.at_large + number_of(events.unmarked))
        if events.fewest_missed < FEW_MISSED:
            beyond.append(part.upper - part.estimate)
    total, se = sum(part.estimate for part in parts), math.hypot(*(part.se for part in parts))
    unseen = skewed(total - seen, se, "stratified")
    upper = total + math.hypot(unseen.upper - unseen.estimate, *beyond)
    return Estimate(total, se, min(total, seen + unseen.lower), upper, "stratified")


def _if_possible(split: Callable[[Stratum], list[Stratum]], stratum: Stratum) -> list[Stratum]:
    try:
        parts = split(stratum)
        sum_of(parts)
    except NoEstimate:
        return [stratum]
    return parts


def _by_even_sizes(stratum: Stratum) -> list[Stratum]:
    return _by_size(stratum, _even_breaks(stratum.study))


def _even_breaks(study: Study) -> list[float]:
    """Length breaks at quantiles of the fish handled, for as many strata as the recaptures allow.

    A break placed where the recaptures look most unusual would bias the estimate upward.
    """
    recaptured = np.sort(study.lengths["recaptured_at_marking"])
    if len(recaptured) >= FEW_RECAPTURES:
        least = max(LEAST_A_STRATUM, study.season.settings.min_recaptures)
        unmarked = [one.fish.mef_mm for one in study.events.unmarked if one.fish]
        handled = np.sort([*study.lengths["marked"], *filter(None, unmarked)])
        even = [
            np.unique(handled[len(handled) * np.arange(1, strata) // strata])
            for strata in range(MOST_SIZE_STRATA, 1, -1)
        ]
        # If even halves are too thin, the one break that is nearest to the median.
        single = sorted(np.unique(handled), key=lambda length: abs(length - even[-1][0]))
        for breaks in (*even, *np.array(single)[:, None]):
            under = np.searchsorted(recaptured, breaks)
            if np.diff([0, *under, len(recaptured)]).min() >= least:
                return [float(length) for length in breaks]
    raise NoEstimate(f"{plural(len(recaptured), 'measured recapture')} cannot be split by size")


def _by_size(stratum: Stratum, breaks: Sequence[float]) -> list[Stratum]:
    parts = stratum.study.events.split(
        lambda fish: bisect_right(breaks, fish.mef_mm) if fish.mef_mm else None, len(breaks) + 1
    )
    bounds = pairwise([stratum.least_mm, *breaks, stratum.under_mm])
    return [
        replace(stratum, study=_within(stratum, events), least_mm=least, under_mm=under)
        for events, (least, under) in zip(parts, bounds, strict=True)
    ]


def _by_sex(stratum: Stratum) -> list[Stratum]:
    events = stratum.study.events
    if (found := number_of(events.recaptured)) < FEW_RECAPTURES:
        raise NoEstimate(f"{plural(found, 'recapture')} cannot be split by sex")
    parts = events.split(lambda fish: {"M": 0, "F": 1}.get(fish.sex), 2)
    return [
        replace(stratum, study=_within(stratum, part), sex=sex)
        for sex, part in zip("MF", parts, strict=True)
    ]


def _within(stratum: Stratum, events: Events) -> Study:
    """A biologist's choices are for the whole, so a stratum is left to its own tests."""
    return Study(events, stratum.study.season, Choices())
