from dataclasses import fields
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from escapement.calculators.base import in_words, plain
from escapement.management.base import PlainCommand, add_json_argument
from escapement.simulated_folder import write_folder
from estimation.projection.backtest import score
from estimation.simulation.seasons import Scenario, simulate
from estimation.simulation.trials import projection_trials, run_trials
from fieldforms.core.problems import Refused
from fieldforms.seasons.services.settings import clean_identity


class Command(PlainCommand):
    help = (
        "Simulates a season fish by fish and writes it as a season folder, or with --seasons, "
        "scores the final escapement against the truth over many."
    )
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, nargs="?", help="a new or empty folder")
        parser.add_argument("--seasons", type=int, help="how many to score")
        parser.add_argument(
            "--projections",
            action="store_true",
            help="score weeks 20 to 24, not the final estimate",
        )
        parser.add_argument("--seed", type=int, default=1, help="of the first season")
        parser.add_argument("--stock", default="simulated", help="the folder's stock code")
        for one in fields(Scenario):
            words = f"{one.metadata['help']} ({one.default})"
            kind = int if one.type is int else float
            parser.add_argument(
                f"--{one.name.replace('_', '-')}", type=kind, default=one.default, help=words
            )
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        folder, seasons, seed = options["folder"], options["seasons"], options["seed"]
        if (folder is None) == (seasons is None):
            raise Refused("Give either a folder to write, or a number of --seasons to score.")
        if seed < 0 or not (folder or 0 < seasons <= 100_000):
            raise Refused("--seed is 0 or more, and --seasons from 1 to 100,000.")
        try:
            scenario = Scenario(**{one.name: options[one.name] for one in fields(Scenario)})
        except ValueError as cause:
            raise Refused(f"--{str(cause).replace('_', '-')}.") from None
        if folder:
            stock, _ = clean_identity(
                {"code": options["stock"], "name": "-", "year": scenario.year}
            )
            simulated = simulate(scenario, seed)
            document = plain(simulated.truth)
            write_folder(folder, stock["code"], scenario, simulated)
        elif options["projections"]:
            if not (trials := projection_trials(scenario, range(seed, seed + seasons))):
                raise Refused("No season had a projection in those weeks.")
            document = plain(score(trials))
        else:
            document = plain(run_trials(scenario, range(seed, seed + seasons)))
        self.answer(options, document, "Simulated data.", *in_words(document))
