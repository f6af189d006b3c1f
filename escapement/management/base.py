"""What every command shares: a ready database, and refusals as one plain message."""

import json
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.core.files import locks
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import Http404

from fieldforms.core.problems import Refused


class PlainCommand(BaseCommand):
    requires_system_checks: list[str] = []
    uses_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.uses_database:
                prepare_database()
            return super().execute(*args, **options)
        except (Refused, Http404) as refusal:
            raise CommandError(str(refusal)) from None
        except DatabaseError as error:
            cause = " ".join(str(error).split())
            raise CommandError(f"The database cannot be used: {cause}") from None

    def write_json(self, document: object) -> None:
        self.stdout.write(json.dumps(document, indent=2, allow_nan=False))

    def answer(self, options: Mapping[str, Any], document: object, *lines: str) -> None:
        """Print the document if --json was given, and the lines otherwise."""
        if options["json"]:
            self.write_json(document)
        else:
            self.stdout.write("\n".join(lines))


def add_season_arguments(parser: CommandParser) -> None:
    parser.add_argument("stock", help="the stock's code")
    parser.add_argument("year", type=int)


def add_json_argument(parser: CommandParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def prepare_database() -> None:
    """Migrates the embedded database. A shared one is left to whoever runs it."""
    if not settings.EMBEDDED_DATABASE:
        if _unmigrated():
            raise CommandError("The database is not up to date. Run the migrate command first.")
        return
    with (settings.DATA_DIR / "migrate.lock").open("wb") as file:
        locks.lock(file, locks.LOCK_EX)  # one process at a time
        if _unmigrated():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _unmigrated() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))
