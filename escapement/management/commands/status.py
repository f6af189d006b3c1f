from dataclasses import asdict
from typing import Any

from django.core.management import CommandError, CommandParser

from escapement.management.base import PlainCommand, add_json_argument
from escapement.operations.status import status


class Command(PlainCommand):
    help = "Prints the status page, and fails if anything needs attention."
    uses_database = False  # it reports on one that cannot be used

    def add_arguments(self, parser: CommandParser) -> None:
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        parts = status()
        lines = [f"{one.name}: {one.detail}" for one in parts]
        self.answer(options, {"parts": [asdict(one) for one in parts]}, *lines)
        if failing := [one.name for one in parts if not one.ok]:
            raise CommandError(f"Needs attention: {', '.join(failing)}.")
