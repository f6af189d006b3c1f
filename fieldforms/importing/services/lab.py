"""Joins a lab's results to fish: ages by site, card and position, tag codes by head number."""

from collections import defaultdict
from collections.abc import Hashable

from django.db.models import F

from estimation.core.tags import tag_key
from fieldforms.core.values import as_text
from fieldforms.forms.catalogue import HEAD_FORMS
from fieldforms.importing.job import Job
from fieldforms.importing.reading import ReadRow
from fieldforms.importing.services.plans import Edit, Plan
from fieldforms.models import Season
from fieldforms.sheets.validation import Values


def plan_lab(season: Season, job: Job, rows: list[ReadRow]) -> Plan:
    joins_by = job.target.joins_by
    gives = [name for name in job.target.columns if name not in ("site", "date", *joins_by)]

    def key(values: Values) -> Hashable:
        """Drops leading zeros, as a lab's spreadsheet does. `_fish_for` tells such cards apart."""
        return tuple(tag_key(as_text(values.get(name))).lstrip("0") for name in joins_by)

    stored: dict[Hashable, list[Values]] = defaultdict(list)
    for form in HEAD_FORMS:
        if set(joins_by) <= form.columns.keys():
            found = form.rows(season).exclude(**{joins_by[0]: ""})
            names = [*joins_by, *gives, *({"age_notation"} & form.columns.keys())]
            for fish in found.values("pk", "date", *names, site=F("sheet__site__code")):
                stored[key(fish)].append(fish | {"form": form})

    plan = Plan()
    given: dict[int, Values] = {}
    for row in rows:
        values = row.values
        result = {name: values[name] for name in gives if name in values}
        found_fish, why = _fish_for(values, stored.get(key(values), []), joins_by[0])
        if not any(result.values()) or values.get("as_written"):
            why = "has no result that can be read"
        elif found_fish and given.setdefault(id(found_fish[0]), result) != result:
            why = "has another result on an earlier row"
        if why:
            named = ", ".join(
                f"{job.target.columns[n].label} {as_text(values.get(n)) or '(none)'}"
                for n in joins_by
            )
            plan.unmatched.append(f"{row.place.capitalize()}: {named} {why}.")
            continue
        result |= {"age_notation": ""} if "age" in result else {}
        edits = []
        for fish in found_fish:
            if changes := {n: (fish[n], value) for n, value in result.items() if fish[n] != value}:
                edits.append(Edit(fish["form"], fish["pk"], row.place, changes))
        plan.edits += edits
        plan.same += not edits
    return plan


def _fish_for(values: Values, alike: list[Values], number: str) -> tuple[list[Values], str]:
    """A head is on its fish's form and on the coded wire tag form, and both get the result."""
    if values.get("site"):
        alike = [fish for fish in alike if fish["site"] == values["site"]]
    for name in (number, "date"):
        alike = [fish for fish in alike if fish[name] == values.get(name)] or alike
    if not alike:
        return [], "matches no fish" + (f" at {values['site']}" if values.get("site") else "")
    heads = sum(fish["form"].name == "cwt" for fish in alike)
    if (most := max(heads, len(alike) - heads)) > 1:
        return [], f"matches {most} fish: give the site or the date, or correct the repeat"
    return alike, ""
