from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand
from escapement.operations.backup import restore, rows_in_words


class Command(PlainCommand):
    help = "Fills an empty database, of either kind, and the data folder from a backup."
    uses_database = False  # it migrates for itself

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        rows = restore(options["file"])
        self.stdout.write(f"Restored {rows_in_words(rows)}.")
