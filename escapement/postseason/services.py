"""A biologist's choices, and adopting the final estimate."""

from collections.abc import Iterator, Mapping

from django.db import transaction

from escapement.inseason.selectors import seasons_to_compute
from escapement.postseason.models import Adoption, Analysis
from fieldforms.core.problems import Refused, Stale
from fieldforms.files.history import COLUMNS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.seasons.models.history import (
    ESCAPEMENT,
    EXPANDED,
    FORECAST,
    PEAK_COUNT,
    PROJECTION,
    TERMINAL_RUN,
)
from fieldforms.seasons.services.history import history_of, store_history
from fieldforms.seasons.services.setup import change_settings
from fieldforms.seasons.settings_document import read_settings
from fieldforms.sheets.services.corrections import clean_reason
from fieldforms.sheets.validation import Values

ADOPTED = "Adopted postseason estimate"


def choose(
    season: Season,
    size_class: str,
    values: Mapping[str, str],
    reason: object,
    version: int,
    actor: Actor,
) -> None:
    """Sets each topic of `values`. An empty one goes back to the tests."""
    why = clean_reason(reason)
    stored = read_settings(season)["choices"]
    now = {one["topic"]: one["value"] for one in stored if one["size_class"] == size_class}
    changed = {topic: value for topic, value in values.items() if value != now.get(topic, "")}
    if not changed:
        raise Refused("Nothing was changed.")
    rows = [one for one in stored if one["size_class"] != size_class or one["topic"] not in changed]
    rows += [
        {"size_class": size_class, "topic": topic, "value": value, "reason": why}
        for topic, value in changed.items()
        if value
    ]
    change_settings(season, {"choices": rows}, version, actor, why)


def use_conversion(
    season: Season, kind: str, line: Mapping[str, float], version: int, actor: Actor
) -> None:
    rows = [
        one for one in read_settings(season)["length_conversions"] if one["length_type"] != kind
    ]
    rows.append(
        {
            "length_type": kind,
            "intercept": f"{line['intercept']:.2f}",
            "slope": f"{line['slope']:.5f}",
        }
    )
    change_settings(
        season, {"length_conversions": rows}, version, actor, "Fitted to this season's fish"
    )


def end_season(season: Season, version: int, actor: Actor) -> None:
    change_settings(season, {"season": {"ended": True}}, version, actor, "The season has ended")


def adopt(season: Season, data_version: int, reason: object, actor: Actor) -> Adoption:
    """Makes final the analysis that was seen at `data_version`, and adds it to the history."""
    actor.rights.require(Right.MANAGE)
    why = clean_reason(reason)
    with transaction.atomic():
        seasons = season.stock.seasons.select_for_update(no_key=True).order_by("pk")
        present = {one.pk: one.data_version for one in seasons}[season.pk]
        stored = Analysis.objects.filter(result__season=season).order_by("result").last()
        waiting = seasons_to_compute().filter(pk=season.pk).exists()
        if stored is None or waiting or data_version != present:
            raise Stale(
                "The data have changed since this page was shown. Look at the new result first."
            )
        if failure := season.failures.first():
            raise Refused(f"{failure} An estimate is not adopted with a part missing.")
        final = stored.result.document["final"]
        if not final["escapement"]:
            raise Refused("There is no escapement to adopt.")
        if not final["finished"]:
            raise Refused(
                "The season has not ended, so its estimate is only to date. Say that it has ended "
                "first, or give each site its last day."
            )
        adoption = Adoption.objects.create(
            season=season,
            number=season.adoptions.count() + 1,
            result=stored.result,
            final=final,
            analysis=stored.document,
            author=actor.user,
            reason=why,
        )
        earlier = [
            one["pk"]
            for one in history_of(season.stock)
            if one["year"] == season.year and one["source"].startswith(ADOPTED)
        ]
        store_history(season.stock, _figures(adoption), actor.user, why, remove=earlier)
    return adoption


def _figures(adoption: Adoption) -> list[Values]:
    """An expanded count is no direct estimate, and so never enters a later expansion factor."""
    season, escapement = adoption.season, adoption.final["escapement"]
    common = {name: column.default for name, column in COLUMNS.items()}
    common |= {"year": season.year, "source": f"{ADOPTED}{', simulated data' * season.simulated}"}
    quantity = EXPANDED if adoption.final["basis"] == "survey" else ESCAPEMENT
    return [
        common | {"quantity": quantity, "value": escapement["estimate"], "se": escapement["se"]},
        *(
            common | {"quantity": PEAK_COUNT, "part": stream, "value": count}
            for stream, count in adoption.analysis["peak_counts"].items()
        ),
        *(common | figure for figure in adoption.analysis["by_age"]),
        *(common | figure for figure in _record(adoption) if not season.simulated),
    ]


def _record(adoption: Adoption) -> Iterator[Values]:
    """What later seasons' projections learn from: the run, and what had been said of it."""
    if not (run := adoption.final["terminal_run"]):
        return
    yield {"quantity": TERMINAL_RUN, "value": run["estimate"], "se": run["se"]}
    if forecast := adoption.result.settings["season"]["forecast_run"]:
        yield {"quantity": FORECAST, "value": forecast}
    for week in adoption.result.document["weeks"]:
        projected = week["standard"]["terminal_run"]
        if projected and week["counted"] is None and 0.2 <= week["share_past"] <= 0.9:
            part = str(week["stat_week"])
            yield {"quantity": PROJECTION, "part": part, "value": projected["estimate"]}
