"""A stock's earlier years, as the estimators take them."""

import math
from collections.abc import Collection, Container, Mapping
from dataclasses import dataclass, field

WHOLE_RIVER = ""


@dataclass(frozen=True)
class PastYear:
    """An earlier year's peak survey counts, and its escapement if estimated directly."""

    counts: Mapping[str, float] = field(default_factory=dict)  # by stream, or for `WHOLE_RIVER`
    escapement: float | None = None  # a direct estimate, or a weir's count
    se: float | None = None

    def index(self, streams: Collection[str]) -> float | None:
        """The sum over these streams, or the whole river's where there is no count by stream."""
        if not streams or self.counts.keys() == {WHOLE_RIVER}:
            return self.counts.get(WHOLE_RIVER)
        complete = all(stream in self.counts for stream in streams)
        return sum(self.counts[stream] for stream in streams) if complete else None


@dataclass(frozen=True, kw_only=True)
class Factor:
    """An expansion factor: given, or to be worked out from these years."""

    name: str = "All earlier years"
    streams: tuple[str, ...] = ()  # if none, those that `index_streams` finds
    years: Collection[int] | None = None  # if None, every earlier one
    given: float | None = None
    given_se: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Record:
    """Other years' terminal runs, preseason forecasts and weekly projections, by year."""

    runs: Mapping[int, float] = field(default_factory=dict)  # the final terminal run
    forecasts: Mapping[int, float] = field(default_factory=dict)
    projections: Mapping[int, Mapping[int, float]] = field(default_factory=dict)  # then by week

    def only(self, years: Container[int]) -> "Record":
        """The same record, restricted to these years."""
        parts = {
            name: {y: v for y, v in one.items() if y in years} for name, one in vars(self).items()
        }
        return Record(**parts)

    def forecast_errors(self) -> list[float]:
        """The log of final run ÷ preseason forecast, for each year that has both."""
        return self._errors(self.forecasts)

    def projection_errors(self) -> list[float]:
        """The log of final run ÷ the year's last projection, for each year that has both.

        Late in a run, this error is mostly that of the passage estimate.
        """
        last = {year: weeks[max(weeks)] for year, weeks in self.projections.items() if weeks}
        return self._errors(last)

    def _errors(self, guesses: Mapping[int, float]) -> list[float]:
        return [
            math.log(self.runs[year] / guess)
            for year, guess in guesses.items()
            if guess > 0 and self.runs.get(year)
        ]
