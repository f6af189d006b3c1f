"""A finished season joins its stock's run timing."""

from django.db import transaction

from fieldforms.models import Change, Season
from fieldforms.seasons.models.timing import FinishedRun
from fieldforms.seasons.timing import Days
from fieldforms.sheets.services.log import tell


@transaction.atomic
def store_finished_run(season: Season, days: Days | None, left_out: str = "") -> None:
    """`days` is None while the season is not finished. Later seasons follow any change."""
    stored = FinishedRun.objects.filter(season=season)
    before = stored.values_list("days", "left_out").first()
    written = [[day.isoformat(), round(fish, 3)] for day, fish in days or ()]
    if before == (None if days is None else (written, left_out)):
        return
    stored.delete()
    if days is not None:
        FinishedRun.objects.create(season=season, days=written, left_out=left_out)
    if written != (before[0] if before else []):
        later = season.stock.seasons.filter(year__gt=season.year).order_by("pk")
        tell(later, Change.Action.TIMING)
