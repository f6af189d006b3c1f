from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand, add_json_argument, add_season_arguments
from escapement.pipeline.recompute import recompute
from estimation.core.quantities import plural
from fieldforms.checks.api import findings_document
from fieldforms.people.access import find_season
from fieldforms.sheets.selectors import open_findings


class Command(PlainCommand):
    help = "Brings a season's findings up to date, and prints those that are open."

    def add_arguments(self, parser: CommandParser) -> None:
        add_season_arguments(parser)
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        season = find_season(options["stock"], options["year"])
        recompute(season.pk)
        findings = list(open_findings(season).order_by("date", "id"))
        lines = [f"{one.kind}: {one.message}" for one in findings]
        total = f"{season}: {plural(len(findings), 'open finding')}."
        self.answer(options, findings_document(findings), *lines, total)
