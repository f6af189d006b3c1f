"""Pooled Chapman on a season's totals to a date."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from estimation.core.messages import Message, warning
from estimation.core.quantities import NoEstimate
from estimation.mark_recapture.chapman import chapman
from estimation.season.ledger import EVERYWHERE, INRIVER, UPRIVER, Item, Ledger, Totals
from estimation.season.observations import Role, Settings
from estimation.season.passage import Abundance


@dataclass(frozen=True)
class Experiment:
    """The two events of a mark-recapture estimate, by the roles of their sites."""

    marking: Collection[Role]
    lost_at: Collection[Role]
    recovery: Collection[Role]


def mark_recapture(totals: Totals, experiment: Experiment, settings: Settings) -> Abundance:
    """Abundance from one experiment's totals, pooled over times and places (Chapman 1951).

    Assumes what `chapman` does. Marks lost between the events are taken off.
    """
    lost = totals.lost_marks(experiment.lost_at, experiment.marking)
    marked = totals.of(Item.MARKED, experiment.marking)
    examined = totals.of(Item.EXAMINED, experiment.recovery)
    recaptured = totals.of(Item.RECAPTURED, experiment.recovery, experiment.marking)
    try:
        estimate, reason = (
            chapman(
                marked=marked,
                examined=examined,
                recaptured=recaptured,
                lost=lost,
                min_recaptures=settings.min_recaptures,
                seed=settings.seed,
            ),
            "",
        )
    except NoEstimate as lack:
        estimate, reason = None, str(lack)
    marks_lost = sum(loss.expanded for loss in lost)
    notes = list(cautions(totals, experiment))
    if estimate and recaptured >= min(examined, marked - marks_lost):
        words = (
            "Every fish examined bore a mark, or every mark was recaptured, so the formula's "
            f"standard error is no measure of the error. The upper limit is {estimate.upper:,.0f}."
        )
        notes.append(warning("all_examined_marked", words, fish=estimate.upper - estimate.estimate))
    return Abundance(estimate, reason, marked, marks_lost, examined, recaptured, tuple(notes))


def marked_to_date(ledger: Ledger, through: dt.date, _: Abundance) -> Abundance:
    """Estimate passage through a date by pooled Chapman (Chapman 1951).

    The second event is the test and inriver fisheries (docs/methods.md, "The standard projection").
    Assumes what `chapman` does, and that every mark not lost has reached those fisheries: there is
    no correction for handling delay here.
    """
    season, totals = ledger.season, ledger.through(through)
    marking = [Role.MARKING] + [Role.TEST_FISHERY] * season.settings.test_fishery_marks_inseason
    experiment = Experiment(marking, (Role.MARKING, Role.MARINE_FISHERY), INRIVER)
    marks = mark_recapture(totals, experiment, season.settings)
    if totals.codes([Role.MARKING]) and not totals.codes(INRIVER):
        reason = "the season has no test fishery or inriver fishery to look for marks"
        return replace(marks, reason=reason)
    return replace(marks, last_day=ledger.last_day([*marking, *INRIVER], through))


def cautions(totals: Totals, experiment: Experiment) -> Iterator[Message]:
    """Warnings of the fish that an experiment left out, and of catches that were not sampled."""
    if unclassified := totals.of(Item.UNCLASSIFIED, EVERYWHERE):
        words = f"{unclassified:,} fish with no usable length or size class left out."
        yield warning("no_size_class", words)
    if raised := totals.of(Item.EXAMINED_RAISED, EVERYWHERE):
        words = f"Tallies give more recaptures than fish examined; {raised:,} added to examined."
        yield warning("recaptures_over_examined", words)
    marked = totals.of(Item.MARKED, experiment.marking)
    for site in totals.codes(set(experiment.lost_at) - {Role.MARKING}) if marked else ():
        caught, name = totals.at(site, Item.HARVESTED), totals.sites[site]
        if totals.unsampled(site) and name.role in UPRIVER:
            words = (
                f"The catch at {name} was not sampled. It is taken to have held marked and "
                f"unmarked fish alike, so its {caught:,.0f} fish come off the estimate."
            )
            yield warning("catch_not_sampled", words, fish=caught)
        elif caught and not totals.at(site, Item.CATCH_SAMPLED):
            words = f"The catch at {name} was not sampled, so marks lost to it may be missed."
            yield warning("catch_not_sampled", words)
    unused = [role for role in Role if role not in (Role.MARKING, Role.TEST_FISHERY)]
    for site in totals.codes(unused):
        if marks := totals.at(site, Item.MARKED):
            yield warning(
                "marks_not_used",
                f"Marks put on at {totals.sites[site]} ({marks:,.0f}) are not used: it is no "
                "marking site or test fishery.",
            )
