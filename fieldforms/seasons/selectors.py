"""The rows that a season reads, wherever they are kept."""

from django.db.models import QuerySet

from fieldforms.core import species
from fieldforms.forms.base import Form
from fieldforms.models import Season
from fieldforms.seasons.timing import StockTiming


def rows_read_by(season: Season, form: Form) -> QuerySet:
    """Rows that are not void: its own, its species' in a field season, or its stock's timing."""
    if form.is_timing:
        return StockTiming(season).rows()
    rows = form.rows(season.field)
    ours = species.belonging_to(season.stock.species)
    return rows.filter(species__in=ours) if season.field_season else rows
