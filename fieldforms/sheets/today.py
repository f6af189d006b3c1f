"""A crew's day: which forms have come in, and the samples so far."""

from collections import Counter, defaultdict
from typing import Any

from django.db.models import Count, Q

from fieldforms.forms.catalogue import ENTRY_FORMS, FISH_FORMS
from fieldforms.models import Season
from fieldforms.sheets.selectors import of_author, open_findings


def todays_work(season: Season, user: Any) -> dict[str, Any]:
    """For a past season, "today" is its last day with a sheet."""
    sheets = season.standing_sheets()
    day = season.today()
    if day not in season.calendar:
        day = max(sheets.values_list("date", flat=True).distinct(), default=day)
    sent = Counter(sheets.filter(date=day).values_list("site", "form"))
    own = set(sheets.filter(author=user).values_list("site", flat=True))
    samples = _samples(season)
    sites: list[dict[str, Any]] = [
        {
            "site": site,
            "forms": [(f, sent[site.pk, f.name]) for f in ENTRY_FORMS if site.role in f.usual_at],
            "samples": dict(samples[site.pk]),
        }
        for site in season.sites.all()
    ]
    return {
        "day": day,
        "is_today": day == season.today(),
        "own_sites": [one for one in sites if one["site"].pk in own],
        "other_sites": [one for one in sites if one["site"].pk not in own],
        "sampled": [one for one in sites if one["samples"]],
        "findings": open_findings(season).filter(of_author(season, user)).count(),
    }


def _samples(season: Season) -> dict[int, Counter[str]]:
    marked = ~Q(tag_found="") | Q(punch_found="yes") | Q(axillary_clip_found="yes")
    totals: dict[int, Counter[str]] = defaultdict(Counter)
    for form in FISH_FORMS:
        counts = {
            "fish": Count("pk"),
            "with_marks": Count("pk", filter=marked),
            "scales": Count("pk", filter=~Q(scale_card="") | ~Q(age="")),
            "heads": Count("pk", filter=~Q(head_number="")),
        }
        if "tag_applied" in form.columns:
            counts["tagged"] = Count("pk", filter=~Q(tag_applied=""))
        for row in form.counted(season).values("sheet__site").annotate(**counts):
            totals[row.pop("sheet__site")].update(row)
    return totals
