from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from escapement.exchange.services import WRITERS
from escapement.management.base import PlainCommand, add_season_arguments
from estimation.core.quantities import plural
from fieldforms.people.access import find_season


class Command(PlainCommand):
    help = (
        "Writes a season's recoveries, or its stock's releases, "
        "in the layout of RMIS 5.0 downloads."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=WRITERS)
        add_season_arguments(parser)
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        lines = WRITERS[options["kind"]](find_season(options["stock"], options["year"]))
        try:
            options["file"].write_bytes("".join(lines).encode("ascii"))
        except OSError as error:
            raise CommandError(f"{options['file']} cannot be written: {error.strerror}.") from None
        self.stdout.write(f"Wrote {plural(len(lines) - 1, 'record')} to {options['file']}.")
