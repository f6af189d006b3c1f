"""One zip file of the whole installation, which restores to either database.

It holds each table as lines of JSON, and names the migrations that had been applied. A restore
builds the tables as they were then, fills them, and migrates on, so a later release can read it.
"""

import datetime as dt
import io
import json
import os
import re
import shutil
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from escapement import __version__
from fieldforms.core.problems import Refused
from fieldforms.core.snapshot import snapshot
from fieldforms.sheets.services.bulk import insert

FORMAT, VERSION = "escapement-backup", 1
MANIFEST = "manifest.json"
# In the data folder: imported originals, by their hash, and the generated key.
FILES = re.compile("imports/[0-9a-f]{64}|secret-key")
# Django makes these again by itself, and nothing of ours refers to them.
REMADE = ("django_content_type", "auth_permission")
Node = tuple[str, str]


def back_up(path: Path) -> dict[str, int]:
    """Back up the database as of one moment, while others write. Returns each table's row count."""
    if path.exists():
        raise Refused(f"{path} exists already. Name a new file.")
    draft = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                counts = _write(archive)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise Refused(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
    return counts


def rows_in_words(counts: dict[str, int]) -> str:
    sheets = counts.get("fieldforms_sheet", 0)
    return f"{sheets:,} sheets, and {sum(counts.values()):,} records in all"


def _write(archive: zipfile.ZipFile) -> dict[str, int]:
    counts = {}
    with snapshot():
        executor = MigrationExecutor(connection)
        applied = sorted(executor.loader.applied_migrations)
        if unknown := set(applied) - executor.loader.graph.nodes.keys():
            raise Refused(
                f"The database is of a later release ({'.'.join(min(unknown))}). Back it up "
                "with that one."
            )
        if not applied:
            raise Refused("There is nothing to back up: this database has never been used.")
        for table, model in _tables(executor, applied).items():
            names = [field.attname for field in model._meta.concrete_fields]
            rows = model._base_manager.order_by("pk").values_list(*names)
            with (
                archive.open(f"tables/{table}.jsonl", "w", force_zip64=True) as entry,
                io.TextIOWrapper(entry, "ascii") as lines,
            ):
                print(json.dumps(names), file=lines)
                counts[table] = 0
                for row in rows.iterator(200):
                    print(json.dumps(row, default=_as_text), file=lines)
                    counts[table] += 1
    # An original is written before its record, and never changes, so none can be missing.
    for file in sorted([*settings.DATA_DIR.glob("*"), *settings.DATA_DIR.glob("imports/*")]):
        if FILES.fullmatch(name := file.relative_to(settings.DATA_DIR).as_posix()):
            archive.write(file, f"files/{name}")
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "software": __version__,
        "migrations": applied,
        "made_at": timezone.now().isoformat(),
        "rows": counts,
    }
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return counts


def _as_text(value: object) -> str:
    return value.isoformat() if isinstance(value, dt.date | dt.time) else str(value)


def _tables(executor: MigrationExecutor, applied: list[Node]) -> dict[str, type[models.Model]]:
    """The models as these migrations left them."""
    every = executor.loader.project_state(applied).apps.get_models(include_auto_created=True)
    return {
        model._meta.db_table: model
        for model in every
        if not model._meta.proxy
        and model._meta.db_table not in REMADE
        and not model._meta.db_table.endswith("_permissions")
    }


def restore(path: Path) -> dict[str, int]:
    """Restore a backup into a database with no stock. Every row is restored, or none."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _restore(archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, IntegrityError):
        raise Refused(f"{path} is not a backup, or is damaged. Nothing was restored.") from None
    except OSError as error:
        raise Refused(f"{error.filename or path} cannot be used: {error.strerror}.") from None


def _restore(archive: zipfile.ZipFile) -> dict[str, int]:
    manifest, executor = json.loads(archive.read(MANIFEST)), MigrationExecutor(connection)
    if not isinstance(manifest, dict) or manifest["format"] != FORMAT or archive.testzip():
        raise ValueError
    applied: list[Node] = [(app, name) for app, name in manifest["migrations"]]
    if manifest["version"] != VERSION or set(applied) - executor.loader.graph.nodes.keys():
        raise Refused(
            f"This backup is from a later release, {manifest['software']}. Upgrade to read it."
        )
    if "fieldforms_stock" in connection.introspection.table_names():
        with connection.cursor() as cursor:
            cursor.execute("SELECT COUNT(*) FROM fieldforms_stock")
            if cursor.fetchone()[0]:
                raise Refused(
                    "This database has stocks already. Restore into a new data folder, or a "
                    "new database."
                )
    for later in sorted(executor.loader.applied_migrations.keys() - set(applied)):
        _unapply(later)
    executor = MigrationExecutor(connection)
    nodes = executor.loader.graph.node_map
    superseded = {
        one.key for node in applied for one in nodes[node].parents if one.key[0] == node[0]
    }
    executor.migrate([node for node in applied if node not in superseded])

    tables = _tables(executor, applied)
    with transaction.atomic(), connection.cursor() as cursor:
        for table in tables:  # the first administrator, and their sign-in
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
        for table, model in tables.items():
            progress = insert(model, _rows(archive, table, model), with_keys=True)
            if max(progress, default=0) != manifest["rows"][table]:
                raise ValueError
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
        connection.check_constraints()
        _restore_files(archive)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return manifest["rows"]


def _unapply(node: Node) -> None:
    """Reverse one migration of an empty database that is ahead of the backup."""
    executor = MigrationExecutor(connection)
    if node in executor.loader.applied_migrations:
        parents = executor.loader.graph.node_map[node].parents
        earlier = [one.key for one in parents if one.key[0] == node[0]]
        executor.migrate([earlier[0] if earlier else (node[0], None)])


def _rows(
    archive: zipfile.ZipFile, table: str, model: type[models.Model]
) -> Iterator[dict[str, Any]]:
    read = {field.attname: field.to_python for field in model._meta.concrete_fields}
    with archive.open(f"tables/{table}.jsonl") as lines:
        names = json.loads(next(lines))
        for line in lines:
            values = zip(names, json.loads(line), strict=True)
            yield {name: read[name](value) for name, value in values}


def _restore_files(archive: zipfile.ZipFile) -> None:
    for entry in archive.namelist():
        if entry.startswith("files/") and FILES.fullmatch(name := entry.removeprefix("files/")):
            target = settings.DATA_DIR / name
            target.parent.mkdir(exist_ok=True)
            target.touch(mode=0o600)
            with archive.open(entry) as source, target.open("wb") as file:
                shutil.copyfileobj(source, file)
