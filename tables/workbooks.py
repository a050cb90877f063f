"""Workbooks (xlsx, xls, ods), opened in a process of their own.

The parser is native code that lays a sheet out as a full rectangle and aborts when memory runs out. A file of
two kilobytes can make it ask for gigabytes, so it must not run inside a web server.
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from tables import workbook_process
from tables.grids import Grid
from tables.limits import MAX_CELLS, MEGABYTE
from tables.messages import gettext_noop
from tables.problems import UnreadableError

BASE_MEMORY = 400 * MEGABYTE
MEMORY_PER_UNPACKED_BYTE = 16
TIME_LIMIT_SECONDS = 180
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def workbook_grids(name: str, data: bytes, *, unpacked_bytes: int) -> list[Grid]:
    if ENCRYPTED in data:
        raise UnreadableError(gettext_noop("The file is protected by a password. Save it without one."))
    memory = BASE_MEMORY + MEMORY_PER_UNPACKED_BYTE * unpacked_bytes
    command = [sys.executable, "-P", str(Path(workbook_process.__file__)), str(memory), str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=TIME_LIMIT_SECONDS)
    except subprocess.TimeoutExpired:
        raise _too_large() from None
    if done.returncode == workbook_process.DAMAGED:
        raise damaged()
    if done.returncode == workbook_process.CANNOT_START:
        raise RuntimeError(done.stderr.decode(errors="replace"))
    if done.returncode:
        raise _too_large()
    return [Grid(name, sheet, partial(_rows, top, rows)) for sheet, top, rows in pickle.loads(done.stdout)]


def damaged() -> UnreadableError:
    return UnreadableError(
        gettext_noop(
            "The file is damaged, or is not a spreadsheet. Open it and save it again as xlsx or CSV."
        )
    )


def _rows(top: int, rows: list[list[Any]], delimiter: str | None) -> Iterator[Sequence[Any]]:
    return chain(repeat((), top), rows)


def _too_large() -> UnreadableError:
    return UnreadableError(
        gettext_noop(
            "A sheet spans too many cells. Delete whatever lies far below or to the right of the table, "
            "or save it as CSV."
        )
    )
