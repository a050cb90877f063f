from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from mer_portal.backups import archive


class Command(BaseCommand):
    help = "Write the database and every stored document to one ZIP file. The portal can stay up."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="A file that does not exist yet.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = archive.write(file)
        except (OSError, OperationalError) as error:
            raise CommandError(f"{file} was not written: {error}") from None
        self.stdout.write(f"Wrote the database and {len(manifest.documents):,} documents to {file}.")
        if manifest.unreadable:
            heading = "These documents are missing or damaged in the storage, so the backup lacks them:"
            raise CommandError("\n  ".join([heading, *manifest.unreadable]))
