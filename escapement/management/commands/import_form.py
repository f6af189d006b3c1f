import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from escapement.management.base import PlainCommand, add_json_argument, prepare_database
from estimation.core.quantities import plural
from fieldforms.files.tables import read_bytes
from fieldforms.importing.job import TARGETS, Doubt, target_named
from fieldforms.importing.options import OPTIONS, PER_VALUE, clean_options
from fieldforms.importing.services import imports
from fieldforms.importing.understanding import Unmatched
from fieldforms.people.access import find_season

MOST_PRINTED = 40


class Command(PlainCommand):
    help = "Reads a spreadsheet as a form, a lab's results or run timing, and stores what is new."
    uses_database = False  # a dry run with no stock needs none

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("form", help=", ".join(TARGETS))
        parser.add_argument("file", type=Path, help="CSV, TSV, .xlsx, .xls or Fish Counts JSON")
        parser.add_argument("--stock", help="the stock's code")
        parser.add_argument(
            "--dry-run", action="store_true", help="store nothing, and give the rows"
        )
        add_json_argument(parser)
        for name, option in OPTIONS.items():
            flag, words = f"--{name.replace('_', '-')}", option.label
            if name in PER_VALUE:
                words = f'{words}: for every row, or "VALUE=ANSWER"'
                parser.add_argument(flag, action="append", default=[], help=words)
            else:
                if name == "year":
                    words = "The season's year, and that of dates that have none"
                parser.add_argument(flag, help=words, metavar="|".join(option.choices) or None)
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar='"HEADER=MEANING"',
            help="such as length_mm; keep; only:VALUE, for some rows; or add, for one more count",
        )
        parser.add_argument("--profile", help="use the answers saved under this name")
        parser.add_argument("--save-profile", metavar="NAME", help="save these answers")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self._import(options)
        except Unmatched as lack:
            raise CommandError(
                f'{lack}\nA column gets its meaning as in --column "Jour=date".'
            ) from None

    def _import(self, options: dict[str, Any]) -> None:
        target, path = target_named(options["form"]), options["file"]
        answers = clean_options(dict(_answers(options)))
        season = None
        if options["stock"] and "year" in answers:
            prepare_database()
            year = int(answers["year"] if target.name != "timing" else answers.pop("year"))
            season = find_season(options["stock"], year)
            answers = imports.with_profile(season.stock, options["profile"], answers)
        elif options["stock"] or options["profile"] or not options["dry_run"]:
            raise CommandError("Give the season with --stock and --year, or use --dry-run alone.")
        data = read_bytes(path)
        if options["dry_run"] or season is None:
            document = imports.dry_run(season, target, data, path.name, answers)
            lines = [f"{plural(len(document['rows']), 'row')} read. Nothing was stored."]
        else:
            record = imports.new_import(season, target, data, path.name, answers, None)
            imports.store_import(record, data, None, _show_progress)
            _show_progress("", 0)
            if options["save_profile"]:
                imports.save_profile(record, options["save_profile"])
            document, lines = _stored(record.pk, record.report)
        self.answer(
            options, document, *_some(document["warnings"]), *_some(_fish(document)), *lines
        )


def _answers(options: dict[str, Any]) -> Iterator[tuple[str, object]]:
    yield from ((name, options[name]) for name in OPTIONS if name not in PER_VALUE)
    for name in PER_VALUE:
        for text in [given] if isinstance(given := options[name], str) else given or ():
            value, equals, answer = text.rpartition("=")
            yield (f"{name}:{value}" if equals else name), answer


def _stored(number: int, report: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    names = ("place", "column", "stored", "in_file", "withheld")
    doubts = [f"{Doubt(*doubt)} It is kept as written." for doubt in report["doubts"]]
    document = {
        **{key: report[key] for key in ("rows", "new", "already_stored", "changed", "unmatched")},
        **{key: report[key] for key in ("fish", "worksheets", "columns")},
        "id": number,
        "changes": [dict(zip(names, change, strict=True)) for change in report["changes"]],
        "warnings": report["notes"] + doubts,
    }
    changes = [
        f"{place}, {name}: “{before}” is now “{after}”." + (f" Not changed. {why}" if why else "")
        for place, name, before, after, why in report["changes"]
    ]
    counts = "{new:,} new, {changed:,} changed, {already_stored:,} already stored".format(**report)
    summary = f"Import {number}: {plural(report['rows'], 'row')}; {counts}."
    return document, [*_some(changes), *_some(report["unmatched"]), summary]


def _fish(document: dict[str, Any]) -> list[str]:
    return [
        f"{' '.join(filter(None, [one['site'], one['species'], str(one['year'])]))}: "
        f"{one['fish']:,.0f} fish, {one['first_date']} to {one['last_date']}."
        for one in document["fish"]
    ]


def _some(lines: list[str]) -> list[str]:
    more = len(lines) - MOST_PRINTED
    return lines[:MOST_PRINTED] + [f"And {more:,} more, which --json gives."] * (more > 0)


def _show_progress(stage: str, done: float) -> None:
    if sys.stderr.isatty():
        sys.stderr.write(f"\r{f'{stage}: {done:.0%}' if stage else '':50}\r")
