"""The part of a season's reading that only the postseason analysis uses."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.utils.text import slugify

from estimation.season.observations import (
    SPAWNING,
    Detection,
    Release,
    Role,
    Site,
    Survey,
    Tracking,
)
from estimation.season.past import Factor, PastYear, Record
from fieldforms.accounting.fish_rows import is_detection, transmitter_of
from fieldforms.models import Season
from fieldforms.seasons.choices import choices_by_class
from fieldforms.seasons.models.history import ESCAPEMENT, PEAK_COUNT
from fieldforms.seasons.past import record_of
from fieldforms.seasons.services.history import history_of

Rows = Iterable[dict[str, Any]]


def read_postseason(
    season: Season, sites: Mapping[str, Site], surveys: Rows, telemetry: Rows
) -> dict[str, Any]:
    """Those fields of `SeasonData`."""
    stream = stream_finder(sites)
    return {
        "choices": choices_by_class(season.choices.values(), sites),
        "surveys": [
            Survey(
                stream=row["site"],
                date=row["date"],
                count=row["count"],
                reach=row["reach"],
                trip=str(row["sheet_id"]),
                rating=row["rating"],
                live=row["live"],
                dead=row["dead"],
            )
            for row in surveys
        ],
        "history": _history(season, stream),
        # Real years' errors say nothing of simulated data.
        "record": Record() if season.simulated else record_of(history_of(season.stock)),
        "factors": [
            Factor(
                name=one.name,
                streams=tuple(
                    dict.fromkeys(stream(s) for s in one.streams.split(",") if s.strip())
                ),
                years=_years(one.years),
                given=one.factor,
                given_se=one.se or 0.0,
            )
            for one in season.expansion_factors.all()
        ],
        "selectivities": {
            (one.gear.lower(), one.sex, one.age): one.selectivity
            for one in season.gear_selectivities.all()
        },
        "tracking": _tracking(season, sites, telemetry),
    }


def stream_finder(sites: Mapping[str, Site]) -> Callable[[str], str]:
    """Gives a stream's site code, by that or by the site's name; else its name made plain."""

    def plain(name: str) -> str:
        return slugify(name.replace("_", " "), allow_unicode=True)

    codes = {plain(name): site.code for site in sites.values() for name in (str(site), site.code)}
    return lambda name: codes.get(plain(name), plain(name))


def _history(season: Season, stream: Callable[[str], str]) -> dict[int, PastYear]:
    years: dict[int, dict[str, Any]] = defaultdict(lambda: {"counts": {}})
    figures = season.stock.past_figures.filter(
        replaced=False, quantity__in=[ESCAPEMENT, PEAK_COUNT]
    )
    for year, quantity, part, value, se in figures.values_list(
        "year", "quantity", "part", "value", "se"
    ):
        if quantity == PEAK_COUNT:
            years[year]["counts"][stream(part)] = value
        elif not part:
            years[year] |= {"escapement": value, "se": se}
    return {year: PastYear(**figures) for year, figures in years.items()}


def _years(text: str) -> frozenset[int] | None:
    spans = [sorted(map(int, re.findall("[0-9]{4}", span))) for span in text.split(",") if span]
    return frozenset(year for span in spans for year in range(span[0], span[-1] + 1)) or None


def _tracking(season: Season, sites: Mapping[str, Site], rows: Rows) -> Tracking:
    """A row with a place or a signal is a detection. A site is a place, and a spawning one if it
    is spawning grounds."""
    stream = stream_finder(sites)
    names = {site.code: str(site) for site in sites.values()}
    places = {str(s): SPAWNING for s in sites.values() if s.role is Role.SPAWNING_GROUNDS}

    def place(name: str) -> str:
        return names.setdefault(stream(name), name) if name else ""

    places |= {place(one.name): one.kind for one in season.telemetry_places.all()}
    releases, detections = [], []
    for row in rows:
        transmitter = transmitter_of(row)
        if is_detection(row):
            detections.append(
                Detection(
                    transmitter=transmitter,
                    at=dt.datetime.combine(row["date"], row["time"] or dt.time(12)),
                    place=place(row["place"] or row["site"]),
                    active={"active": True, "inactive": False}.get(row["signal"]),
                )
            )
        else:
            releases.append(
                Release(
                    transmitter=transmitter,
                    date=row["date"],
                    tag=row["tag"],
                    fate=row["fate"],
                    location=place(row["location"]),
                )
            )
    return Tracking(
        releases=releases,
        detections=detections,
        places=places,
        periods=list(season.telemetry_periods.values_list("last_day", "weight")),
    )
