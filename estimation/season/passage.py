"""Passage to a date, as any method gives it."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from estimation.core.messages import Message
from estimation.core.quantities import Estimate


@dataclass(frozen=True)
class DailyPassage:
    """The fish that passed one counting site on one day."""

    site: str
    date: dt.date
    fish: float
    seen: float  # the part of `fish` that was really counted
    basis: Literal["counted", "expanded", "filled"]
    variance: float = 0.0
    unwatched: float = 0.0  # the minutes that were not counted, for each that was
    estimated: bool = False  # `seen` is the project's own estimate, and so no lower bound


@dataclass(frozen=True)
class Abundance:
    """An abundance estimate and its inputs. `reason` says why, where there is no estimate."""

    estimate: Estimate | None
    reason: str
    marked: int
    marks_lost: float
    examined: int
    recaptured: int
    notes: tuple[Message, ...]
    last_day: dt.date | None = None
    counted_days: tuple[DailyPassage, ...] = ()

    @property
    def filled(self) -> float:
        """The fish that were filled in for missed days."""
        return sum(day.fish - day.seen for day in self.counted_days if day.basis == "filled")
