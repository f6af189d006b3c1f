"""How many juveniles to tag, and adults to examine, for a smolt estimate of a given precision.

With smolt alone it is Robson and Regier's sample. With fall parr it is by the delta method, which
adds the error of their overwinter survival.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

from scipy.optimize import brentq

from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.sample_sizes import fish_to_examine


@dataclass(frozen=True, kw_only=True)
class Plan:
    smolt: float  # expected
    within: float  # of itself
    confidence: float = 0.95
    parr_tagged: float = 0.0
    survival: float = 0.5  # of parr, over the winter
    assigned: float = 1.0  # tags assigned to fall or spring, by wand or lab, for each clip seen

    @property
    def method(self) -> str:
        return "delta" if self.parr_tagged else "robson_regier"

    def adults_to_examine(self, smolt_tagged: float) -> int:
        if smolt_tagged <= 0 or smolt_tagged >= self._room:
            raise NoEstimate("some smolt must be tagged, and fewer than there are")
        if not self.parr_tagged:
            return self._other_sample(smolt_tagged)
        return math.ceil(self._adults(smolt_tagged))

    def smolt_to_tag(self, adults_examined: float) -> int:
        if not 0 < adults_examined < self.smolt:
            raise NoEstimate("some adults must be examined, and fewer than there are smolt")
        if not self.parr_tagged:
            return self._other_sample(adults_examined)
        if self._room <= 1 or self._adults(self._room) > adults_examined:
            raise NoEstimate("no number of tags would be enough with so few adults")
        if self._adults(1) <= adults_examined:
            return 1
        return math.ceil(brentq(lambda n: self._adults(n) - adults_examined, 1, self._room))

    def _other_sample(self, fish: float) -> int:
        within = min(self.within, 1 - 1e-9)  # the formula divides by 1 − within
        return max(
            1,
            fish_to_examine(
                abundance=self.smolt, marked=fish, within=within, confidence=self.confidence
            ),
        )

    @property
    def _room(self) -> float:
        return self.smolt - self.parr_tagged * self.survival

    def _adults(self, smolt_tagged: float) -> float:
        survivors = self.parr_tagged * self.survival
        clipped = (survivors + smolt_tagged) / self.smolt
        variance = (1 - clipped + survivors / smolt_tagged / self.assigned) / clipped
        return variance * (NormalDist().inv_cdf((1 + self.confidence) / 2) / self.within) ** 2
