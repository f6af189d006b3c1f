"""Size classes, and lengths brought to mid-eye to fork (MEF)."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Conversion:
    """MEF = intercept + slope × length, both in millimetres."""

    intercept: float
    slope: float


@dataclass(frozen=True)
class SizeClasses:
    """A season's classes, each by the least length in it."""

    least_mef: Mapping[str, float]
    least_caf: Mapping[str, float] = field(default_factory=dict)
    conversions: Mapping[str, Conversion] = field(default_factory=dict)

    def mef(self, length_mm: float | None, length_type: str = "MEF") -> float | None:
        """The length as MEF, or None if its type has no conversion."""
        if length_mm is None or length_type == "MEF":
            return length_mm
        line = self.conversions.get(length_type)
        return None if line is None else line.intercept + line.slope * length_mm

    def classify(
        self, length_mm: float | None = None, length_type: str = "MEF", given: str = ""
    ) -> str | None:
        """The class of a fish, or None if nothing tells it.

        A usable length decides. Failing that, the class that the crew gave stands.
        """
        if length_mm is not None and length_type == "CAF" and self.least_caf:
            return _class_of(length_mm, self.least_caf)
        mef = self.mef(length_mm, length_type)
        if mef is not None:
            return _class_of(mef, self.least_mef)
        if given:
            return given if given in self.least_mef else None
        return next(iter(self.least_mef)) if len(self.least_mef) == 1 else None


def _class_of(length_mm: float, least: Mapping[str, float]) -> str | None:
    found, highest = None, -1.0
    for name, bound in least.items():
        if highest < bound <= length_mm:
            found, highest = name, bound
    return found
