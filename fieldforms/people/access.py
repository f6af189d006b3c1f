"""Who may do what. A role holds only for its own stock; an administrator has every role."""

from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from fieldforms.core.problems import shown, unknown_name
from fieldforms.models import Membership, Season, Sheet, Stock
from fieldforms.people.models import BIOLOGIST, CREW, MANAGER, ROLES


class Right(Enum):
    READ = ROLES
    ENTER = (CREW, BIOLOGIST)
    MANAGE = (BIOLOGIST,)
    PROPOSE = (BIOLOGIST, MANAGER)
    AGREE = (MANAGER,)


@dataclass(frozen=True)
class Rights:
    """One person's rights on one stock."""

    roles: frozenset[str]

    def has(self, right: Right) -> bool:
        return not self.roles.isdisjoint(right.value)

    @property
    def enter(self) -> bool:
        return self.has(Right.ENTER)

    @property
    def manage(self) -> bool:
        return self.has(Right.MANAGE)

    @property
    def propose(self) -> bool:
        return self.has(Right.PROPOSE)

    def require(self, right: Right) -> None:
        if not self.roles:
            raise PermissionDenied("You have no role for this stock. Ask its biologist for one.")
        if not self.has(right):
            raise PermissionDenied(f"This needs the role of {' or '.join(right.value)}.")


@dataclass(frozen=True)
class Actor:
    """A person at work on one stock."""

    user: User
    rights: Rights

    def may_correct(self, sheet: Sheet) -> bool:
        """A biologist corrects any sheet, and a crew member their own until it is reviewed."""
        own = self.rights.enter and sheet.author_id == self.user.pk
        return self.rights.manage or (own and not sheet.reviewed)

    def require_to_correct(self, sheet: Sheet) -> None:
        if not self.may_correct(sheet):
            raise PermissionDenied(
                "Only a biologist can correct a sheet that is reviewed, or is someone else's."
            )

    def require_to_send(self, payload: object) -> None:
        timing = isinstance(payload, dict) and payload.get("form") == "timing"
        self.rights.require(Right.MANAGE if timing else Right.ENTER)


def rights_on(user: Any, stock: Stock) -> Rights:
    if user.is_superuser:
        return Rights(frozenset(ROLES))
    roles = Membership.objects.filter(user=user, stock=stock).values_list("role", flat=True)
    return Rights(frozenset(roles))


def stocks_for(user: Any, right: Right = Right.READ) -> QuerySet[Stock]:
    if user.is_superuser:
        return Stock.objects.all()
    memberships = Membership.objects.filter(user=user, role__in=right.value)
    return Stock.objects.filter(pk__in=memberships.values("stock"))


def may_set_up(user: Any) -> bool:
    """Administrators and biologists can add a stock."""
    return user.is_superuser or stocks_for(user, Right.MANAGE).exists()


def find_stock(code: str) -> Stock:
    stocks = {stock.code: stock for stock in Stock.objects.all()}
    if code not in stocks:
        raise Http404(unknown_name(code, stocks, "a stock"))
    return stocks[code]


def find_season(stock: str, year: int, *, whole: bool = True) -> Season:
    """Raises `Http404`, with words fit for a person."""
    if stock.isascii() and stock.isprintable() and 0 < year < 10_000:
        with suppress(Season.DoesNotExist):
            seasons = Season.objects.select_related("stock")
            return (
                seasons if whole else seasons.only("year", "starts_on", "field_season", "stock")
            ).get(stock__code=stock, year=year)
    raise Http404(f"There is no season {year} for the stock {shown(stock)}.")


def open_season(
    user: Any, stock: str, year: int, right: Right, *, whole: bool = True
) -> tuple[Season, Rights]:
    season = find_season(stock, year, whole=whole)
    rights = rights_on(user, season.stock)
    rights.require(right)
    return season, rights
