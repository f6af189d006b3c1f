"""Sample sizes for a smolt estimate: juveniles to tag, and adults to examine."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import scipy

from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.sample_sizes import fish_to_examine


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A tagging plan, to estimate smolt abundance to a given relative precision.

    With smolt alone, sample sizes follow Robson and Regier (1964). With fall parr they follow the
    project's own delta-method formula, which adds the error of overwinter survival and takes the
    estimate as normal (docs/production.md). Both assume that tagged and untagged smolt survive
    alike, and that adults are examined at random.
    """

    smolt: float  # the expected abundance
    within: float  # relative precision: 0.25 is ±25%
    confidence: float = 0.95
    parr_tagged: float = 0.0
    survival: float = 0.5  # of parr, over the winter
    assigned: float = 1.0  # tags assigned to fall or spring, by wand or lab, for each clip seen

    @property
    def method(self) -> str:
        """The name of the sample size formula that applies."""
        return "delta" if self.parr_tagged else "robson_regier"

    def adults_to_examine(self, smolt_tagged: float) -> int:
        """The adults to examine for clips, given the smolt tagged."""
        if smolt_tagged <= 0 or smolt_tagged >= self._untagged:
            raise NoEstimate("some smolt must be tagged, and fewer than there are")
        if not self.parr_tagged:
            return self._other_sample(smolt_tagged)
        return math.ceil(self._adults(smolt_tagged))

    def smolt_to_tag(self, adults_examined: float) -> int:
        """The smolt to tag, given the adults that will be examined."""
        if not 0 < adults_examined < self.smolt:
            raise NoEstimate("some adults must be examined, and fewer than there are smolt")
        if not self.parr_tagged:
            return self._other_sample(adults_examined)
        if self._untagged <= 1 or self._adults(self._untagged) > adults_examined:
            raise NoEstimate("no number of tags would be enough with so few adults")
        if self._adults(1) <= adults_examined:
            return 1
        return math.ceil(
            scipy.optimize.brentq(lambda n: self._adults(n) - adults_examined, 1, self._untagged)
        )

    def _other_sample(self, fish: float) -> int:
        within = min(self.within, 1 - 1e-9)  # the formula divides by 1 − within
        return max(
            1,
            fish_to_examine(
                abundance=self.smolt, marked=fish, within=within, confidence=self.confidence
            ),
        )

    @property
    def _untagged(self) -> float:
        """The smolt that were not tagged as parr."""
        return self.smolt - self.parr_tagged * self.survival

    def _adults(self, smolt_tagged: float) -> float:
        survivors = self.parr_tagged * self.survival
        clipped = (survivors + smolt_tagged) / self.smolt
        variance = (1 - clipped + survivors / smolt_tagged / self.assigned) / clipped
        return variance * (NormalDist().inv_cdf((1 + self.confidence) / 2) / self.within) ** 2
