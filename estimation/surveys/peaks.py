"""Peak survey counts by stream and river, and the escapement that they expand to."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from estimation.core.messages import Message
from estimation.core.quantities import Estimate, NoEstimate, listed, skewed
from estimation.season.ledger import Ledger
from estimation.season.observations import Survey
from estimation.season.past import WHOLE_RIVER, Factor, PastYear
from estimation.surveys.expansion import Paired, cautions, expand, expansion_factor


@dataclass(frozen=True)
class Peak:
    """A stream's highest daily survey count, with that survey's date and rating."""

    stream: str
    date: dt.date
    count: int
    days_surveyed: int
    rating: str


@dataclass(frozen=True)
class Expanded:
    """This year's index expanded by one factor. `reason` says why, if there is no escapement."""

    name: str
    streams: tuple[str, ...]
    missing: tuple[str, ...]
    index: int
    paired: tuple[Paired, ...]
    factor: Estimate | None
    escapement: Estimate | None
    reason: str
    cautions: tuple[Message, ...]


def peak_counts(surveys: Iterable[Survey]) -> dict[str, Peak]:
    """Each stream's highest daily count, an index of its spawners.

    A day's reaches are summed, which assumes that they do not overlap. Of two passes over one
    reach, the higher is used (docs/postseason.md, "Surveys").
    """
    days: dict[tuple[str, dt.date], list[Survey]] = defaultdict(list)
    for survey in surveys:
        days[survey.stream, survey.date].append(survey)
    surveyed = Counter(stream for stream, _ in days)
    peaks: dict[str, Peak] = {}
    for (stream, date), rows in sorted(days.items()):
        passes: dict[str, Counter[str]] = defaultdict(Counter)
        for row in rows:
            passes[row.reach.strip().lower()][row.trip] += row.count
        whole = max(passes.pop("", Counter()).values(), default=0)  # a row with no reach
        count = sum(max(trips.values()) for trips in passes.values())
        apart = {row.trip for row in rows if row.reach}.isdisjoint(
            r.trip for r in rows if not r.reach
        )
        count = max(count, whole) if apart else count + whole
        if stream not in peaks or count > peaks[stream].count:
            rating = max(rows, key=lambda row: (row.count, row.rating)).rating
            peaks[stream] = Peak(stream, date, count, surveyed[stream], rating)
    return peaks


def index_streams(
    peaks: Mapping[str, Peak],
    history: Mapping[int, PastYear],
    year: int,
    grounds: Collection[str] = (),
) -> tuple[str, ...]:
    """The index streams of an expansion factor that does not name its own.

    They are those of the latest earlier year that was counted by stream. If an earlier year with an
    escapement has only a total for the river, they are all the streams of any earlier year, or
    failing that this season's spawning `grounds` and surveyed streams.
    """
    earlier = [history[past] for past in sorted(history) if past < year]
    by_stream = [streams for one in earlier if (streams := one.counts.keys() - {WHOLE_RIVER})]
    if any(one.escapement and one.counts.keys() == {WHOLE_RIVER} for one in earlier):
        return tuple(sorted(set().union(*by_stream) or {*peaks, *grounds}))
    return tuple(sorted(by_stream[-1] if by_stream else {*peaks, *grounds}))


def expand_surveys(
    peaks: Mapping[str, Peak],
    history: Mapping[int, PastYear],
    factors: Sequence[Factor],
    year: int,
    grounds: Collection[str] = (),
) -> list[Expanded]:
    """Estimate escapement by each factor: the sum of the peak counts × the factor.

    A factor is given, or is estimated by `expansion_factor` (Weller and Evans 2012). Assumes that
    this year's surveys see a proportion of the spawners like that of the factor's years. An index
    that lacks one of its streams is too low, and is not expanded.
    """
    results = []
    for one in factors or [Factor()]:
        streams = one.streams or index_streams(peaks, history, year, grounds)
        missing = tuple(stream for stream in streams if stream not in peaks)
        index = sum(peaks[stream].count for stream in streams if stream in peaks)
        paired = tuple(
            Paired(number, count, past.escapement, past.se or 0.0)
            for number, past in sorted(history.items())
            if (number < year if one.years is None else number in one.years)
            and not one.given
            and past.escapement
            and (count := past.index(streams))
        )
        factor = escapement = None
        reason = ""
        try:
            factor = (
                skewed(one.given, one.given_se, "given") if one.given else expansion_factor(paired)
            )
        except NoEstimate as lack:
            reason = f"there is no expansion factor: {lack}"
        if not peaks:
            reason = "no stream has been surveyed"
        elif missing:
            reason = f"the index lacks {listed(missing)}"
        elif factor:
            escapement = expand(index, factor)
        years = None if one.given else len(paired)
        warned = cautions(factor, years, index if escapement else None) if factor else []
        results.append(
            Expanded(
                one.name, streams, missing, index, paired, factor, escapement, reason, tuple(warned)
            )
        )
    return results


def taken_after_the_peaks(ledger: Ledger, peaks: dict[str, Peak]) -> float:
    """The number of fish removed from the surveyed streams after their peak counts."""
    whole = ledger.through(dt.date.max)
    return sum(
        whole.taken_at([stream]).fish - ledger.through(peak.date).taken_at([stream]).fish
        for stream, peak in peaks.items()
    )
