"""A backup is one ZIP: `database`, every stored document under `documents/`, and `manifest.json`."""

import hashlib
import json
import os
import tempfile
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management.base import CommandError
from django.db import connection
from django.utils import timezone

from market import documents
from market.models import Document
from mer_portal.backups import database

FORMAT = 1


@dataclass(frozen=True)
class Manifest:
    format: int
    taken_at: str
    engine: str
    database_sha256: str
    documents: dict[str, str]  # SHA-256 by path in the storage
    unreadable: list[str]


def write(target: Path) -> Manifest:
    """Documents never change, so those listed after the dump include every one that the dump names."""
    if Document._meta.db_table not in connection.introspection.table_names():
        raise CommandError("This database holds no portal. Check DATABASE_URL and MER_DATA_DIR.")
    if target.exists():
        raise CommandError(f"{target} already exists. Choose another name.")
    taken_at, kept, unreadable = timezone.localtime().isoformat(timespec="seconds"), {}, []
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=target.parent) as folder:
        dump, draft = Path(folder, "database"), Path(folder, "draft")
        database.dump(dump)
        draft.touch(mode=0o600)
        with ZipFile(draft, "w", ZIP_DEFLATED) as archive:
            archive.write(dump, "database")
            for path, sha256 in Document.objects.values_list("path", "sha256").distinct().order_by("path"):
                try:
                    content = documents.read(Document(path=path, sha256=sha256))
                except OSError:
                    unreadable.append(path)
                else:
                    archive.writestr(f"documents/{path}", content)
                    kept[path] = sha256
            manifest = Manifest(
                FORMAT, taken_at, connection.vendor, _hash_of(archive, "database"), kept, unreadable
            )
            archive.writestr("manifest.json", json.dumps(asdict(manifest), indent=1))
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.rename(target)
    return manifest


def restore(source: Path) -> Manifest:
    """The database goes in last, so a restore that stops part of the way can simply be run again."""
    if connection.introspection.table_names():
        raise CommandError("This database is not empty. Restore into a new one, before any migrate.")
    manifest = _verified(source)
    if manifest.engine != connection.vendor:
        raise CommandError(
            f"The backup was taken from {manifest.engine}, and this database is {connection.vendor}."
        )
    with ZipFile(source) as archive, tempfile.TemporaryDirectory() as folder:
        for path in manifest.documents:
            content = archive.read(f"documents/{path}")
            if not documents.is_stored(path, content):
                default_storage.delete(path)
                default_storage.save(path, ContentFile(content))
        database.load(Path(archive.extract("database", folder)))
    return manifest


def _verified(source: Path) -> Manifest:
    try:
        with ZipFile(source) as archive:
            listed = json.loads(archive.read("manifest.json"))
            if listed["format"] != FORMAT:
                raise CommandError(f"{source} was written by a later release. Restore it with that one.")
            manifest = Manifest(**listed)
            hashes = {f"documents/{path}": sha256 for path, sha256 in manifest.documents.items()}
            for name, sha256 in {"database": manifest.database_sha256, **hashes}.items():
                if _hash_of(archive, name) != sha256:
                    raise CommandError(f"{source} is damaged: {name} does not match its hash.")
    except (AttributeError, BadZipFile, KeyError, TypeError, ValueError, zlib.error) as error:
        raise CommandError(f"{source} is damaged, or is not a backup of the portal: {error}") from None
    return manifest


def _hash_of(archive: ZipFile, name: str) -> str:
    with archive.open(name) as member:
        return hashlib.file_digest(member, "sha256").hexdigest()  # type: ignore[call-overload]
