import hashlib
import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from auctions.receipt_tracing import differences, is_in_book
from solver.bundle import read_bundle
from tables import TableError


class Command(BaseCommand):
    help = "Check that a receipt is in a sealed bid book and in a run's bundle. It needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("receipt", type=Path, help="The receipt's content, as JSON.")
        parser.add_argument("book", type=Path, help="The auction's bid book, as JSON.")
        parser.add_argument("bundle", type=Path, nargs="?", help="The run's bundle.")

    def handle(self, *args: Any, receipt: Path, book: Path, bundle: Path | None, **options: Any) -> None:
        content = _read(receipt, "a receipt's content", {"receipt": str, "request": str, "offer": dict})
        lines = _read(book, "a bid book", {"receipts": list})
        self.stdout.write(f"The book's SHA-256 is {hashlib.sha256(book.read_bytes()).hexdigest()}.")
        if not is_in_book(content, lines):
            raise CommandError(f"Receipt {content['receipt']} is not in this book.")
        self.stdout.write(f"Receipt {content['receipt']} is in this book.")
        if bundle is None:
            return
        try:
            found = differences(content, read_bundle(bundle).case)
        except (OSError, TableError) as error:
            raise CommandError(str(error)) from None
        if found is None:
            raise CommandError(f"The bundle lacks request {content['request']}. See the rejected list.")
        if found:
            changes = "; ".join(
                f"{name} {value}, not {content['offer'][name]}" for name, value in found.items()
            )
            raise CommandError(f"The bundle has {changes}. See the auction's corrections.")
        self.stdout.write("The bundle holds exactly what the receipt states.")


def _read(path: Path, what: str, shape: dict[str, type]) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise CommandError(f"{path} cannot be read as JSON: {error}") from None
    if isinstance(content, dict) and all(isinstance(content.get(key), kind) for key, kind in shape.items()):
        return content
    raise CommandError(f"{path} is not {what}.")
