from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand
from escapement.operations.backup import back_up, rows_in_words


class Command(PlainCommand):
    help = (
        "Writes the database and the imported files to one new file. The server can go on running."
    )
    uses_database = False  # it is taken as it is, and not migrated first

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        rows = back_up(options["file"])
        self.stdout.write(f"Backed up {rows_in_words(rows)}.")
