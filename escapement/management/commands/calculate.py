from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.calculators.base import plain, refuse
from escapement.calculators.messages import with_messages
from escapement.management.base import PlainCommand, add_json_argument
from escapement.methods.calculators import CALCULATORS
from escapement.reports.blocks import sentence
from estimation.core.quantities import NoEstimate


class Command(PlainCommand):
    help = "Runs one estimator on a file, with no database."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        methods = parser.add_subparsers(dest="method", metavar="METHOD", required=True)
        for name, calculator in CALCULATORS.items():
            method = methods.add_parser(name, help=calculator.help, description=calculator.help)
            method.add_argument("file", type=Path)
            add_json_argument(method)
            calculator.add_arguments(method)

    def handle(self, *args: Any, **options: Any) -> None:
        calculator = CALCULATORS[options["method"]]
        path = options["file"]
        try:
            document = plain({"method": options["method"]} | calculator.run(path, options))
        except NoEstimate as lack:
            raise refuse(path, f"There is no estimate: {lack}.") from None
        except ValueError as cause:  # an estimator's own check of its arguments
            raise refuse(path, sentence(str(cause))) from None
        if options["json"]:
            self.write_json(with_messages(document))
        else:
            self.stdout.write("\n".join(calculator.describe(document)))
