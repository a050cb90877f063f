"""Gathering the rows of the predispatch into one array for each day and table."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from tables.body import unlisted
from tables.hourly import MISSING, PERIODS, Hourly, Integers
from tables.messages import Message, gettext_noop
from tables.predispatch.schema import CONTRACTS, FLOWS, TABLES, figures_of
from tables.predispatch.sheets import Sheet, sheets_in
from tables.problems import Problem, TableError
from tables.sources import Source, source_name

MAX_DAYS = 31
MAX_CODES_PER_DAY = 10_000
MAX_LISTED = 100


@dataclass
class DayTables:
    """A day's tables by name. One that the source did not give is blank."""

    tables: dict[str, Hourly] = field(
        default_factory=lambda: {table.name: Hourly.blank(figures_of(table)) for table in TABLES}
    )

    @property
    def prices(self) -> Hourly:
        return self.tables["prices"]

    @property
    def flows(self) -> Hourly:
        return self.tables["flows"]

    @property
    def contracts(self) -> Hourly:
        return self.tables["contracts"]


# What is wrong with a sheet's rows of one day: each fault's period, code and cause.
Fault = tuple[int, str, Message]
Check = Callable[[date, str, Hourly, bool], Iterable[Fault]]


def read_predispatch(
    source: Source, *, check: Check = lambda *_: (), on_sheet: Callable[[], None] = lambda: None
) -> dict[date, DayTables]:
    """Read any number of files, or raise `TableError` with all that is wrong.

    `check(day, table's name, rows, whether they are the EOR's)` adds the caller's own faults.
    """
    problems: list[Problem] = []
    days: defaultdict[date, DayTables] = defaultdict(DayTables)
    for sheet in sheets_in(source, problems):
        _SheetReader(sheet, check, problems).add_to(days)
        on_sheet()
    if not days and not problems:
        message = Message(gettext_noop("There are no prices, flows or contracts here."))
        problems.append(Problem(source_name(source), None, None, None, message))
    if problems:
        raise TableError(problems)
    return dict(sorted(days.items()))


class _SheetReader:
    def __init__(self, sheet: Sheet, check: Check, problems: list[Problem]) -> None:
        self.sheet, self.check, self.problems = sheet, check, problems
        self.table, self.block = sheet.rows.table, sheet.rows.blocks[0]
        self.code_column = self.table.columns[2].name
        self.deciding_column = 1 if self.table.name == CONTRACTS.name else 0
        cells = self.block.values
        self.days, self.day_of = _numbered([day or sheet.day for day in cells["date"]])
        self.codes, self.code_of = _numbered(cells[self.code_column])
        self.period_of = _integers(cells["period"])
        self.figures = np.array([_integers(cells[name]) for name in figures_of(self.table)])

    def add_to(self, days: defaultdict[date, DayTables]) -> None:
        wanted = self.figures[0] != MISSING
        wanted[list(self.block.faulty)] = False
        if len({*days, *self.days} - {None}) > MAX_DAYS:
            self.refuse(gettext_noop("One import takes at most %(limit)s days."), MAX_DAYS)
        for number, day in enumerate(self.days):
            rows = np.flatnonzero(wanted & (self.day_of == number))
            if day and rows.size:
                self.add_day(day, rows, days[day].tables)

    def add_day(self, day: date, rows: Integers, tables: dict[str, Hourly]) -> None:
        held = tables[self.table.name]
        numbers, local = np.unique(self.code_of[rows], return_inverse=True)
        codes = [self.codes[number] for number in numbers]
        if len(keys := {*held.keys, *codes}) > MAX_CODES_PER_DAY:
            text = gettext_noop("A day has at most %(limit)s nodes, and as many lines and contracts.")
            self.refuse(text, MAX_CODES_PER_DAY)
        new = Hourly.blank(held.columns, keys)
        periods, positions = self.period_of[rows], np.array([new.index[code] for code in codes])[local]
        new.values[:, periods, positions] = self.figures[:, rows]
        row_at = np.full((PERIODS, len(keys)), -1)
        row_at[periods[::-1], positions[::-1]] = rows[::-1]

        earlier = held.of(new.keys)
        clashes = earlier[0] != MISSING
        if self.sheet.is_eor:
            # Two countries may both list a border node, or a contract between them.
            clashes &= (earlier != new.values).any(axis=0)
        repeats = rows[(row_at[periods, positions] != rows) | clashes[periods, positions]]
        # Of the EOR's contracts, those with no required energy are not firm: they are checked, and not kept.
        repeats = repeats[self.figures[self.deciding_column, repeats] != MISSING]
        self.report(repeats.tolist(), lambda row: (row, self.repeated(day, row)))
        faults = [*self.check(day, self.table.name, new, self.sheet.is_eor), *self.flows_while_out(new)]
        self.report(faults, lambda fault: (int(row_at[fault[0], new.index[fault[1]]]), fault[2]))
        values = np.where(new.values[self.deciding_column] != MISSING, new.values, earlier)
        tables[self.table.name] = Hourly(new.columns, new.keys, values).only(values[0] != MISSING)

    def flows_while_out(self, new: Hourly) -> Iterable[Fault]:
        if self.table.name == FLOWS.name:
            message = Message(gettext_noop("A line that is out of service has no flow and no losses."))
            for period, position in np.argwhere((new["in_service"] == 0) & new.values[:4].any(axis=0)):
                yield period, new.keys[position], message

    def repeated(self, day: date, row: int) -> Message:
        text = gettext_noop("%(code)s is given twice for period %(period)s of %(day)s.")
        code, period = self.codes[self.code_of[row]], int(self.period_of[row])
        return Message(text, {"code": code, "period": period, "day": f"{day:%d/%m/%Y}"})

    def report(self, faults: Sequence[Any], placed: Callable[[Any], tuple[int, Message]]) -> None:
        for row, message in map(placed, faults[:MAX_LISTED]):
            self.problems.append(self.sheet.rows[row].problem(self.code_column, message))
        if len(faults) > MAX_LISTED:
            self.problems.append(self.sheet.rows.problem(unlisted(len(faults) - MAX_LISTED)))

    def refuse(self, template: str, limit: int) -> None:
        """Past a limit, nothing more is read."""
        problem = self.sheet.rows.problem(Message(template, {"limit": f"{limit:,}"}))
        raise TableError([*self.problems, problem])


def _numbered(cells: list[Any]) -> tuple[list[Any], Integers]:
    """The distinct cells, and each row's position among them."""
    position = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
    return list(position), np.fromiter(map(position.__getitem__, cells), np.int64, len(cells))


def _integers(cells: list[Any]) -> Integers:
    try:
        return np.fromiter(cells, np.int64, len(cells))
    except TypeError:
        return np.array([MISSING if cell is None else cell for cell in cells], dtype=np.int64)
