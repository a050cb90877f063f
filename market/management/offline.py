"""What the commands that work on files alone have in common."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tables import TableError


class OfflineCommand(BaseCommand):
    """Needs no database and no broker. Bad input lists every problem and exits non-zero."""

    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="Print only JSON.")

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except TableError as error:
            raise failure("The input has problems:", error.problems) from None

    def print_json(self, data: Any) -> None:
        self.stdout.write(json.dumps(data, allow_nan=False))

    def print_table(self, header: Sequence[str], rows: Iterable[Sequence[str]], *, align: str) -> None:
        """`align` has a "<" or a ">" for each column."""
        lines = [header, *rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            cells = (f"{cell:{side}{width}}" for cell, side, width in zip(line, align, widths, strict=True))
            self.stdout.write("  ".join(cells).rstrip())


def failure(heading: str, reasons: Iterable[object]) -> CommandError:
    return CommandError("\n  ".join([heading, *map(str, reasons)]))
