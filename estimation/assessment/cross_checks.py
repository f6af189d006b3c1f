"""An estimate held against what else the season shows."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from statistics import median

from estimation.core.chi_square import chi_square
from estimation.core.messages import Message, warning
from estimation.core.quantities import Estimate, NoEstimate, listed, p_value
from estimation.mark_recapture.chapman import chapman
from estimation.mark_recapture.events import number_of
from estimation.mark_recapture.evidence import Evidence
from estimation.season.ledger import EVERYWHERE, INRIVER, Item
from estimation.season.observations import Role
from estimation.surveys.expansion import LEAST_YEARS
from estimation.surveys.peaks import Expanded, Peak

ODD_FACTOR = 3  # times the median


def spawners_seen(evidence: Evidence) -> float:
    """The different fish of a size class that are known to have been alive above the fisheries."""
    marked, examined, recaptured = evidence.grounds.events.counts
    return max(marked - evidence.grounds.events.marks_lost - recaptured, 0) + examined


def selective_sample(wanted: Evidence, base: Evidence, ratio: Estimate) -> Message | None:
    """A warning, if the sample behind a ratio found one class's marks more often than another's."""
    ours, theirs = wanted.grounds.events, base.grounds.events
    (marks, found), (base_marks, base_found) = (
        (number_of(one.marked) - one.marks_lost, number_of(one.recaptured))
        for one in (ours, theirs)
    )
    if found > marks or base_found > base_marks:
        return None
    test = chi_square([[found, marks - found], [base_found, base_marks - base_found]])
    if not test.differs(wanted.season.settings.alpha):
        return None
    name, other = wanted.season.size_class, base.season.size_class
    rate, base_rate = found / marks, base_found / base_marks
    own = (marks + 1) * (ours.counts[1] + 1) / (found + 1) - 1
    return warning(
        "size_selective_sample",
        f"The spawning-ground sample is size-selective: it found {rate:.0%} of the {name} marks "
        f"and {base_rate:.0%} of the {other} ones (χ² = {test.chi2:.1f} on 1 df, "
        f"{p_value(test.p or 0)}). So the ratio to {other} fish, which gives {ratio.estimate:,.0f} "
        f"{name} fish, is too {'low' if rate < base_rate else 'high'}. Their own marks suggest "
        f"about {own:,.0f}.",
        fish=abs(own - ratio.estimate),
    )


def fewer_than_seen(
    escapement: Estimate, evidence: Evidence, peaks: Mapping[str, Peak]
) -> Iterator[Message]:
    """An escapement cannot be less than the fish that were found on the spawning grounds."""
    events = evidence.grounds.events
    seen = {
        "counted by the surveys": float(sum(peak.count for peak in peaks.values())),
        "examined on the spawning grounds": number_of(events.examined),
    }
    how, most = max(seen.items(), key=lambda one: one[1])
    killed = evidence.handled.totals.taken_at(evidence.design.sites).fish
    if most > escapement.upper + killed:
        yield warning(
            "fewer_than_seen",
            f"The escapement of {escapement.estimate:,.0f} is less than the {most:,.0f} fish that "
            f"were {how}.",
            fish=most - escapement.estimate,
        )


def leaky_count(passage: Estimate, evidence: Evidence) -> Iterator[Message]:
    """Where fish were marked at the counting site, their share upstream tells what passed."""
    totals = evidence.handled.totals
    above = (*INRIVER, Role.SPAWNING_GROUNDS)
    with suppress(NoEstimate):
        found = chapman(
            marked=totals.of(Item.MARKED, [Role.COUNTING]),
            examined=totals.of(Item.EXAMINED, above),
            recaptured=totals.of(Item.RECAPTURED, above, EVERYWHERE),
        )
        if found.lower > passage.upper:
            yield warning(
                "count_under_marks",
                f"The marks put on at the counting site give a passage of {found.estimate:,.0f} "
                f"(95%: {found.lower:,.0f}–{found.upper:,.0f}), and the count is "
                f"{passage.estimate:,.0f}. Fish may have passed uncounted, or marks been lost.",
                fish=found.estimate - passage.estimate,
            )


def odd_years(expanded: Expanded) -> Iterator[Message]:
    """Each earlier year whose own factor is far from the others', as after a mistyped figure."""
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
    """For an index that lacks streams."""
    return warning(
        "index_incomplete",
        f"The index is not expanded, since it lacks a survey of {listed(expanded.missing)}. A "
        "factor for the whole index cannot expand a part of it. If those streams are no part of "
        "the index, name the factor's streams in the settings.",
    )
