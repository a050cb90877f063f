"""The process that `workbooks` starts: a workbook on standard input, its pickled sheets on standard output.

It runs as a script and imports nothing from the project, so that it starts in a few hundredths of a second.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from typing import Any

CANNOT_START, DAMAGED, TOO_LARGE = 1, 3, 4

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


def limit_memory(size: int) -> None:
    # Not every system has these limits.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def with_errors_as_text(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return data
    copy, changes = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "content.xml" or name.startswith("xl/worksheets/"):
                for pattern, replacement in (XLSX_ERROR, XLSX_UNCALCULATED, ODS_ERROR):
                    part, count = pattern.subn(replacement, part)
                    changes += count
            target.writestr(name, part)
    return copy.getvalue() if changes else data


def cells_of(sheet: Any) -> list[list[Any]]:
    rows = sheet.to_python(skip_empty_area=True)
    top, left = sheet.start
    for row in rows:
        # As a dictionary key, True is the number 1.
        if bool in map(type, row):
            row[:] = [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
    # A cell merged downwards speaks for each of its rows.
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and first >= top and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return rows


def main(memory: int, max_cells: int) -> int:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    limit_memory(memory)
    sheets = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(with_errors_as_text(sys.stdin.buffer.read())))
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            max_cells -= sheet.height * sheet.width
            if max_cells < 0:
                return TOO_LARGE
            sheets.append(
                (about.name, sheet.start[0], cells_of(sheet)) if sheet.start else (about.name, 0, [])
            )
        pickle.dump(sheets, sys.stdout.buffer)
    except MemoryError:
        return TOO_LARGE
    except BaseException:  # A panic in native code is not an Exception.
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
