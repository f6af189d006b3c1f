"""The one reader that turns a season's used rows into the estimators' input."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F

from estimation.season.observations import Count, Effort, Role, SeasonData, Settings, Tally
from fieldforms.accounting.accounts import TALLIED, Accounts
from fieldforms.accounting.reader_postseason import read_postseason
from fieldforms.accounting.reasons import OTHER_SPECIES, OTHER_STOCK
from fieldforms.accounting.rows import Row
from fieldforms.core import species
from fieldforms.core.columns import NO
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import JUVENILE_FORMS
from fieldforms.models import Season
from fieldforms.sheets.records import effort_hours

# The class of a count that only shows that its day was watched.
NO_FISH_OF_OURS = "\0"


def rows_of(season: Season, form: Form, *names: str) -> Iterator[dict[str, Any]]:
    """For a page that needs one form: its rows of the stock's species, with these columns."""
    rows = form.counted(season).filter(species__in=species.belonging_to(season.stock.species))
    return iter(rows.order_by("pk").values("pk", "date", *names, site=F("sheet__site__code")))


def read_season(accounts: Accounts) -> SeasonData:
    """Call it in the `snapshot` in which the accounts were made."""
    season, used = accounts.season, accounts.used
    sheets = season.standing_sheets().exclude(form__in=JUVENILE_FORMS)
    dates = set(sheets.filter(date__lte=accounts.today).values_list("date", flat=True))
    dates |= {
        row["date"] for name in ("gillnet", "fishwheel", "cwt", "survey") for row in used(name)
    }
    return SeasonData(
        year=season.year,
        starts_on=season.calendar.first,
        size_class=season.managed_size_class,
        size_classes=list(accounts.sizes.least_mef),
        sites=accounts.sites,
        forecast=season.forecast_run,
        forecast_cv=season.forecast_cv,
        timing_is_index=accounts.stored.timing_is_index,
        fish=[one.fish for one in accounts.sightings],
        tallies=[_tally(row) for row in used("tally")],
        counts=list(_counts(accounts)),
        timing=[(row["date"], row["passage"]) for row in used("timing")]
        + accounts.stored.counted_timing,
        other_dates=sorted(dates),
        effort=[
            Effort(row["site"], row["date"], effort_hours(row) or 0, row["caught"] or 0)
            for row in used("gillnet") + used("fishwheel")
        ],
        settings=Settings(
            min_recaptures=season.min_recaptures,
            min_share=season.min_share,
            test_fishery_marks_inseason=season.test_fishery_marks_inseason,
            alpha=season.alpha,
        ),
        **read_postseason(season, accounts.sites, used("survey"), used("telemetry")),
    )


def _tally(row: Row) -> Tally:
    return Tally(
        site=row["site"],
        date=row["date"],
        size_class=row["class"],
        marked_on=row["marked_on"],
        **{name: row[name] or 0 for name in (*TALLIED, "harvested_se")},
    )


def _counts(accounts: Accounts) -> Iterator[Count]:
    """A count of another species shows that its day was watched, though its fish are left out."""
    yield from (count_of(row, row["class"] or NO_FISH_OF_OURS) for row in accounts.used("count"))
    others = [
        row for why in (OTHER_SPECIES, OTHER_STOCK) for row in accounts.left_out("count", why)
    ]
    last = min(accounts.today, accounts.season.calendar.last)
    others += [
        r for r in accounts.stored.watched if accounts.season.calendar.first <= r["date"] <= last
    ]
    for row in others:
        if accounts.role(row) is Role.COUNTING:
            yield count_of(row, NO_FISH_OF_OURS)


def count_of(row: Row, size_class: str) -> Count:
    back = row["downstream"]
    return Count(
        site=row["site"],
        date=row["date"],
        size_class=size_class,
        fish=(row["count"] or 0) - back if back else row["count"],
        observed=row["observed"] != NO,
        minutes=row["minutes_counted"],
        time=row["time"],
        group=f"{row.get('species')} {row.get('adipose_clipped')}",
        se=row["se"],
    )
