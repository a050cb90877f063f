"""A table of settings, one to a row, where each value has a type of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tables.body import parse_cell
from tables.cells import CellType, Keyword
from tables.headers import both_names
from tables.messages import Message, gettext_noop
from tables.numbers import decimal_marks
from tables.problems import Problem, UnreadableError
from tables.rows import Row, Rows
from tables.schema import Column, Table


@dataclass(frozen=True)
class Unparsed(CellType):
    def parse(self, cell: Any, decimal_mark: str | None = None) -> Any:
        return cell


def settings_table(name: str, spanish: str, settings: Sequence[Column], *, help: str = "") -> Table:
    names = Keyword({setting.name: (setting.spanish, *setting.aliases) for setting in settings})
    columns = (
        Column("setting", "parámetro", names, aliases=("parameter", "ajuste", "configuración", "opción")),
        Column("value", "valor", Unparsed(), may_be_empty=True, default=""),
    )
    return Table(name, spanish, columns, key=("setting",), help=help)


def read_settings(
    rows: Rows, settings: Sequence[Column], *, problems: list[Problem]
) -> tuple[dict[str, Any], dict[str, Row]]:
    """Each setting's value or default, and the rows of those that were given. A refused one is left out."""
    given = {row["setting"]: row for row in rows if row["setting"]}
    numeric = [setting.name for setting in settings if setting.type.is_numeric and setting.name in given]
    marks = decimal_marks(given[name]["value"] for name in numeric)
    values = {}
    for setting in settings:
        row = given.get(setting.name)
        if row is None and not setting.required:
            values[setting.name] = setting.default
        elif row is None and rows.has("setting"):
            message = Message(gettext_noop("The setting %(name)s is missing."), {"name": both_names(setting)})
            problems.append(rows.problem(message))
        elif row is not None and row.is_valid:
            try:
                values[setting.name] = parse_cell(setting, row["value"], marks, rows.blocks[0].delimiter)
            except UnreadableError as error:
                problems.append(row.problem("value", error.message))
    return values, given
