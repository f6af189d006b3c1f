from typing import Any

from django.core.management import CommandError, CommandParser

from escapement.management.base import PlainCommand, add_season_arguments
from fieldforms.importing.services.imports import undo
from fieldforms.people.access import find_season


class Command(PlainCommand):
    help = "Voids an import's rows and reverts its changes. Its original is kept."

    def add_arguments(self, parser: CommandParser) -> None:
        add_season_arguments(parser)
        parser.add_argument("number", type=int, help="as import_form printed it")
        parser.add_argument("--reason", required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        season = find_season(options["stock"], options["year"])
        if (record := season.imports.filter(pk=options["number"]).first()) is None:
            raise CommandError(f"{season} has no import {options['number']}.")
        undo(record, None, options["reason"])
        self.stdout.write(f"The import of {record.name} is undone.")
