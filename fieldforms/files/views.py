"""The page for taking data out: each form's rows, the whole season, and blank templates."""

import zipfile
from functools import partial
from typing import IO, Any

from django.http import HttpRequest
from django.views.decorators.http import require_safe

from fieldforms.core.snapshot import snapshot
from fieldforms.files.excel import write_template
from fieldforms.files.export import season_files
from fieldforms.forms.catalogue import FORMS
from fieldforms.models import Season
from fieldforms.people.access import Actor, Right
from fieldforms.seasons.selectors import rows_read_by
from fieldforms.sheets.selectors import form_in_path
from fieldforms.sheets.validation import context_of
from fieldforms.web.downloads import XLSX, written
from fieldforms.web.pages import season_page


@require_safe
@season_page(Right.READ)
def data_page(request: HttpRequest, season: Season, actor: Actor) -> Any:
    forms = [(one, rows_read_by(season, one).count()) for one in FORMS.values()]
    return "fieldforms/data.html", {"forms": forms}


@require_safe
@season_page(Right.READ)
def season_zip(request: HttpRequest, season: Season, actor: Actor) -> Any:
    def write(file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, snapshot():
            for name, pieces in season_files(season):
                with archive.open(f"{season.stock.code}-{season.year}/{name}", "w") as member:
                    member.writelines(piece.encode() for piece in pieces)

    return written(season, "season.zip", write, "application/zip")


@require_safe
@season_page(Right.READ)
def template(request: HttpRequest, season: Season, actor: Actor, form: str) -> Any:
    write = partial(write_template, form=form_in_path(form), context=context_of(season))
    return written(season, f"{form}-template.xlsx", write, XLSX)
