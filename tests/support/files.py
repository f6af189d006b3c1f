"""Invented files, and reading them with no season."""

from fieldforms.importing.job import TARGETS
from fieldforms.importing.services.imports import dry_run


def read(data, form="asl", **options):
    data = data.encode() if isinstance(data, str) else data
    return dry_run(None, TARGETS[form], data, "file", options)


def column(document, *names):
    rows = [tuple(row[name] for name in names) for row in document["rows"]]
    return [row[0] for row in rows] if len(names) == 1 else rows


def said(document):
    return " ".join(document["warnings"])
