"""Making stocks and seasons, and changing their settings."""

from collections.abc import Iterator, Mapping
from typing import Any

from estimation.core.calendar import Calendar
from estimation.core.quantities import plural
from fieldforms.core import species
from fieldforms.core.columns import columns_of
from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.core.values import Context
from fieldforms.forms.catalogue import ENTRY_FORMS, FORMS
from fieldforms.models import Change, Season, Site, Stock
from fieldforms.seasons.models.tables import TABLES
from fieldforms.seasons.services.field import field_problems, tell_field_seasons
from fieldforms.seasons.settings_document import Document, read_settings
from fieldforms.sheets.services.log import Log
from fieldforms.sheets.validation import Cleaner, Values


def clean_identity(written: Mapping[str, Any]) -> tuple[Values, int]:
    """A stock's code, name and species, and a season's year."""
    problems: list[Problem] = []
    columns = columns_of(Stock) | {"year": columns_of(Season)["year"]}
    values = Cleaner(columns, Context(), problems).clean(written)
    if problems:
        raise Refused(problems)
    named = values["species"].lower()
    values["species"] = species.ALIASES.get(named, named)
    year = values.pop("year")
    return values, year


def apply_settings(log: Log, document: Document) -> None:
    """Replaces a season's settings with checked ones. What stored rows rest on cannot go."""
    season = log.season
    before = read_settings(season)
    if problems := [*field_problems(season, document), *_still_needed(season, document)]:
        raise Refused(problems)

    for name, value in document["season"].items():
        setattr(season, name, value)
    vars(season).pop("_field_season", None)
    season.save(update_fields=list(document["season"]))
    season.sites.exclude(code__in=[site["code"] for site in document["sites"]]).delete()
    sites = {
        site["code"]: Site.objects.update_or_create(site, season=season, code=site["code"])[0]
        for site in document["sites"]
    }
    log.site_ids = {code: site.pk for code, site in sites.items()}
    for table in TABLES:
        if table.model is not Site:
            rows = getattr(season, table.name)
            rows.all().delete()
            for values in document[table.name]:
                rows.create(
                    **values | ({"site": sites[values["site"]]} if "site" in values else {})
                )

    after = read_settings(season)
    if after != before:
        log.record(Change.Action.SETTINGS, before=before, after=after)
    was, now = before["season"], after["season"]
    if was["field_season"] != now["field_season"]:
        tell_field_seasons(season.year, was["field_season"], now["field_season"])
    log.timing_changed |= any(was[name] != now[name] for name in ("timing_is_index", "simulated"))
    if any(after[name] != before[name] for name in ("size_classes", "length_conversions")):
        for form in FORMS.values():  # their records give the size class
            if "size_class" in form.columns:
                form.rows(season).update(changed_in=log.version)


def _stranded(season: Season, calendar: Calendar) -> Iterator[Problem]:
    """A season's dates cannot move off its rows, nor renumber weeks that have been proposed."""
    if calendar.first == season.calendar.first:
        return
    for form in ENTRY_FORMS:
        outside = form.counted(season).exclude(date__range=(calendar.first, calendar.last))
        if dates := sorted(outside.values_list("date", flat=True)):
            message = (
                f"“{form.title}” has {plural(len(dates), 'row')} dated outside {calendar}, the "
                f"first on {dates[0]}. Correct or void them first."
            )
            yield Problem(message, "starts_on")
    if calendar.first.year != season.calendar.first.year and season.proposals.exists():
        message = f"Weeks have been proposed, so it must start in {season.calendar.first.year}."
        yield Problem(message, "starts_on")


def _still_needed(season: Season, document: Document) -> Iterator[Problem]:
    inherited = season.field.starts_on if season.field_season else None
    yield from _stranded(
        season, Calendar(season.year, document["season"]["starts_on"] or inherited)
    )
    codes = [site["code"] for site in document["sites"]]
    for site in season.sites.exclude(code__in=codes).filter(sheets__isnull=False).distinct():
        message = f"The site {shown(site.code)} has sheets, so its code must stay."
        yield Problem(message, "code", place="sites")
    kept = [size["name"] for size in document["size_classes"]]
    for size in season.size_classes.exclude(name__in=kept):
        if any(
            form.every_row(season).filter(size_class=size.name).exists()
            for form in FORMS.values()
            if "size_class" in form.columns
        ):
            message = f"Stored rows name the size class {shown(size.name)}, so it must stay."
            yield Problem(message, "name", place="size_classes")
