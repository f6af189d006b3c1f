from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand, add_json_argument
from escapement.pipeline.recompute import recompute
from estimation.core.quantities import plural
from fieldforms.files.loading import load_season


class Command(PlainCommand):
    help = "Loads a season folder, all or nothing. A second load changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="holds season.toml and a CSV file a form")
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        loaded = load_season(options["folder"])
        season = loaded.season
        recompute(season.pk)
        said = "already loaded; nothing changed"
        if loaded.sheets or loaded.settings_changed:
            said = f"stored {plural(loaded.rows, 'row')} on {plural(loaded.sheets, 'sheet')}"
            said += ", and the settings" if loaded.settings_changed else ""
        counts = {name: value for name, value in vars(loaded).items() if name != "season"}
        document = {"stock": season.stock.code, "year": season.year, **counts}
        self.answer(options, document, f"{season.stock.code} {season.year}: {said}.")
