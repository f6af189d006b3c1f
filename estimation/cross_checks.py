"""An estimate held against what else the season shows."""

from collections.abc import Iterator, Mapping

from estimation.alternatives import Evidence
from estimation.chi_square import chi_square
from estimation.events import number_of
from estimation.messages import Message, warning
from estimation.quantities import Estimate, listed, p_value
from estimation.surveys import Expanded, Peak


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


def incomplete_index(expanded: Expanded) -> Message:
    """For an index that lacks streams."""
    return warning(
        "index_incomplete",
        f"The index is not expanded, since it lacks a survey of {listed(expanded.missing)}. A "
        "factor for the whole index cannot expand a part of it. If those streams are no part of "
        "the index, name the factor's streams in the settings.",
    )
