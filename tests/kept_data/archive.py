"""A data set is a ZIP of `manifest.json`, `rows/APP.MODEL.json` and `documents/`.

It names the migrations it was written at, and is loaded through the models as they were then.
"""

import json
from datetime import date, time
from zipfile import ZIP_DEFLATED, ZipFile

from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.duration import duration_iso_string

from market import documents
from market.models import Document

# `migrate` fills the first two by itself.
LEFT_OUT = ("auth", "contenttypes", "sessions")


def kept_models():
    found = apps.get_models(include_auto_created=True)
    return [model for model in found if model._meta.app_label not in LEFT_OUT and not model._meta.proxy]


def write(path, facts):
    counts = {}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=9) as archive:
        for model in kept_models():
            rows = list(model._base_manager.order_by("pk").values())
            counts[model._meta.label_lower] = len(rows)
            archive.writestr(f"rows/{model._meta.label_lower}.json", json.dumps(rows, default=_as_text))
        for document in {document.path: document for document in Document.objects.all()}.values():
            archive.writestr(f"documents/{document.path}", documents.read(document))
        migrations = MigrationExecutor(connection).loader.graph.leaf_nodes()
        manifest = {"migrations": migrations, "rows": counts, **facts}
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return manifest


def load(path):
    """Into an empty database, which is left at the data set's migrations. Returns the manifest."""
    with ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        as_then = MigrationExecutor(connection).migrate([tuple(node) for node in manifest["migrations"]]).apps
        tables = {as_then.get_model(label): f"rows/{label}.json" for label in manifest["rows"]}
        with transaction.atomic(), connection.cursor() as cursor:
            for model, name in tables.items():
                cursor.execute(f"DELETE FROM {model._meta.db_table}")  # what a migration put there
                model._base_manager.bulk_create(_row(model, row) for row in json.loads(archive.read(name)))
            for statement in connection.ops.sequence_reset_sql(no_style(), list(tables)):
                cursor.execute(statement)
        for name in archive.namelist():
            if name.startswith("documents/"):
                default_storage.save(name.removeprefix("documents/"), ContentFile(archive.read(name)))
    return manifest


def _as_text(value):
    """Unlike Django's encoder it keeps microseconds, which the hashes cover."""
    if isinstance(value, date | time):
        return value.isoformat()
    return duration_iso_string(value) if hasattr(value, "total_seconds") else str(value)


def _row(model, values):
    fields = {field.attname: field for field in model._meta.concrete_fields}
    assert fields.keys() == values.keys(), f"A migration of {model._meta.label} was rewritten. Add a new one."
    return model(
        **{
            name: value if isinstance(fields[name], models.JSONField) else fields[name].to_python(value)
            for name, value in values.items()
        }
    )
