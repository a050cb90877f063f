"""What backup and restore refuse. test_deployment.py restores both kinds of database and compares."""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection

from market import documents


@pytest.fixture
def backup(db, settings, tmp_path, monkeypatch):
    """Of two documents, in a storage that is not a folder. The database's own tools are left out."""
    settings.STORAGES = settings.STORAGES | {
        "default": {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    }
    monkeypatch.setattr("mer_portal.backups.database.dump", lambda path: path.write_text("rows"))
    monkeypatch.setattr("mer_portal.backups.database.load", lambda path: path.rename(tmp_path / "loaded"))
    for content in (b"one", b"two"):
        documents.store(name="scan", content=content)
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.fixture
def empty_database(backup, monkeypatch):
    monkeypatch.setattr(connection.introspection, "table_names", list)


def test_a_backup_is_private_and_replaces_neither_a_file_nor_a_database(backup):
    assert backup.stat().st_mode & 0o777 == 0o600
    with pytest.raises(CommandError, match="already exists"):
        call_command("backup", backup)
    with pytest.raises(CommandError, match="was not written"):
        call_command("backup", backup.parent / "no-folder" / "backup.zip")
    with pytest.raises(CommandError, match="not empty"):
        call_command("restore", backup)
    assert list(backup.parent.iterdir()) == [backup]


def test_a_lost_document_is_named_and_the_rest_are_still_kept(backup):
    lost = documents.store(name="lost", content=b"lost")
    default_storage.delete(lost.path)
    with pytest.raises(CommandError, match=lost.path):
        call_command("backup", backup.with_name("second.zip"))
    assert len(ZipFile(backup.with_name("second.zip")).namelist()) == 4


def test_a_restore_mends_a_damaged_document(backup, empty_database):
    document = documents.store(name="scan", content=b"one")
    with default_storage.open(document.path, "wb") as stored:
        stored.write(b"damaged")
    call_command("restore", backup)
    assert (documents.read(document), backup.with_name("loaded").read_text()) == (b"one", "rows")


def rewritten(backup: Path, change):
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with ZipFile(backup, "w") as archive:
        for name, content in (members | change(members)).items():
            archive.writestr(name, content)


def saying(**fields):
    return lambda members: {"manifest.json": json.dumps(json.loads(members["manifest.json"]) | fields)}


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        (lambda _: {"database": "other rows"}, "database does not match its hash"),
        (lambda members: {list(members)[1]: "other"}, "documents/.* does not match its hash"),
        (lambda _: {"manifest.json": "[]"}, "not a backup"),
        (saying(documents=[]), "not a backup"),
        (saying(documents={"absent": ""}), "is damaged"),
        (saying(format=2), "later release"),
        (saying(engine="oracle"), "taken from oracle"),
        (None, "is damaged"),
    ],
)
def test_a_damaged_backup_restores_nothing(backup, empty_database, change, refusal):
    if change:
        rewritten(backup, change)
    else:
        backup.write_bytes(backup.read_bytes()[:-100])
    with pytest.raises(CommandError, match=refusal):
        call_command("restore", backup)
    assert not backup.with_name("loaded").exists()
