"""When a season is finished, so that its estimate is of the whole year."""

import datetime as dt

from estimation.season.observations import Role
from fieldforms.models import Season


def last_day(season: Season) -> dt.date:
    """The day on which its last site for adults closes, or else the run year's last."""
    days = [site.last_day for site in season.field.sites.all() if site.role != Role.JUVENILE]
    year_end = season.calendar.last
    return max((day or year_end for day in days), default=year_end)


def finished_by(season: Season) -> str | None:
    """What has finished it, if anything has: `biologist`, `sites_closed` or `year_end`."""
    last = last_day(season)
    if season.ended or season.field.ended:
        return "biologist"
    if season.today() <= last:
        return None
    return "sites_closed" if last < season.calendar.last else "year_end"
