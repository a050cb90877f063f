"""Text files: their encoding, and the ways they may be split into cells."""

import codecs
import contextlib
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain

from tables.grids import Grid
from tables.limits import MAX_CELLS, MAX_ROWS
from tables.messages import gettext_noop
from tables.problems import UnreadableError

DELIMITERS = (",", ";", "\t", "|")
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE_BYTES = 4096
BINARY = re.compile(rb"\A%PDF|[\x00-\x08]")
UTF8_ACCENT = re.compile(rb"\A\xef\xbb\xbf|\xc3[\x80-\xbf]")
STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")
# Read after the last line. If it does not come back as a row of its own, a quote was left open.
END = "\x00end"


def text_grid(name: str, data: bytes) -> Grid:
    content = _as_utf8(data).rstrip(b"\x1a\x00")
    if BINARY.search(content[:SAMPLE_BYTES]):
        raise _not_a_table()
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS + 1:
        raise UnreadableError(gettext_noop("There are more than %(limit)s rows."), limit=f"{MAX_ROWS:,}")
    if max(content.count(delimiter.encode()) for delimiter in DELIMITERS) > MAX_CELLS:
        raise UnreadableError(gettext_noop("There are more than %(limit)s cells."), limit=f"{MAX_CELLS:,}")
    return Grid(name, None, lambda delimiter: _split(content, delimiter or ","), DELIMITERS)


def _as_utf8(data: bytes) -> bytes:
    if data.isascii() and b"\x00" not in data[:SAMPLE_BYTES]:
        return data
    for encoding in _encodings(data):
        with contextlib.suppress(UnicodeError):
            if encoding == "cp1252" and UTF8_ACCENT.search(data):
                return _mixed_text(data).encode()
            return data.decode(encoding).encode()
    raise _not_a_table()


def _mixed_text(data: bytes) -> str:
    """UTF-8 with some Windows-1252 pasted into it."""
    text = data.decode("utf-8-sig", errors="surrogateescape")
    return STRAY_BYTES.sub(lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"), text)


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return (encoding,)
    sample = data[:SAMPLE_BYTES]
    # In UTF-16, Latin text has a zero in every other byte.
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return (encoding,)
    return ("utf-8-sig", "cp1252")


def _split(content: bytes, delimiter: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="")
    records = csv.reader(chain(lines, [END]), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        previous = next(records)
        for record in records:
            yield previous
            previous, number = record, number + 1
    except csv.Error:
        previous = []
    if previous != [END]:
        raise UnreadableError(
            gettext_noop(
                "Row %(row)s has a quotation mark that is never closed, or a cell that is too long."
            ),
            row=number + 1,
        )


def _not_a_table() -> UnreadableError:
    return UnreadableError(
        gettext_noop("This is not a table that can be read. Save it as CSV (UTF-8), xlsx, xls or ods.")
    )
