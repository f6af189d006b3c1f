"""A sheet of fish that points to a sheet of visits, as ODK and Kobo export them."""

import re

from fieldforms.core.problems import Problem, Refused, shown
from fieldforms.importing.job import Block, name_rows
from fieldforms.importing.vocabulary import meanings

_POINTER = re.compile(r"parent", re.I)
_KEY = re.compile(r"(index|key|id|uuid)$", re.I)


def joined(blocks: list[Block]) -> list[Block]:
    """The tables, with each one's visit beside its rows, and without the tables of visits."""
    parents = []
    for child in blocks:
        for parent in blocks:
            if parent is not child and (link := _link(child, parent)):
                _join(child, parent, *link)
                parents.append(parent)
                parent.leave_out(parent.lines, "visit, for the rows of another worksheet")
                break
    return [block for block in blocks if not any(block is one for one in parents)]


def _is_dated(block: Block) -> bool:
    own = (header for header in block.headers if not header.startswith("_submission"))
    return any("date" in meanings(block.job.target.name, header) for header in own)


def _link(child: Block, parent: Block) -> tuple[int, int] | None:
    """The column that points, and the column of keys that it points to."""
    if not _is_dated(parent) and not any(map(_POINTER.search, child.headers)):
        return None
    keys = {
        place: set(cells)
        for place, cells in enumerate(parent.cells)
        if _KEY.search(parent.headers[place])
        and not _POINTER.search(parent.headers[place])
        and len(set(cells)) == len(cells)
    }
    pointers = [p for p, header in enumerate(child.headers) if _POINTER.search(header)]
    if pointers and any(map(_POINTER.search, parent.headers)):
        return None  # two sheets that point to a third
    for key, values in keys.items():
        same = [p for p, h in enumerate(child.headers) if h == parent.headers[key]]
        for place in pointers or (same if not _is_dated(child) else []):
            pointing = set(child.cells[place]) - {""}
            if pointing and len(pointing & values) > len(pointing) / 2:
                return place, key
    return None


def _join(child: Block, parent: Block, pointer: int, key: int) -> None:
    places = {text: place for place, text in enumerate(parent.cells[key])}
    pointing = child.cells[pointer]
    if lost := [
        line for line, text in zip(child.lines, pointing, strict=True) if text not in places
    ]:
        message = f"No row of worksheet {parent.tab} is the visit of {name_rows(lost)}."
        raise Refused([Problem(message, child.headers[pointer], place=child.tab)])
    for header, cells in zip(parent.headers, parent.cells, strict=True):
        child.headers.append(f"{header} ({parent.tab})" if header in child.headers else header)
        child.cells.append([cells[places[text]] for text in pointing])
    child.own_columns = len(child.headers)
    child.yearless |= parent.yearless
    by = shown(child.headers[pointer])
    child.say(f"Each row was joined to its visit on worksheet {parent.tab}, by {by}.")
    if idle := sorted(parent.lines[places[text]] for text in places.keys() - set(pointing)):
        child.say(
            f"Visits with no row here were skipped: worksheet {parent.tab}, {name_rows(idle)}."
        )
