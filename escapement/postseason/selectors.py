"""Reading a stored analysis: the latest, or one that was adopted."""

from dataclasses import dataclass
from typing import Any

from django.http import Http404

from escapement.inseason.selectors import seasons_to_compute
from escapement.postseason.models import Adoption, Analysis
from escapement.reports.blocks import Json
from fieldforms.models import Season
from fieldforms.web.filters import river_time

NOT_YET: Json = {"sections": [], "size_classes": {}, "conversions": {}, "peak_counts": {}}


@dataclass(frozen=True)
class Shown:
    season: Season
    analysis: Json
    final: Json | None
    data_version: int | None
    stale: bool = False
    adoption: Adoption | None = None

    def sections(self, *names: str) -> list[Json]:
        return [one for one in self.analysis["sections"] if not names or one["name"] in names]

    @property
    def standing(self) -> str:
        """What stands on every page of a report."""
        simulated = "Simulated data. " * self.season.simulated
        if adopted := self.adoption:
            when = river_time(adopted.at, self.season)
            return f"{simulated}Adoption {adopted.number}, by {adopted.author.username}, {when}."
        return f"{simulated}Provisional: not adopted. Data version {self.data_version}."


def latest_of(season: Season, key: str) -> Any:
    """One field of the latest analysis, or one key within it."""
    analyses = Analysis.objects.filter(result__season=season).order_by("result")
    return analyses.values_list(key, flat=True).last()


def live_analysis(season: Season) -> Shown:
    stale = seasons_to_compute().filter(pk=season.pk).exists()
    analyses = Analysis.objects.filter(result__season=season).defer("life", "result__series")
    stored = analyses.select_related("result").order_by("result").last()
    if stored is None:
        return Shown(season, NOT_YET, None, None, stale=True)
    return Shown(
        season, stored.document, stored.result.document["final"], stored.result.data_version, stale
    )


def analysis_asked_for(season: Season, version: str) -> Shown:
    """An adoption's number, or "live". With neither, the last adoption if there is one."""
    adoptions = season.adoptions.select_related("author", "result")
    if version == "live" or not (version or adoptions.exists()):
        return live_analysis(season)
    if version and not (version.isascii() and version.isdigit() and len(version) < 9):
        raise Http404("The version is an adoption's number, or live.")
    adopted = (adoptions.filter(number=version) if version else adoptions).last()
    if adopted is None:
        raise Http404("This season has no adoption of that number.")
    return Shown(
        season, adopted.analysis, adopted.final, adopted.result.data_version, adoption=adopted
    )
