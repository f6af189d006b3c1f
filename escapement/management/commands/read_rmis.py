from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.exchange import rmis, services
from escapement.management.base import PlainCommand, add_json_argument, prepare_database
from estimation.core.quantities import plural
from fieldforms.files.tables import read_bytes
from fieldforms.people.access import find_stock


class Command(PlainCommand):
    help = "Reads an RMIS file of releases, recoveries, catch and sample, or locations."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--stock", help="store the records with this stock")
        parser.add_argument("--ours", action="store_true", help="the releases are the stock's own")
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        file = rmis.read_rmis(read_bytes(options["file"]), options["file"].name)
        said = (
            f"{plural(len(file.rows), 'record')} of {file.kind.title.lower()}, "
            f"version {', '.join(file.versions)}."
        )
        if options["stock"]:
            prepare_database()
            new = services.store_file(find_stock(options["stock"]), file, ours=options["ours"])
            said += f" {new:,} were new."
        about = {"kind": file.kind.name, "versions": file.versions, "columns": file.columns}
        document = about | {"rows": file.rows, "warnings": file.warnings}
        self.answer(options, document, *file.warnings, said)
