"""One field project for several species: a season that reads another stock's sheets."""

from collections.abc import Iterator

from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.models import Change, Season
from fieldforms.people.access import Actor, Right, stocks_for
from fieldforms.seasons.settings_document import Document
from fieldforms.sheets.services.log import tell

SETTING = "field_season"


def field_problems(season: Season, document: Document) -> Iterator[Problem]:
    """What stands in the way of the field season that these settings name."""
    if not (code := document["season"][SETTING]):
        return
    field = Season.objects.filter(stock__code=code, year=season.year).first()
    if field is None:
        cause = f"The stock {shown(code)} has no season {season.year}. Make or load that one first."
    elif field.pk == season.pk:
        cause = "Name another stock, or leave it empty."
    elif field.field_season:
        cause = f"{field} has no sheets of its own. Name {field.field_season}, whose it reads."
    elif reader := season.readers().first():
        cause = f"{reader} reads this season's sheets, so it must keep its own."
    elif document["sites"]:
        cause = "A season that reads another's sheets has no sites of its own. Remove them."
    else:
        return
    yield Problem(cause, SETTING)


def require_right_to_read(season: Season, code: str, actor: Actor) -> None:
    """Naming a stock gives sight of some of its rows, so that is for its biologist to do."""
    if code in ("", season.field_season):
        return
    if not stocks_for(actor.user, Right.MANAGE).filter(code=code).exists():
        cause = f"You are the biologist of no stock {shown(code)}. Its biologist must set this."
        raise Refused([Problem(cause, SETTING)])


def tell_field_seasons(year: int, *codes: str) -> None:
    """Those that gain or lose a reader account for its species' rows anew."""
    seasons = Season.objects.filter(stock__code__in=codes, year=year).order_by("pk")
    seasons.update(has_readers=True)
    tell(seasons, Change.Action.FIELD)
