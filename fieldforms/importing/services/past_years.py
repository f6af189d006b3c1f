"""Each year's total of an import of run timing, as a figure of the stock's history."""

from collections import defaultdict
from collections.abc import Sequence

from estimation.core.calendar import day_name
from estimation.core.quantities import listed, plural
from fieldforms.files.history import key_of
from fieldforms.importing.job import Job
from fieldforms.importing.reading import ReadRow
from fieldforms.models import Import
from fieldforms.seasons.models.history import ESCAPEMENT
from fieldforms.seasons.services.history import history_of, store_history
from fieldforms.sheets.validation import Values


def figures_of(record: Import, job: Job, rows: Sequence[ReadRow]) -> list[Values]:
    """The escapements to add, if that was asked for. One that the history has is not replaced."""
    if record.target != "timing" or job.options.get("history") != "escapement":
        return []
    years = defaultdict(list)
    for row in rows:
        years[job.calendar.year_of(row.values["date"])].append(row.values)
    stored = {key_of(one) for one in history_of(record.season.stock)}
    figures, known, broken = [], [], []
    for year, days in years.items():
        first, last = days[0]["date"], days[-1]["date"]
        missed = (last - first).days + 1 - len(days)
        note = f"The sum of {plural(len(days), 'day')}, {day_name(first)} to {day_name(last)}"
        figure = {"year": year, "quantity": ESCAPEMENT, "part": "", "se": None}
        figure |= {"value": sum(day["passage"] for day in days), "source": record.name}
        if key_of(figure) in stored:
            known.append(str(year))
            continue
        broken += [str(year)] if missed else []
        figures.append(figure | {"note": note + (f", with {missed} missed" if missed else "")})
    if figures:
        job.say(f"The history gets the total of {plural(len(figures), 'year')} as escapement.")
    if broken:
        job.say(f"Missed days are not filled in, so these totals are low: {listed(broken)}.")
    if known:
        job.say(f"The history keeps its own escapement for {listed(known)}.")
    return figures


def add_to_history(record: Import, figures: Sequence[Values]) -> None:
    if figures:
        stock, keys = record.season.stock, set(map(key_of, figures))
        store_history(stock, figures, record.author, f"Imported from {record.name}")
        record.report["figures"] = [one["pk"] for one in history_of(stock) if key_of(one) in keys]
        record.save(update_fields=["report"])
