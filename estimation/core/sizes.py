"""Size classes, and the conversion of lengths to mid-eye to fork (MEF)."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Conversion:
    """A linear length conversion: MEF = intercept + slope × length, in millimetres."""

    intercept: float
    slope: float


@dataclass(frozen=True)
class SizeClasses:
    """A season's size classes, each defined by its lower bound in millimetres.

    `least_mef` has the bounds for MEF, and `least_caf` those for cleithral arch to fork (CAF),
    which is measured on headed fish. `conversions` is keyed by type of length.
    """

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
        """The size class of a fish, or None if it cannot be determined.

        A usable length decides. Failing that, the class that the crew recorded (`given`) stands.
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
