from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand, add_json_argument, add_season_arguments
from fieldforms.files.export import export_season
from fieldforms.people.access import find_season


class Command(PlainCommand):
    help = "Writes a season as a folder that load_season reads, with a data dictionary."

    def add_arguments(self, parser: CommandParser) -> None:
        add_season_arguments(parser)
        parser.add_argument("folder", type=Path)
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        folder = options["folder"]
        files = export_season(find_season(options["stock"], options["year"]), folder)
        said = f"Wrote {', '.join(files)} in {folder}."
        self.answer(options, {"folder": str(folder), "files": files}, said)
