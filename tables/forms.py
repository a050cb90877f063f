"""The workbook that people download, fill in and upload again."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from tables.cells import CellType, Date, Integer, Month, Number, Text
from tables.messages import Message, gettext_noop
from tables.schema import Column, Table
from tables.writer import TEXT_FORMAT, Sheet, write_workbook

Translate = Callable[[str], str]


def template(
    tables: Table | Sequence[Table],
    language: str,
    *,
    title: Sequence[str] = (),
    reference: Sequence[Sheet] = (),
    rows: Mapping[str, Iterable[Mapping[str, Any]]] | None = None,
    translate: Translate = str,
) -> bytes:
    """An xlsx form: a sheet per table with any `rows` given for it, a sheet of help, then `reference`."""
    tables = [tables] if isinstance(tables, Table) else tables
    forms = [_form(table, language, title, (rows or {}).get(table.name, ()), translate) for table in tables]
    return write_workbook([*forms, _help(tables, language, translate), *reference])


def _form(
    table: Table, language: str, title: Sequence[str], rows: Iterable[Mapping[str, Any]], translate: Translate
) -> Sheet:
    columns = {column.label(language): column for column in table.columns}
    return Sheet(
        table.label(language),
        list(columns),
        ([column.type.spell(row.get(column.name), language) for column in table.columns] for row in rows),
        title=title,
        formats={label: _number_format(column.type) for label, column in columns.items()},
        choices={label: column.type.choices(language) for label, column in columns.items()},
        hints={label: _hint(column, language, translate) for label, column in columns.items()},
    )


def _help(tables: Sequence[Table], language: str, translate: Translate) -> Sheet:
    header = (
        gettext_noop("Sheet"),
        gettext_noop("Column"),
        gettext_noop("Required"),
        gettext_noop("What to write"),
    )
    rows = []
    for table in tables:
        if table.help or not table.required:
            about = Message(table.help).render(translate) if table.help else ""
            rows.append([table.label(language), "", _yes_or_no(table.required, translate), about])
        rows += [
            [
                table.label(language),
                column.label(language),
                _yes_or_no(column.needs_value, translate),
                _hint(column, language, translate),
            ]
            for column in table.columns
        ]
    return Sheet(translate(gettext_noop("Help")), [translate(label) for label in header], rows)


def _yes_or_no(answer: bool, translate: Translate) -> str:
    return translate(gettext_noop("Yes") if answer else gettext_noop("No"))


def _hint(column: Column, language: str, translate: Translate) -> str:
    parts = [Message(column.help) if column.help else None, _expected(column.type, language)]
    return " ".join(part.render(translate) for part in parts if part)


def _expected(kind: CellType, language: str) -> Message | None:
    if choices := kind.choices(language):
        return Message(gettext_noop("One of: %(options)s."), {"options": ", ".join(choices)})
    if isinstance(kind, Integer):
        return Message(gettext_noop("A whole number."))
    if isinstance(kind, Number) and kind.places:
        return Message(
            gettext_noop("A number with up to %(places)s decimal places."), {"places": kind.places}
        )
    if isinstance(kind, Number):
        return Message(gettext_noop("A number."))
    if isinstance(kind, Month):
        return Message(gettext_noop("A month, such as 2027-01."))
    if isinstance(kind, Date):
        return Message(gettext_noop("A date, such as 2027-01-31."))
    return None


def _number_format(kind: CellType) -> str:
    # As text, a code keeps its leading zeros and "ene-27" is not turned into a day of this year.
    if isinstance(kind, Text | Month):
        return TEXT_FORMAT
    if isinstance(kind, Date):
        return "yyyy-mm-dd"
    return "General"
