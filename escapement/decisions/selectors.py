"""Reading published weeks."""

import datetime as dt
from collections.abc import Mapping, Sequence

from django.db.models import QuerySet
from django.utils import timezone

from escapement.decisions.models import Notice, Proposal
from escapement.decisions.revisions import differences
from escapement.inseason.warnings import warnings_of
from escapement.reports.blocks import Json
from fieldforms.models import Season

ALERTS_SHOW_FOR = dt.timedelta(days=7)


def publications(season: Season) -> QuerySet[Proposal]:
    return season.proposals.filter(state=Proposal.State.PUBLISHED)


def published_weeks(season: Season) -> dict[int, Proposal]:
    """Each week's last revision."""
    return {one.serial_week: one for one in publications(season).defer("bulletin", "changes")}


def serial_of(week: Json) -> int:
    """A week of an earlier release has only its statistical number, which was the same."""
    return week.get("serial_week") or week["stat_week"]


def as_published(proposal: Proposal) -> Json:
    assert proposal.published_at
    when = proposal.published_at.isoformat(timespec="seconds")
    return proposal.week | {
        "serial_week": proposal.serial_week,
        "status": "published",
        "revision": proposal.revision,
        "published_at": when,
    }


def with_published(weeks: Sequence[Json], published: Mapping[int, Proposal]) -> list[Json]:
    """A published week has `live`, the week on today's data, where its figures differ.

    It has `later_warnings` where today's data raise warnings that it was not published with.
    """
    every = {
        serial_of(week): week | {"status": "provisional", "serial_week": serial_of(week)}
        for week in weeks
    }
    for number, proposal in published.items():
        live = every.get(number)
        every[number] = as_published(proposal)
        if live and differences(proposal.week, live):
            every[number]["live"] = live
        known = {one["code"] for one in warnings_of(proposal.week)}
        if later := [one for one in warnings_of(live or {}) if _is_new(one, known, proposal.week)]:
            every[number]["later_warnings"] = later
    return [every[number] for number in sorted(every)]


def _is_new(warning: Json, codes: set[str], published: Json) -> bool:
    return warning["code"] not in codes and warning["text"] not in published["notes"]


def recent_alerts(season: Season) -> list[Notice]:
    alerts = season.notices.filter(proposal=None, at__gte=timezone.now() - ALERTS_SHOW_FOR)
    return list(alerts.reverse()[:3])
