"""A stock's run timing, as one of its seasons reads it.

Its years are on the timing sheets of any of the stock's seasons, and come by themselves from the
seasons that have finished. Each run year is taken whole from one place:

1. the season's own sheets, or those of another that a person has stored or changed since;
2. else the sheets that any season stored last;
3. else the finished season of that year.

A real season takes nothing from a simulated one.
"""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Count, Max, Min, Q, QuerySet

from fieldforms.forms.timing import TimingRow
from fieldforms.models import Change, Season, Sheet
from fieldforms.seasons.models.timing import FinishedRun

BY_A_PERSON = (Sheet.Source.UPLOAD, Sheet.Source.IMPORT)
Days = list[tuple[dt.date, float]]


@dataclass(frozen=True)
class CountedYear:
    """A run year that a finished season gave."""

    year: int
    season: Season
    days: Days


class StockTiming:
    def __init__(self, season: Season) -> None:
        self.season, self.calendar = season, season.calendar
        others = season.stock.seasons.exclude(pk=season.pk)
        self.others = {one.pk: one for one in others if season.simulated or not one.simulated}
        self.standing = TimingRow.objects.filter(voided=False, sheet__voided=False)

    @cached_property
    def borrowed(self) -> dict[int, Season]:
        """The earlier run years that are on another season's sheets, with that season."""
        if not self.others:
            return {}
        seasons = [self.season.pk, *self.others]
        rows = self.standing.filter(sheet__season__in=seasons).order_by()
        spans = {
            pk: span for pk, *span in rows.values_list("sheet").annotate(Min("date"), Max("date"))
        }
        written = Change.objects.filter(sheet__in=spans).exclude(after__has_key="reviewed")
        by_sheet = written.order_by().values_list("sheet", "sheet__season", "sheet__source")
        ranks = defaultdict(list)
        for sheet, holder, source, last, changes in by_sheet.annotate(Max("pk"), Count("pk")):
            stands = holder == self.season.pk or source in BY_A_PERSON or changes > 1
            first, final = map(self.calendar.year_of, spans[sheet])
            for year in range(first, min(final + 1, self.season.year)):
                ranks[year].append((stands, last, holder))
        holders = {year: max(its)[-1] for year, its in ranks.items()}
        return {year: self.others[pk] for year, pk in holders.items() if pk in self.others}

    def rows(self) -> QuerySet:
        """The rows of the years that are on sheets."""
        own, borrowed = Q(sheet__season=self.season), Q(pk=None)
        for year, holder in self.borrowed.items():
            within = self.within(year)
            own, borrowed = own & ~within, borrowed | (within & Q(sheet__season=holder))
        return self.standing.filter(own | borrowed if self.borrowed else own)

    def within(self, year: int) -> Q:
        return Q(date__gte=self.calendar.start_of(year), date__lt=self.calendar.start_of(year + 1))

    @cached_property
    def finished(self) -> list[FinishedRun]:
        """Of the earlier seasons, whether or not they give days."""
        earlier = [pk for pk, one in self.others.items() if one.year < self.season.year]
        runs = FinishedRun.objects.filter(season__in=earlier).select_related("season")
        return list(runs.order_by("season__year"))

    @cached_property
    def counted(self) -> list[CountedYear]:
        """The years that finished seasons give, and that are on no sheet."""
        if not self.finished:
            return []
        dates = self.rows().order_by().values_list("date", flat=True).distinct()
        taken = set(map(self.calendar.year_of, dates))
        years = []
        for run in self.finished:
            days = [(dt.date.fromisoformat(day), fish) for day, fish in run.days]
            year = run.season.year
            if (
                days := [d for d in days if self.calendar.year_of(d[0]) == year]
            ) and year not in taken:
                years.append(CountedYear(year, run.season, days))
        return years

    @property
    def is_index(self) -> bool:
        """Whether any year is in other units than this season's fish."""
        holders = [self.season, *self.borrowed.values()]
        classes = {one.season.managed_size_class for one in self.counted}
        return any(one.timing_is_index for one in holders) or bool(
            classes - {self.season.managed_size_class}
        )
