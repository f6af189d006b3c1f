"""Alerts: the chance of reaching the goal crosses its level, or a site goes silent."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from escapement.decisions.models import Notice
from escapement.decisions.notices import raise_notice
from escapement.inseason.headline import QUIET
from escapement.inseason.models import Result
from escapement.inseason.warnings import decisive
from estimation.core.calendar import day_name
from fieldforms.checks.schedule import DAY, WORKS_DAILY
from fieldforms.models import Season
from fieldforms.sheets.selectors import sites_with_last_sheet
from fieldforms.web.filters import chance, percent

Kind = Notice.Kind


@dataclass(frozen=True)
class Silence:
    """A site that owes daily sheets, and is silent if none comes by the end of `last_quiet_day`."""

    code: str
    name: str
    since: dt.date  # its first day with no sheet
    last_quiet_day: dt.date


def site_silences(season: Season) -> list[Silence]:
    """Of the sites that are at work now, as their first and last days or recent sheets show."""
    today, found = season.today(), []
    for site in [] if season.locked else sites_with_last_sheet(season):
        since = site.last_date + DAY if site.last_date else site.first_day
        if since and (site.role in WORKS_DAILY or (site.first_day and site.last_day)):
            since = max(since, site.first_day or since)
            last = since + (season.silent_days - 1) * DAY
            if last <= (site.last_day or last) and today <= (site.last_day or last) + QUIET:
                found.append(Silence(site.code, str(site), since, last))
    return found


def raise_alerts(result: Result, silences: Sequence[Silence]) -> None:
    """Call it in the transaction that stores the result."""
    season = result.season
    for one in silences:
        if one.last_quiet_day < season.today():
            words = (
                f"{one.name} is silent: no sheet has come for {day_name(one.since)} or any day "
                "since."
            )
            raise_notice(season, Kind.SILENCE, f"{one.code} {one.since}", words)
    weeks = result.document["weeks"]
    if not weeks or (now := weeks[-1]["chance_of_goal"]) is None:
        return
    if season.locked or season.today() > dt.date.fromisoformat(weeks[-1]["through"]) + QUIET:
        return  # the season is over
    above = now >= season.alert_chance
    if _was_above(result) in (None, above):
        return
    number, serial = weeks[-1]["stat_week"], weeks[-1]["serial_week"]
    words = (
        f"Week {number}: the chance of reaching the goal has {'risen' if above else 'fallen'} to "
        f"{chance(now)}, across the alert level of {percent(season.alert_chance)}. This is "
        "provisional."
    )
    if doubts := decisive(weeks[-1]):
        words += f" Warning: {doubts[0]['text']}"
    # Once each way in a week, so that a chance that hovers does not fill anyone's mail.
    raise_notice(season, Kind.CHANCE_ROSE if above else Kind.CHANCE_FELL, str(serial), words)


def _was_above(result: Result) -> bool | None:
    """As people were last told; or else as the last result with a chance had it."""
    season = result.season
    if told := season.notices.filter(kind__in=(Kind.CHANCE_FELL, Kind.CHANCE_ROSE)).last():
        return told.kind == Kind.CHANCE_ROSE
    earlier = season.results.exclude(pk=result.pk).values_list("document__weeks", flat=True).last()
    before = earlier[-1]["chance_of_goal"] if earlier else None
    return None if before is None else before >= season.alert_chance
