"""Writing a stock's history. Each of its seasons reads it, so each one's version is raised."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from fieldforms.files.history import COLUMNS, key_of
from fieldforms.models import Change, PastFigure, Stock
from fieldforms.sheets.services.log import writing
from fieldforms.sheets.validation import Values


@dataclass(frozen=True)
class Difference:
    new: list[Values]
    changed: list[tuple[Values, Values]]  # as stored, and as given
    same: int


def history_of(stock: Stock) -> list[Values]:
    return list(stock.past_figures.filter(replaced=False).values("pk", *COLUMNS))


def compare(stored: Sequence[Values], figures: Sequence[Values]) -> Difference:
    """The same number from another source is no change."""
    by_key = {key_of(one): one for one in stored}
    known = [(by_key[key_of(one)], one) for one in figures if key_of(one) in by_key]
    changed = [
        (old, one)
        for old, one in known
        if old["value"] != one["value"] or one["se"] not in (None, old["se"])
    ]
    new = [one for one in figures if key_of(one) not in by_key]
    return Difference(new, changed, len(known) - len(changed))


def store_history(
    stock: Stock,
    figures: Sequence[Values],
    author: User | None,
    reason: str,
    *,
    only_new: bool = False,
    remove: Collection[int] = (),
) -> Difference:
    """A figure replaces the stored one of its year, quantity and part.

    With `only_new` it is stored only if there never was one, so no correction is undone.
    """
    with transaction.atomic(), ExitStack() as stack:
        logs = [
            stack.enter_context(writing(season, author, reason))
            for season in stock.seasons.order_by("pk")
        ]
        stored = history_of(stock)
        if only_new:
            ever = {key_of(one) for one in stock.past_figures.values(*COLUMNS)}
            figures = [one for one in figures if key_of(one) not in ever]
        difference = compare([one for one in stored if one["pk"] not in remove], figures)
        gone = [old["pk"] for old, _ in difference.changed]
        gone += [one["pk"] for one in stored if one["pk"] in remove]
        added = [*difference.new, *(one for _, one in difference.changed)]
        stock.past_figures.filter(pk__in=gone).update(replaced=True)
        made = PastFigure.objects.bulk_create(
            PastFigure(stock=stock, author=author, **{name: one[name] for name in COLUMNS})
            for one in added
        )
        for log in logs if gone or added else ():
            after = {"figures": [one.pk for one in made]}
            log.record(Change.Action.HISTORY, before={"figures": gone}, after=after)
    return difference
