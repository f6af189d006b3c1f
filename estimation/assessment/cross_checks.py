"""Checks of an estimate against the season's other data."""

from collections.abc import Collection, Iterator

from estimation.core.chi_square import chi_square
from estimation.core.messages import Message, warning
from estimation.core.quantities import Estimate, p_value
from estimation.mark_recapture.events import Handled, number_of
from estimation.season.methods import Assessment


def spawners_seen(handled: Handled) -> float:
    """A lower bound on a class's escapement: the distinct fish marked or examined.

    It is the marks not lost or recaptured, plus the fish examined on the spawning grounds.
    """
    marked, examined, recaptured = handled.on_grounds.counts
    return max(marked - handled.on_grounds.marks_lost - recaptured, 0) + examined


def selective_sample(wanted: Handled, base: Handled, ratio: Estimate) -> Message | None:
    """Test whether the sample behind a ratio estimate is size-selective, and warn if so.

    It is a χ² test of equal recapture rates of two size classes' marks on the spawning grounds.
    Assumes that marks of both classes are equally likely to reach the grounds, once known losses
    are subtracted. The check is the project's own (docs/postseason.md, "The choice").
    """
    events, base_events = wanted.on_grounds, base.on_grounds
    (marks, found), (base_marks, base_found) = (
        (number_of(one.marked) - one.marks_lost, number_of(one.recaptured))
        for one in (events, base_events)
    )
    if found > marks or base_found > base_marks:
        return None
    test = chi_square([[found, marks - found], [base_found, base_marks - base_found]])
    if not test.differs(wanted.season.settings.alpha):
        return None
    name, other = wanted.season.size_class, base.season.size_class
    rate, base_rate = found / marks, base_found / base_marks
    own = (marks + 1) * (events.counts[1] + 1) / (found + 1) - 1
    return warning(
        "size_selective_sample",
        f"The spawning-ground sample is size-selective: it found {rate:.0%} of the {name} marks "
        f"and {base_rate:.0%} of the {other} ones (χ² = {test.chi2:.1f} on 1 df, "
        f"{p_value(test.p or 0)}). So the ratio to {other} fish, which gives {ratio.estimate:,.0f} "
        f"{name} fish, is too {'low' if rate < base_rate else 'high'}. Their own marks suggest "
        f"about {own:,.0f}.",
        fish=abs(own - ratio.estimate),
    )


def fewer_than_seen(escapement: Estimate, found: Collection[Assessment]) -> Iterator[Message]:
    """Warn if more fish were seen on the spawning grounds than the upper limit allows."""
    most, how = max((fish, how) for one in found for how, fish in one.seen.items())
    if most > escapement.upper + sum(one.killed for one in found):
        yield warning(
            "fewer_than_seen",
            f"The escapement of {escapement.estimate:,.0f} is less than the {most:,.0f} fish that "
            f"were {how}.",
            fish=most - escapement.estimate,
        )
