"""The one reader behind every upload and command.

Each function raises one `TableError` with all that is wrong. A caller with checks of its own passes a list as
`problems` instead: nothing is raised, refused cells are None, and the caller raises in the end.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from tables.body import read_body, unlisted
from tables.headers import Header, both_names
from tables.limits import MAX_PROBLEMS_PER_COLUMN
from tables.matching import headers_in_file, headers_in_set
from tables.messages import Message, gettext_noop
from tables.problems import Problem, TableError, UnreadableError
from tables.rows import Block, Rows
from tables.schema import Table
from tables.sources import Source, open_files, source_name


def read_table(source: Source, table: Table, *, problems: list[Problem] | None = None) -> Rows:
    """Read one table. Its rows may be spread over several files or sheets.

    >>> from tables import Column, Number
    >>> offers = Table("offers", "ofertas", (Column("amount", "monto", Number()),))
    >>> read_table(("ofertas.csv", b"Nota;Monto\\nuna;US$ 1.234,50"), offers).column("amount")
    [Decimal('1234.5')]
    """
    found: list[Problem] = []
    blocks: list[Block] = []
    for header in _headers(source, [table], found):
        blocks += _read(header, found, rows_so_far=sum(len(block.numbers) for block in blocks))
    rows = Rows(table, blocks)
    found.extend(_repeated_keys(rows))
    _report(found, problems)
    return rows


def read_each(source: Source, shapes: Sequence[Table], *, problems: list[Problem]) -> Iterator[Rows]:
    """Read one file or sheet at a time, each as the table that it fits best, for input too long to hold."""
    for header in _headers(source, shapes, problems):
        rows = Rows(header.table, _read(header, problems))
        problems.extend(_repeated_keys(rows))
        yield rows


def read_tables(
    source: Source, tables: Sequence[Table], *, problems: list[Problem] | None = None
) -> dict[str, Rows]:
    """Read a set of tables, each from the file or sheet that bears its name. An absent one has no rows."""
    found: list[Problem] = []
    files = list(open_files(source, found))
    # A file that could not be opened may hold any of the tables.
    all_opened = not found
    headers = headers_in_set(files, tables, found)
    result = {}
    for table in tables:
        header = headers.get(table.name)
        result[table.name] = Rows(table, _read(header, found) if header else ())
        found.extend(_repeated_keys(result[table.name]))
        if table.required and table.name not in headers and all_opened:
            message = Message(
                gettext_noop("The table %(table)s is missing: add a file or a sheet with that name."),
                {"table": both_names(table)},
            )
            found.append(Problem(source_name(source), None, None, None, message))
    _report(found, problems)
    return result


def _headers(source: Source, shapes: Sequence[Table], problems: list[Problem]) -> Iterator[Header]:
    known_problems, any_header = len(problems), False
    for grids in open_files(source, problems):
        for header in headers_in_file(grids, shapes, problems):
            any_header = True
            yield header
    if not any_header and len(problems) == known_problems:
        message = Message(gettext_noop("There is no CSV file or workbook here."))
        problems.append(Problem(source_name(source), None, None, None, message))


def _read(header: Header, problems: list[Problem], *, rows_so_far: int = 0) -> list[Block]:
    problems.extend(header.problems())
    try:
        return [read_body(header, problems, max_rows=header.table.max_rows - rows_so_far)]
    except UnreadableError as error:
        problems.append(header.grid.problem(error.message))
        return []


def _repeated_keys(rows: Rows) -> Iterator[Problem]:
    key = rows.table.key
    columns = [rows.column(name) for name in key]
    # Equal keys have equal hashes, and a set of hashes is much smaller than a set of keys.
    if not key or len(set(map(hash, zip(*columns, strict=True)))) == len(rows):
        return
    repeats = _repeats(rows, columns)
    for index, first in islice(repeats, MAX_PROBLEMS_PER_COLUMN):
        row, earlier = rows[index], rows[first]
        values: dict[str, str | int] = {
            "key": ", ".join(
                str(column.type.spell(row[column.name], "en"))
                for column in rows.table.columns
                if column.name in key and row[column.name] is not None
            ),
            "row": earlier.number,
        }
        if (row.file, row.sheet) == (earlier.file, earlier.sheet):
            message = Message(gettext_noop("“%(key)s” is already in row %(row)s."), values)
        else:
            values["file"] = earlier.file if earlier.file != row.file else earlier.sheet or ""
            message = Message(gettext_noop("“%(key)s” is already in row %(row)s of %(file)s."), values)
        yield row.problem(key[0], message)
    if rest := sum(1 for _ in repeats):
        yield rows.problem(unlisted(rest))


def _repeats(rows: Rows, columns: Sequence[list[object]]) -> Iterator[tuple[int, int]]:
    first_with: dict[tuple[object, ...], int] = {}
    for index, key in enumerate(zip(*columns, strict=True)):
        # A refused cell is None, like an empty one, and says nothing about its row's key.
        if None in key and not rows[index].is_valid:
            continue
        if (first := first_with.setdefault(key, index)) != index:
            yield index, first


def _report(found: list[Problem], problems: list[Problem] | None) -> None:
    if problems is not None:
        problems.extend(found)
    elif found:
        raise TableError(found)
