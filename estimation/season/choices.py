"""What a biologist can settle in place of the tests."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

CASES = ("I", "II", "III", "IV")
SOURCES = {"marking": "the marked fish", "recovery": "the recovery sample", "both": "both events"}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """A biologist's overrides for one size class. A field that is None is left to the tests."""

    estimator: str | None = None  # one of `ESTIMATORS`
    size_case: str | None = None  # one of `CASES`
    sex_case: str | None = None
    size_breaks: tuple[float, ...] | None = None  # the least length of each stratum but the first
    marking_periods: tuple[dt.date, ...] | None = None  # the last day of each but the last
    recovery_strata: tuple[tuple[str, ...], ...] | None = None  # groups of the strata's keys
    fisheries: tuple[str, ...] | None = None  # whose samples are pooled with the grounds'
    handed_in: tuple[str, ...] | None = None  # whose whole catch stands as examined
    composition_from: str | None = None  # one of `SOURCES`
    selective_gear: str | None = None
    reasons: Mapping[str, str] = field(default_factory=dict)  # by the name of the field

    def because(self, topic: str) -> str:
        """The end of a sentence that reports a choice, with the biologist's reason if given."""
        reason = self.reasons.get(topic, "").strip()
        return f", by a biologist's choice: “{reason.rstrip('.')}”." if reason else ", by choice."
