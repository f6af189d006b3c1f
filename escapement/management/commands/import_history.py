from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand, add_json_argument
from fieldforms.core.problems import Refused
from fieldforms.files.history import COLUMNS, read_history
from fieldforms.files.tables import read_bytes
from fieldforms.people.access import find_stock
from fieldforms.seasons.services.history import compare, history_of, store_history


class Command(PlainCommand):
    help = "Adds a table of past years to a stock's history. A figure replaces the stored one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("stock", help="the stock's code")
        parser.add_argument("file", type=Path)
        parser.add_argument("--river", default="", help="where the table holds several")
        parser.add_argument("--source", default="", help="the credit that is shown with it")
        parser.add_argument("--dry-run", action="store_true", help="store nothing")
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        stock, path = find_stock(options["stock"]), options["file"]
        if len(options["source"]) > (most := COLUMNS["source"].max_length or 0):
            raise Refused(f"--source holds at most {most} characters.")
        read = read_history(
            read_bytes(path), path.name, river=options["river"], source=options["source"]
        )
        if options["dry_run"]:
            found = compare(history_of(stock), read.figures)
        else:
            found = store_history(stock, read.figures, None, f"Imported from {path.name}")
        counts = {"new": len(found.new), "changed": len(found.changed), "same": found.same}
        said = "Figures: {new:,} new, {changed:,} changed, {same:,} as they were.".format(**counts)
        said += " Nothing was stored." * options["dry_run"]
        document = counts | {"figures": read.figures, "notes": read.notes}
        self.answer(options, document, *read.notes, said)
