"""A season's goal and treaty, to and from its settings."""

from collections.abc import Iterable

from estimation.harvest.allowance import Goal, Treaty
from estimation.season.observations import Role
from fieldforms.models import Season, Site
from fieldforms.seasons.settings_document import Document

USUAL_PARTY = {Role.MARINE_FISHERY: 0, Role.INRIVER_FISHERY: -1}


def goal_of(season: Season) -> Goal:
    return Goal(season.goal_lower, season.goal_point, season.goal_upper)


def treaty_of(settings: Document) -> Treaty:
    return Treaty(
        base_catches={one["name"]: one["base_catch"] for one in settings["parties"]},
        test_catch=settings["season"]["test_catch"] or 0,
        shares=[(one["allowable_catch"], one["share"]) for one in settings["catch_shares"]],
    )


def treaty_settings(treaty: Treaty) -> Document:
    return {
        "season": {"test_catch": treaty.test_catch},
        "parties": [{"name": n, "base_catch": base} for n, base in treaty.base_catches.items()],
        "catch_shares": [{"allowable_catch": catch, "share": n} for catch, n in treaty.shares],
    }


def sites_by_party(treaty: Treaty, sites: Iterable[Site]) -> dict[str, list[str]]:
    """Each party's fisheries. With no party, they are all under the empty name."""
    names = list(treaty.base_catches) or [""]
    fisheries: dict[str, list[str]] = {name: [] for name in names}
    for site in sites:
        if site.party in treaty.base_catches:
            fisheries[site.party].append(site.code)
        elif site.role in USUAL_PARTY:
            fisheries[names[USUAL_PARTY[Role(site.role)]]].append(site.code)
    return fisheries
