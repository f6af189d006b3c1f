"""Peak-count expansion as an assessment method."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, listed, plural
from estimation.season.methods import (
    Alternative,
    Assessment,
    Decision,
    Estimator,
    Method,
    Subject,
    answer,
)
from estimation.season.observations import Role
from estimation.season.stakes import Worth
from estimation.surveys.expansion import LEAST_YEARS
from estimation.surveys.peaks import (
    Expanded,
    Peak,
    expand_surveys,
    peak_counts,
    taken_after_the_peaks,
)

ODD_FACTOR = 3  # times the median
NO_DIRECT = note(
    "by_surveys", "There is no direct estimate, so the peak survey counts are expanded."
)


@dataclass(frozen=True)
class Surveyed:
    """Each stream's peak count, and the result of each of the season's expansion factors."""

    peaks: dict[str, Peak]
    expansions: list[Expanded]


def assess(subject: Subject) -> Assessment:
    """Estimate the managed class's escapement: the sum of the peak counts × an expansion factor.

    Assumes that surveys see a proportion of the spawners like that of the factor's years (Weller
    and Evans 2012). The first factor that gives an estimate is used, and fish removed after a peak
    survey are subtracted.
    """
    if not subject.is_managed:
        return Assessment()
    ledger, season = subject.ledger, subject.ledger.season
    peaks = peak_counts(season.surveys)
    grounds = ledger.through(dt.date.max).codes([Role.SPAWNING_GROUNDS])
    expansions = expand_surveys(peaks, season.history, season.factors, season.year, grounds)
    used = next((one for one in expansions if one.escapement), expansions[0])
    found, decision = Alternative(None, None, used.reason), Decision(None)
    if (expanded := used.escapement) and used.factor:
        later = min(taken_after_the_peaks(ledger, peaks), expanded.estimate)
        found = answer(
            ledger,
            lambda: expanded.plus(-later, method=expanded.method),
            basis="survey",
            worth=Worth(surveyed=used.factor.estimate),
            notes=(*_of_the_factor(used, used.factor, peaks), *used.cautions, *odd_years(used)),
        )
        decision = Decision("survey", (NO_DIRECT,))
    elif peaks and used.missing and used.factor:
        decision = Decision(None, warnings=(incomplete_index(used),))
    return Assessment(
        {"survey": found} if peaks or season.factors else {},
        decision,
        seen={"counted by the surveys": sum(peak.count for peak in peaks.values())},
        details=Surveyed(peaks, expansions),
    )


def _of_the_factor(used: Expanded, factor: Estimate, peaks: dict[str, Peak]) -> Iterator[Message]:
    source = f"from {plural(len(used.paired), 'year')}" if used.paired else "taken as given"
    yield note(
        "expansion_factor",
        f"The index of {used.index:,} is multiplied by {factor.estimate:.2f} "
        f"(SE of prediction {factor.se:.2f}), a factor {source}.",
    )
    if outside := sorted(peaks.keys() - set(used.streams)):
        words = f"The surveys of {listed(outside)} are no part of the index, and are not expanded."
        yield note("outside_the_index", words)


def odd_years(expanded: Expanded) -> Iterator[Message]:
    """Warn of each year whose factor is far from the median, as after a mistyped figure."""
    factors = {one.year: one.abundance / one.peak_count for one in expanded.paired}
    for year, own in factors.items() if len(factors) > LEAST_YEARS else ():
        usual = median(factors.values())
        if not usual / ODD_FACTOR < own < usual * ODD_FACTOR:
            yield warning(
                "odd_factor_year",
                f"The escapement of {year} is {own:.1f} times its peak count, and that of most "
                f"years about {usual:.1f} times. Check that year in the stock's history.",
                fish=expanded.index * abs(own - usual) / len(factors),
            )


def incomplete_index(expanded: Expanded) -> Message:
    """The warning for an index of which some streams were not surveyed."""
    return warning(
        "index_incomplete",
        f"The index is not expanded, since it lacks a survey of {listed(expanded.missing)}. A "
        "factor for the whole index cannot expand a part of it. If those streams are no part of "
        "the index, name the factor's streams in the settings.",
    )


METHOD = Method(
    name="surveys",
    estimators={
        "survey": Estimator(
            "Expanded survey count",
            "the sum of the index streams' peak counts, times an expansion factor",
        )
    },
    assess=assess,
    direct=False,
)
