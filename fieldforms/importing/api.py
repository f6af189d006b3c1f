"""Importing a file by API."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.importing.job import TARGETS, target_named
from fieldforms.importing.options import OPTIONS
from fieldforms.importing.services import imports
from fieldforms.importing.services import jobs as import_jobs
from fieldforms.models import Import
from fieldforms.people.access import Right
from fieldforms.web import schemas as s
from fieldforms.web.api import SeasonView
from fieldforms.web.pages import uploaded

OWN_FIELDS = ("file", "form", "dry_run", "profile")
OPTION_FIELDS = {
    name: s.TEXT | {"description": one.label} | ({"enum": list(one.choices)} if one.choices else {})
    for name, one in OPTIONS.items()
}
UPLOAD = s.object_of(
    {"file": s.TEXT | {"format": "binary"}, "form": s.TEXT | {"enum": list(TARGETS)}},
    {"dry_run": s.BOOLEAN, "profile": s.TEXT, **OPTION_FIELDS},
)
STATE = s.TEXT | {"enum": Import.State.values}
IMPORT = s.object_of(
    {"id": s.INTEGER, "form": s.TEXT, "name": s.TEXT, "state": STATE}
    | {"progress": s.or_null(s.ANY_OBJECT), "report": s.ANY_OBJECT}
)
DRY_RUN = s.object_of({"rows": s.list_of(s.ANY_OBJECT), "warnings": s.list_of(s.TEXT)})


def _import(record: Import) -> dict[str, Any]:
    about = {"id": record.pk, "form": record.target, "name": record.name, "state": record.state}
    return about | {"progress": import_jobs.progress_of(record), "report": record.report}


class ImportsView(SeasonView):
    writes_need = Right.ENTER
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="import_file",
        summary="Import a spreadsheet",
        request={"multipart/form-data": UPLOAD},
        responses={
            200: OpenApiResponse(DRY_RUN, "A dry run. Nothing was stored."),
            201: OpenApiResponse(IMPORT, "Stored."),
            202: OpenApiResponse(
                IMPORT, "A long file. Ask for the import until it is no longer storing."
            ),
            **s.refusals(400, 413, 423),
        },
    )
    def post(self, request: Request, **_: Any) -> Response:
        """What the file does not settle is a 400 with `questions`.

        Send it again with those options.
        """
        fields: Any = request.data
        target = target_named(fields.get("form"))
        imports.require_right(self.actor, target)
        name, data = uploaded(request)
        given = {key: fields[key] for key in fields if key not in OWN_FIELDS}
        options = imports.with_profile(self.season.stock, fields.get("profile"), given)
        if str(fields.get("dry_run", "")).lower() not in ("", "0", "false", "no"):
            return Response(imports.dry_run(self.season, target, data, name, options))
        record = imports.new_import(self.season, target, data, name, options, self.actor)
        if len(data) > import_jobs.AT_ONCE_BYTES:
            import_jobs.start(record, data, Import.State.STORING)
            return Response(_import(record), status=202)
        imports.store_import(record, data, self.actor)
        return Response(_import(record), status=201)


class ImportView(SeasonView):
    @s.reads("get_import", IMPORT)
    def get(self, request: Request, number: int, **_: Any) -> Response:
        """An import's state, and what it stored."""
        self.rights.require(Right.ENTER)
        return Response(_import(get_object_or_404(self.season.imports, pk=number)))


class UndoView(SeasonView):
    writes_need = Right.ENTER

    @s.writes("undo_import", s.object_of({"reason": s.TEXT}), {200: IMPORT})
    def post(self, request: Request, number: int, **_: Any) -> Response:
        """Voids its rows and reverts its changes."""
        record = get_object_or_404(self.season.imports, pk=number)
        imports.undo(record, self.actor, self.body().get("reason"))
        return Response(_import(record))
