"""Finding one fish, and putting its sightings together."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Replace, Upper

from estimation.core.ages import Age, read_age
from estimation.core.tags import near_misses, tag_key
from fieldforms.forms.base import Form
from fieldforms.forms.catalogue import FISH_FORMS, FORMS
from fieldforms.models import Season

SEARCHED = (*FISH_FORMS, FORMS["tag_return"], FORMS["cwt"])
TAGS = ("tag_applied", "tag_found")
MOST_FOUND = 200
MOST_RETAGS = 5


@dataclass(frozen=True)
class Event:
    form: Form
    row: Any
    what: str
    days_out: int | None = None


@dataclass(frozen=True)
class Life:
    events: list[Event]
    age: Age | None
    brood_year: int | None

    @property
    def name(self) -> str:
        """By its tag, else by its head number."""
        for column, word in (("tag_applied", "Tag"), ("tag_found", "Tag"), ("head_number", "Head")):
            for event in self.events:
                if number := getattr(event.row, column, ""):
                    return f"{word} {number}"
        return ""


def search(season: Season, text: str) -> list[Event]:
    """Rows with this tag, head number or scale card."""
    key = tag_key(text)
    found = _matching(season, {name: {key} for name in (*TAGS, "head_number", "scale_card")})
    return [Event(form, row, _what(form, row)) for form, row in found]


def similar_tags(season: Season, text: str) -> list[str]:
    applied = (
        FORMS["asl"].rows(season).exclude(tag_applied="").values_list("tag_applied", flat=True)
    )
    by_key = {tag_key(tag): tag for tag in applied}
    return sorted(by_key[key] for key in near_misses(text, by_key))


def life_of(season: Season, form: Form, row: Any) -> Life:
    """Every row that shares a tag or a head number with this one, through any retagging."""
    found = [(form, row)]
    for _ in range(MOST_RETAGS):
        tags = _keys(found, *TAGS)
        linked = _matching(
            season, dict.fromkeys(TAGS, tags) | {"head_number": _keys(found, "head_number")}
        )
        linked += [] if (form, row) in linked else [(form, row)]
        if len(linked) == len(found):
            break
        found = linked
    found.sort(
        key=lambda pair: (
            pair[1].date,
            bool(getattr(pair[1], "tag_found", "")),
            pair[0].name == "cwt",
        )
    )
    marking = next((one for _, one in found if getattr(one, "tag_applied", "")), None)
    events = [
        Event(
            f,
            one,
            _what(f, one),
            (one.date - marking.date).days if marking and one is not marking else None,
        )
        for f, one in found
    ]
    ages = (read_age(one.age, one.age_notation) for f, one in found if "age" in f.columns)
    age = next(filter(None, ages), None)
    return Life(events, age, age.brood_year(season.year) if age else None)


def _keys(found: list[tuple[Form, Any]], *names: str) -> set[str]:
    """The numbers on these rows. A word such as "lost" links nothing."""
    keys = {tag_key(getattr(row, name, "")) for _, row in found for name in names}
    return {key for key in keys if any(map(str.isdigit, key))}


def _matching(season: Season, wanted: dict[str, set[str]]) -> list[tuple[Form, Any]]:
    found = []
    for form in SEARCHED:
        rows: QuerySet = form.rows(season).select_related("sheet__site").order_by("date", "pk")
        either = Q(pk__in=[])
        for name in wanted.keys() & form.columns.keys():
            key = Replace(Replace(Upper(name), Value(" ")), Value("-"))
            rows = rows.alias(**{f"{name}_key": key})
            either |= Q(**{f"{name}_key__in": wanted[name] - {""}})
        found += [(form, row) for row in rows.filter(either)[:MOST_FOUND]]
    return found


def _what(form: Form, row: Any) -> str:
    if form.name in ("cwt", "tag_return"):
        return "Head sent to the lab" if form.name == "cwt" else "Tag handed in"
    applied = getattr(row, "tag_applied", "")
    if row.tag_found or "yes" in (row.punch_found, row.axillary_clip_found):
        return "Retagged" if applied else "Recaptured"
    return "Marked" if applied else "Sampled"
