"""Days on which a sheet was due and none came."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from django.db.models import F

from estimation.core.calendar import day_name
from estimation.mark_recapture.events import Handled
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.rows import grouped, site_day
from fieldforms.checks.base import Correction, DraftFinding, Evidence, finding_on
from fieldforms.forms.catalogue import ENTRY_FORMS
from fieldforms.models import Season, Sheet, Site

DAY = dt.timedelta(days=1)
MOST_DAYS, BUSY = 0.7, 5  # a marking site with marks on this share of days; marks in a day
WORKS_DAILY = (Role.MARKING, Role.TEST_FISHERY, Role.COUNTING)


def sheets_fall_due(season: Season) -> dt.date | None:
    """The next day at whose end a site will owe another sheet."""
    today = season.today()
    sites = season.field.sites.filter(last_day__gte=today)
    return min((max(today, site.first_day or today) for site in sites), default=None)


def check_missing_days(evidence: Evidence) -> Iterator[DraftFinding]:
    season = evidence.season
    reported: dict[str, set[dt.date]] = defaultdict(set)
    accounts = evidence.accounts
    rows = (row for form in ENTRY_FORMS for row in accounts.rows[form.name] if not row["set_aside"])
    sent = {(row["site"], row["date"], row["form"], True) for row in rows}
    sent.update(season.standing_sheets().values_list("site__code", "date", "form", "fished"))
    for code, day, form, fished in sent:
        # A sheet of samples does not stand for a counting site's count.
        if code not in evidence.passage or form == "count" or not fished:
            reported[code].add(day)
    for site in season.field.sites.all():
        days = {day for day in reported[site.code] if day <= accounts.today}
        for missing, run in groupby(_due(site, days, accounts.today), lambda d: d not in days):  # noqa: B023
            if missing:
                gap = list(run)
                yield replace(_gap(site, gap), stake=_stake(evidence, site, gap))
    yield from _missing_cwt_sheets(evidence)


def _stake(evidence: Evidence, site: Site, gap: list[dt.date]) -> Stake:
    """The fish or marks in a gap, judged by the days beside it. A missed sample adds no bias."""
    counted = evidence.passage.get(site.code, [])
    daily = Counter({day.date: day.fish for day in counted if day.basis != "filled"})
    for one in Handled.of(evidence.ledger).marked if site.role == Role.MARKING else ():
        daily.update({one.date: one.number} if one.site == site.code else {})
    beside = [daily[day] for day in (gap[0] - DAY, gap[-1] + DAY) if day in daily]
    if counted:
        return Stake(fish=len(gap) * sum(beside) / 2)
    works_daily = daily and len(daily) > MOST_DAYS * (max(daily) - min(daily)).days
    weekdays = {day.weekday() for day in daily}
    days_off = len(daily) > len(weekdays) and weekdays.isdisjoint(day.weekday() for day in gap)
    busy = works_daily and not days_off and len(beside) == 2 and min(beside) >= BUSY
    return Stake(marked=len(gap) * sum(beside) / 2 if busy else 0)


def check_dated_ahead(evidence: Evidence) -> Iterator[DraftFinding]:
    """A sheet that came before its own date, which has since come round."""
    season = evidence.season
    sent = season.standing_sheets().filter(source=Sheet.Source.UPLOAD, version=F("added_in"))
    early = {
        pk: received
        for pk, date, at in sent.values_list("pk", "date", "received_at")
        if (received := at.astimezone(season.zone).date()) < date <= evidence.accounts.today
    }
    rows = (row for form in ENTRY_FORMS for row in evidence.rows(form.name)) if early else ()
    for pk, its in grouped(rows, lambda row: row["sheet_id"] in early and row["sheet_id"]).items():
        yield finding_on(
            its,
            "future_date",
            f"A sheet {evidence.where(its[0])} came on {day_name(early[pk])}, before that date.",
            "Its day has come, so it counts. Correct the date if it was mistyped.",
            about=["came early"],
            fields=["date"],
        )


def _due(site: Site, reported: set[dt.date], today: dt.date) -> list[dt.date]:
    """The days on which a site owes a sheet: its set dates, or else the span of its sheets."""
    if site.role not in WORKS_DAILY and not (site.first_day and site.last_day):
        return []
    first = site.first_day or min(reported, default=None)
    last = min(site.last_day, today - DAY) if site.last_day else max(reported, default=None)
    return [first + n * DAY for n in range((last - first).days + 1)] if first and last else []


def _gap(site: Site, days: list[dt.date]) -> DraftFinding:
    when = day_name(days[0]) + (f" to {day_name(days[-1])}" if len(days) > 1 else "")
    counting = site.role == Role.COUNTING
    forms = (form.name for form in ENTRY_FORMS if site.role in form.usual_at)
    sheet = {"form": "count" if counting else next(forms), "dates": [str(day) for day in days]}
    label = f"Record that it did not {'count' if counting else 'fish'}"
    corrections = [Correction(label, None, sheet | {"fished": False})]
    if not counting:
        label = "Record that it fished, with no catch"
        corrections.append(Correction(label, None, sheet | {"fished": True}))
    return DraftFinding(
        kind="missing_day",
        site=site.code,
        date=days[0],
        about=[site.code, days[0], days[-1]],
        message=f"No sheet has come from {site} for {when}.",
        meanwhile="A day between two counted days is filled in, and shown as filled."
        if counting
        else "Any fish marked or examined then are missing from the estimate. It is not a zero.",
        corrections=corrections,
    )


def _missing_cwt_sheets(evidence: Evidence) -> Iterator[DraftFinding]:
    """Where a site keeps the coded wire tag form, one is due on every day with a catch."""
    sheets = evidence.season.standing_sheets().filter(form="cwt")
    sent = set(sheets.values_list("site__code", "date"))
    sent.update(map(site_day, evidence.rows("cwt")))
    keeping = {site for site, _ in sent}
    caught = {site_day(row) for row in evidence.fish if row["site"] in keeping}
    for site, day in sorted(caught - sent):
        yield DraftFinding(
            kind="missing_day",
            site=site,
            date=day,
            about=["cwt", site, day],
            message=f"{evidence.site_names[site]} caught fish on {day_name(day)}, "
            "but sent no coded wire tag sheet.",
            meanwhile="The estimate does not use that form, so it is unchanged.",
        )
