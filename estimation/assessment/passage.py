"""Passage to a date: counted where there is a counting site, else by mark-recapture."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from estimation.core.calendar import day_name
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, NoEstimate, listed, plural
from estimation.counts.daily import CountedPassage, DailyPassage, counted_passage
from estimation.mark_recapture.chapman import chapman
from estimation.season.ledger import EVERYWHERE, INRIVER, UPRIVER, Item, Ledger, Totals
from estimation.season.observations import Count, Role, Settings

MUCH_FILLED = 0.05  # of the passage


@dataclass(frozen=True)
class Experiment:
    """The two events of a mark-recapture estimate, by the roles of their sites."""

    marking: Collection[Role]
    lost_at: Collection[Role]
    recovery: Collection[Role]


@dataclass(frozen=True)
class Abundance:
    """An estimate with what went into it. `reason` says why, where there is none."""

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


def mark_recapture(totals: Totals, experiment: Experiment, settings: Settings) -> Abundance:
    """Pooled Chapman for one experiment."""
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


def passage_through(ledger: Ledger, through: dt.date) -> Abundance:
    """Passage on the data dated through one day."""
    season = ledger.season
    totals = ledger.through(through)
    marking = [Role.MARKING]
    if season.settings.test_fishery_marks_inseason:
        marking.append(Role.TEST_FISHERY)
    experiment = Experiment(marking, (Role.MARKING, Role.MARINE_FISHERY), INRIVER)
    marks = mark_recapture(totals, experiment, season.settings)
    counting = totals.codes([Role.COUNTING])
    counts = [count for count in season.counts if count.date <= through and count.site in counting]

    if counts or (counting and not totals.codes([Role.MARKING])):
        return _by_count(counts, season.size_class, marks)
    if totals.codes([Role.MARKING]) and not totals.codes(INRIVER):
        reason = "the season has no test fishery or inriver fishery to look for marks"
        return replace(marks, reason=reason)
    return replace(marks, last_day=ledger.last_day([*marking, *INRIVER], through))


def _by_count(counts: Sequence[Count], size_class: str, marks: Abundance) -> Abundance:
    notes = []
    if unclassified := sum(count.fish or 0 for count in counts if count.size_class is None):
        words = f"{unclassified:,} counted fish have no size class, and are left out."
        notes.append(warning("no_size_class", words, fish=abs(unclassified)))
    try:
        counted = counted_passage(counts, size_class)
    except NoEstimate as lack:
        if marks.estimate:
            return replace(marks, notes=(*marks.notes, *notes))
        return replace(marks, reason=str(lack), notes=tuple(notes))

    passed = replace(
        marks,
        estimate=counted.total,
        reason="",
        last_day=max(day.date for day in counted.days),
        counted_days=counted.days,
    )
    notes += [*_not_counted(passed, counted.total.estimate), *_unfilled(counts, counted.days)]
    if marks.marked:
        notes.insert(0, _against_marks(counted, marks.estimate))
    return replace(passed, notes=tuple(notes))


def _against_marks(counted: CountedPassage, marks: Estimate | None) -> Message:
    sites = ", ".join(sorted({day.site for day in counted.days}))
    instead = f"{marks.estimate:,.0f}" if marks else "no estimate yet"
    words = (
        f"Passage is the count at {sites}, taken as the whole run. Mark-recapture gives {instead}. "
        "A weir on a tributary should have the role of spawning grounds."
    )
    gap = abs(marks.estimate - counted.total.estimate) if marks else None
    return warning("count_and_marks", words, fish=gap)


def _not_counted(passed: Abundance, total: float) -> Iterator[Message]:
    """How much of the passage nobody saw."""
    if missed := sorted({day.date for day in passed.counted_days if day.basis == "filled"}):
        share = passed.filled / total if total else 0.0
        when = (
            listed(list(map(day_name, missed)))
            if len(missed) <= 3
            else f"between {day_name(missed[0])} and {day_name(missed[-1])}"
        )
        words = (
            f"{plural(len(missed), 'missed day')} filled in, with {passed.filled:,.0f} fish "
            f"({when}). That is {share:.1%} of the passage."
        )
        yield (
            warning("much_filled", words, fish=passed.filled)
            if share >= MUCH_FILLED
            else note("days_filled", words)
        )
    if expanded := [day for day in passed.counted_days if day.basis == "expanded"]:
        added = sum(day.fish - day.seen for day in expanded)
        yield note(
            "days_expanded",
            f"{plural(len(expanded), 'day')} expanded from counts of part of the day, which adds "
            f"{added:,.0f} fish to those seen.",
        )


def _unfilled(counts: Sequence[Count], days: Sequence[DailyPassage]) -> Iterator[Message]:
    """Each such day is taken to be like the nearest counted one, to tell what is at stake."""
    known = {(day.site, day.date) for day in days}
    missed = sorted({(c.date, c.site) for c in counts if (c.site, c.date) not in known})
    if not missed:
        return
    words = (
        f"{plural(len(missed), 'missed day')}, the latest on {day_name(missed[-1][0])}, cannot "
        "be filled in without a count on each side, so passage may be low."
    )
    fish = sum(
        abs(min(days, key=lambda day: (day.site != site, abs(day.date - date))).fish)
        for date, site in missed
    )
    yield warning("days_not_filled", words, fish=fish) if fish else note("days_not_filled", words)


def cautions(totals: Totals, experiment: Experiment) -> Iterator[Message]:
    """What was left out or assumed."""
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
