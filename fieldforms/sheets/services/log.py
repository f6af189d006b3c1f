"""The one way to write to a season: under its lock, logged, and with its data version raised."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.dispatch import Signal

from fieldforms.core.problems import Locked
from fieldforms.core.values import Context
from fieldforms.models import Change, Import, Season, Site
from fieldforms.sheets.validation import context_of

# Sent after the commit, with `season_id`. Nothing may depend on its arrival.
season_changed = Signal()
# The actions that change a season's own data. The rest are let through by its lock.
OF_ITS_OWN = (Change.Action.ADD, Change.Action.EDIT, Change.Action.SETTINGS)


class Log:
    def __init__(self, of: Season, author: User | None, reason: str) -> None:
        """It takes the season's lock. `of` tells which season, and may be out of date."""
        self.of, self.author, self.reason = of, author, reason
        row = Season.objects.select_for_update(no_key=True).filter(pk=of.pk)
        last, self.locked, of.has_readers = row.values_list(
            "data_version", "locked", "has_readers"
        ).get()
        self.version = last + 1
        self.imported: Import | None = None  # the import whose work this is
        self.changes: list[Change] = []
        self.timing_changed = False

    @cached_property
    def season(self) -> Season:
        """A fresh copy. An upload needs none, and it is a wide row to read."""
        fresh = Season.objects.get(pk=self.of.pk)
        fresh.stock = self.of.stock
        return fresh

    @cached_property
    def site_ids(self) -> dict[str, int]:
        return dict(Site.objects.filter(season=self.of.pk).values_list("code", "pk"))

    @property
    def context(self) -> Context:
        return context_of(self.of, list(self.site_ids))

    def record(self, action: Change.Action, **details: Any) -> None:
        if self.locked and action in OF_ITS_OWN:
            raise Locked(f"{self.of} is locked. Its biologist can unlock it in the settings.")
        self.timing_changed |= getattr(details.get("sheet"), "form", "") == "timing"
        details = {
            "author": self.author,
            "reason": self.reason,
            "imported": self.imported,
        } | details
        self.changes.append(Change(season=self.of, version=self.version, action=action, **details))


@contextmanager
def writing(season: Season, author: User | None, reason: str = "") -> Iterator[Log]:
    """A transaction on one season. `log.season` is its fresh copy.

    Writers to a season take turns, so its versions are in commit order and have no gaps.
    If nothing is recorded, the version stays.
    """
    with transaction.atomic():
        log = Log(season, author, reason)
        yield log
        if log.changes:
            Change.objects.bulk_create(log.changes, batch_size=1000)
            Season.objects.filter(pk=season.pk).update(data_version=log.version)
            season.data_version = vars(log).get("season", season).data_version = log.version
            transaction.on_commit(lambda: season_changed.send_robust(Season, season_id=season.pk))
            if season.has_readers and any(one.action in OF_ITS_OWN for one in log.changes):
                tell(season.readers(), Change.Action.FIELD)
            if log.timing_changed:
                others = season.stock.seasons.exclude(pk=season.pk).order_by("pk")
                tell(others, Change.Action.TIMING)


def tell(seasons: Iterable[Season], action: Change.Action) -> None:
    """Raises the data versions of seasons that read what another has just changed."""
    for season in seasons:
        with writing(season, None) as log:
            log.record(action)
