"""Timing by tributary, the pause after tagging, and radio telemetry."""

import datetime as dt
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator

from escapement.reports.blocks import Json, figure, section, spread, table, text, with_interval
from escapement.reports.plots import Plot
from estimation.assessment.final import Postseason
from estimation.core.calendar import day_name
from estimation.core.messages import warning
from estimation.core.quantities import NoEstimate, listed, plural
from estimation.core.tags import tag_key
from estimation.season.ledger import Ledger
from estimation.season.observations import Role, SeasonData
from estimation.telemetry.migration import delay, handling_delays, mean_date
from estimation.telemetry.radio_tags import (
    DIED,
    SPAWNED,
    UNKNOWN,
    Fate,
    even_periods,
    fates,
    spawning_distribution,
)

FATES = {SPAWNED: "spawned", DIED: "died or regurgitated", UNKNOWN: "unknown"}


def timing_section(ledger: Ledger, found: Postseason) -> Json:
    data = ledger.season
    followed = fates(data.tracking)
    blocks = [_catch(data), _tributaries(data, found), _pauses(ledger), *_telemetry(data, followed)]
    return section("timing", "Timing and telemetry", blocks)


def fates_section(data: SeasonData) -> Json:
    rows = (
        [
            one.release.transmitter,
            one.release.tag,
            one.release.date,
            one.detections,
            FATES[one.fate],
            one.location,
            one.why,
        ]
        for one in fates(data.tracking)
    )
    columns = {
        "transmitter": "Transmitter",
        "tag": "Tag",
        "released": "Released",
        "detections": "Detections|0",
        "fate": "Fate",
        "last_location": "Last location",
        "why": "Why",
    }
    return section(
        "fates",
        "Appendix: radio-tagged fish",
        [table("fates", "Each radio-tagged fish's fate", columns, rows)],
    )


def _caught(data: SeasonData) -> Counter[dt.date]:
    """Fish of all sizes at the marking sites, each day."""
    marking = {code for code, site in data.sites.items() if site.role is Role.MARKING}
    days = Counter(fish.date for fish in data.fish if fish.site in marking)
    for tally in data.tallies:
        days[tally.date] += max(tally.marked, tally.examined) * (tally.site in marking)
    return +days


def _catch(data: SeasonData) -> Json | None:
    days = _caught(data)
    if not days:
        return None
    first, last = min(days).toordinal() - 2, max(days).toordinal() + 2
    marks = map(dt.date.fromordinal, range(first + 2, last, max(1, (last - first) // 5 + 1)))
    ticks = [(day.toordinal(), f"{day.day} {day:%b}") for day in marks]
    plot = Plot("Fish caught each day", (first, last), ticks, "", max(4, *days.values()))
    for day, fish in sorted(days.items()):
        plot.bar((day.toordinal(), fish), "major", "", f"{day}: {fish}")
    return figure("Catch at the marking site by date, all sizes", plot)


def _tributaries(data: SeasonData, found: Postseason) -> Json | None:
    dates: dict[str, list[dt.date]] = defaultdict(list)
    for seen in found.sample.seen.values():
        for one in seen:
            if one.marked_on and one.marked_at is Role.MARKING:
                dates[one.site] += [one.marked_on] * round(one.number)
    samples = {str(site): dates[code] for code, site in data.sites.items() if dates[code]}
    if len(samples) > 1:
        samples["All"] = [date for one in samples.values() for date in one]
    means = {name: mean_date(sample) for name, sample in samples.items()}
    return table(
        "timing_by_tributary",
        "Mean date of passing the marking site, by spawning tributary",
        {
            "tributary": "Tributary",
            "recaptures": "Recaptures|0",
            "mean_date": "Mean date",
            "se_in_days": "SE in days|1",
        },
        ([name, mean.fish, mean.date, mean.se_days] for name, mean in means.items()),
        "From the marking dates of each tributary's recaptures, of all sizes."
        + " Tallies date all their fish on one day, so these are only as exact as the tallies."
        * any(one.marked_on for one in data.tallies),
    )


def _pauses(ledger: Ledger) -> Json | None:
    radio = {tag_key(one.tag) for one in ledger.season.tracking.releases if one.tag}
    samples = defaultdict(list)
    for fish, days in handling_delays(ledger.sightings):
        if ledger.season.sites[fish.site].role is Role.MARKING:
            samples["All"].append(days)
            if radio:
                samples[
                    f"With{'' if tag_key(fish.tag_applied) in radio else 'out'} a transmitter"
                ].append(days)
    delays = {name: delay(days) for name, days in samples.items()}
    return table(
        "delay",
        "Delay after tagging, in days",
        {
            "fish": "Fish",
            "recaptures": "Recaptures|0",
            "mean": "Mean|1",
            "mean_se": "SE|1",
            "longest": "Longest|1",
        },
        ([name, one.fish, one.mean, one.se, one.longest] for name, one in delays.items()),
        "From fish caught again at the marking site.",
    )


def _telemetry(data: SeasonData, followed: list[Fate]) -> Iterator[Json | None]:
    tracking = data.tracking
    if unheard := len(tracking.detections) - sum(one.detections for one in followed):
        words = (
            "Detections are left out where no such transmitter had been released by then: "
            f"{plural(unheard, 'detection')}."
        )
        yield text(warning("detections_without_release", words, fish=0), tone="warning")
    if unlisted := sorted({one.place for one in tracking.detections} - tracking.places.keys()):
        words = (
            "These places are of no kind in the settings, and are taken as below the "
            f"spawning grounds: {listed(unlisted)}."
        )
        yield text(warning("telemetry_places_unlisted", words, fish=0), tone="warning")
    if not followed:
        return
    counts = Counter(one.fate for one in followed)
    yield text(
        f"Of {len(followed):,} radio-tagged fish, {counts[SPAWNED]:,} spawned, "
        f"{counts[DIED]:,} died or regurgitated the transmitter, and {counts[UNKNOWN]:,} have "
        "no known fate."
    )
    spawners = [
        (one.release.date, one.location or "Not stated") for one in followed if one.fate == SPAWNED
    ]
    last_days = [day for day, _ in tracking.periods] or even_periods(
        [d for d, _ in spawners] or [dt.date.max]
    )
    weights, basis = _weights(data, last_days, followed)
    try:
        found = spawning_distribution(
            spawners, last_days=last_days, weights=weights, seed=data.settings.seed
        )
    except NoEstimate as lack:
        words = f"There is no spawning distribution: {lack}."
        yield text(warning("no_spawning_distribution", words, fish=0), tone="warning")
        return
    periods = {f"to_{day.day}_{day:%B}".lower(): f"To {day_name(day)}|0" for day in found.last_days}
    yield table(
        "spawning_distribution",
        "Spawning distribution of radio-tagged fish",
        {"location": "Location", **periods, **with_interval("share", "Share", "%")},
        ([name, *found.spawners[name], *spread(share)] for name, share in found.shares.items()),
        "Spawners by period of release. The periods weigh "
        f"{listed([f'{w:.3f}' for w in found.weights])}, {basis}."
        + " Where the SE is 0, it is no measure of the error, and the interval is an exact one."
        * any(not share.se for share in found.shares.values()),
    )


def _weights(
    data: SeasonData, last_days: list[dt.date], followed: list[Fate]
) -> tuple[list[float], str]:
    if given := [weight for _, weight in data.tracking.periods if weight]:
        return given, "as given"
    days, basis = _caught(data), "their shares of the marking sites' catch"
    if not days:
        days, basis = Counter(one.release.date for one in followed), "their shares of the releases"
    weights = [0.0] * len(last_days)
    for day, fish in days.items():
        weights[bisect_left(last_days[:-1], day)] += fish
    return weights, basis
