"""A block pasted into the grid, read as the importer reads a file. Nothing is stored."""

import csv
import io
from typing import Any

from fieldforms.core.values import as_text
from fieldforms.files.tables import records
from fieldforms.forms.base import Form
from fieldforms.importing.job import TARGETS
from fieldforms.importing.options import KEEP, clean_options
from fieldforms.importing.reading import read_file_as
from fieldforms.importing.services.imports import job_for
from fieldforms.importing.vocabulary import meanings
from fieldforms.models import Season

NAME = "The block"


def read_pasted(season: Season, form: Form, text: str, site: str, date: str) -> dict[str, Any]:
    """Gives the grid's cells for a block with a header. A doubtful one stays as it was pasted."""
    lines = [cells for _, cells in records(text.replace("\0", ""), NAME, "\t") if any(cells)]
    names = set(form.columns)
    if lines and not any("date" in meanings(form.name, cell) for cell in lines[0]):
        lines = [["date", *lines[0]], *([date, *cells] for cells in lines[1:])]
        names.remove("date")
    block = io.StringIO()
    csv.writer(block, delimiter="\t").writerows(lines)

    job = job_for(season, TARGETS[form.name], clean_options({"site": site}))
    reading = read_file_as(job, block.getvalue().encode(errors="replace"), NAME)
    job.require_answers(to_store=False)
    implied = {name: column.default for name, column in form.columns.items()}
    implied["species"] = job.context.species
    rows = []
    for row in reading.rows:
        # An empty cell is given too, since it clears what the block is pasted over.
        cells = {n: as_text(v) * (v != implied[n]) for n, v in row.values.items() if n in names}
        doubted = row.values.get("as_written", {})
        rows.append(cells | {name: text for name, text in doubted.items() if name in names})
    unread = (KEEP, *form.heading_only)
    return {
        "rows": rows,
        "notes": [note for note in job.notes if "kept with each row" not in note],
        "left_out": [c["header"] for c in reading.columns if c["role"] in unread and c["examples"]],
    }
