from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from mer_portal.backups import archive


class Command(BaseCommand):
    help = (
        "Check a backup against its hashes, then restore it into an empty database and the document storage."
    )
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="What the backup command wrote.")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = archive.restore(file)
        except (OSError, OperationalError) as error:
            raise CommandError(f"{file} was not restored: {error}") from None
        self.stdout.write(
            f"Restored the database and {len(manifest.documents):,} documents as of {manifest.taken_at}. "
            "Run migrate next."
        )
        if manifest.unreadable:
            heading = "These documents were already missing or damaged when the backup was taken:"
            raise CommandError("\n  ".join([heading, *manifest.unreadable]))
