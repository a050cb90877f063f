"""The process that `workbooks` starts: a workbook on standard input, its pickled sheets on standard output.

It runs as a script and imports nothing from the project, so that it starts in a few hundredths of a second.
"""

import contextlib
import io
import pickle
import re
import struct
import sys
import zipfile
from typing import Any
from xml.etree import ElementTree

CANNOT_START, DAMAGED, TOO_LARGE = 1, 3, 4

ODS_ROW_OR_REPEATED_CELL = re.compile(rb"<table:table-(?:(row)\b|cell\b[^<>]*-repeated=)[^<>]*>")
ODS_REPEAT = re.compile(rb'-repeated="([0-9]{1,18})"')

# The parser reads an error, or a formula that was never calculated, as an empty cell; and an empty limit is
# no limit. These turn such cells into the text of an error, which the reader refuses.
XLSX_ERROR = (re.compile(rb' t="e"'), rb' t="str"')
XLSX_UNCALCULATED = (
    re.compile(rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'),
    rb'<c \1 t="str"><v>#VALUE!</v></c>',
)
ODS_ERROR = (
    re.compile(rb'office:string-value="" calcext:value-type="error"'),
    rb'office:string-value="#VALUE!"',
)
# In xls, a BOOLERR or FORMULA record that holds an error is made to hold TRUE, and its place is noted.
XLS_ERRORS = (
    (re.compile(rb"(\x05\x02\x08\x00(?P<place>...\x00)..).\x01", re.DOTALL), b"\\1\x01\x00"),
    (
        re.compile(rb"(\x06\x00..(?P<place>...\x00)..)\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL),
        b"\\1\x01\x00\x01\x00\x00\x00\xff\xff",
    ),
)

# A cell that shows 10% holds 0.1. It is read as the text "10%", as it would be from a CSV file.
XLSX_NUMBER = rb'<c (r="\w+") s="(?:%s)"(?: t="n")?>(?:<f[^<>]*(?:/>|>[^<]*</f>))?<v>([-+.0-9eE]+)</v></c>'
XLSX_PERCENT_FORMATS = {"9", "10"}
ODS_PERCENTAGE = re.compile(rb'office:value-type="percentage" office:value="([-+.0-9eE]+)"')


def limit_memory(size: int) -> None:
    # Not every system has these limits.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def open_workbook(data: bytes) -> tuple[Any, set[tuple[int, ...]]]:
    """The workbook, and the places where TRUE stands for an error."""
    from python_calamine import CalamineWorkbook

    error_places: set[tuple[int, ...]] = set()
    if data.startswith(b"PK"):
        data = with_hidden_values_as_text(data)
    else:
        for pattern, replacement in XLS_ERRORS:
            error_places |= {struct.unpack("<HH", found["place"]) for found in pattern.finditer(data)}
            data = pattern.sub(replacement, data)
    return CalamineWorkbook.from_filelike(io.BytesIO(data)), error_places


def with_hidden_values_as_text(data: bytes) -> bytes:
    """The xlsx or ods file with its errors and percentages as text."""
    copy, changes = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        rewrites = [XLSX_ERROR, XLSX_UNCALCULATED, ODS_ERROR, *percentage_rewrites(source)]
        for name in source.namelist():
            part = source.read(name)
            if name == "content.xml" or name.startswith("xl/worksheets/"):
                for pattern, replacement in rewrites:
                    part, count = pattern.subn(replacement, part)
                    changes += count
            target.writestr(name, part)
    return copy.getvalue() if changes else data


def percentage_rewrites(archive: zipfile.ZipFile) -> list[tuple[re.Pattern[bytes], Any]]:
    def percent(fraction: bytes) -> bytes:
        return b"%.10f%%" % (100 * float(fraction))

    if "xl/styles.xml" not in archive.namelist():
        text = b'office:value-type="string" office:string-value="%s"'
        return [(ODS_PERCENTAGE, lambda cell: text % percent(cell[1]))]
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = XLSX_PERCENT_FORMATS | {
        custom.get("numFmtId")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    numbers = b"|".join(b"%d" % number for number, style in cell_styles if style.get("numFmtId") in formats)
    if not numbers:
        return []
    text = b'<c %s t="str"><v>%s</v></c>'
    return [(re.compile(XLSX_NUMBER % numbers), lambda cell: text % (cell[1], percent(cell[2])))]


def cells_of(sheet: Any, error_places: set[tuple[int, ...]]) -> list[list[Any]]:
    rows = sheet.to_python(skip_empty_area=True)
    top, left = sheet.start
    for number, row in enumerate(rows, start=top):
        # Booleans become text because, as a dictionary key, True is the number 1.
        if bool in map(type, row):
            for at, cell in enumerate(row):
                if isinstance(cell, bool):
                    row[at] = "#VALUE!" if (number, left + at) in error_places else str(cell).upper()
    # A cell merged downwards speaks for each of its rows.
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and first >= top and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return rows


def repeats_past(data: bytes, max_cells: int) -> bool:
    """Whether an ods file repeats its filled cells beyond the limit."""
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    rows = 1
    for tag in ODS_ROW_OR_REPEATED_CELL.finditer(content):
        repeat = ODS_REPEAT.search(tag[0])
        times = int(repeat[1]) if repeat else 1
        if tag[1]:
            rows = times
        elif b"value-type" in tag[0]:
            max_cells -= rows * times
    return max_cells < 0


def main(memory: int, max_cells: int) -> int:
    from python_calamine import SheetTypeEnum

    limit_memory(memory)
    sheets = []
    try:
        data = sys.stdin.buffer.read()
        if repeats_past(data, max_cells):
            return TOO_LARGE
        workbook, error_places = open_workbook(data)
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            max_cells -= sheet.height * sheet.width
            if max_cells < 0:
                return TOO_LARGE
            top, rows = (sheet.start[0], cells_of(sheet, error_places)) if sheet.start else (0, [])
            sheets.append((about.name, top, rows))
        pickle.dump(sheets, sys.stdout.buffer)
    except BaseException as error:  # a panic in native code is not an Exception
        return TOO_LARGE if isinstance(error, MemoryError) or "limit exceeded" in str(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
