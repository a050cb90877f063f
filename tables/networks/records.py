"""One line of a power-flow file, read field by field. A bad field is noted and reading goes on."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

from tables.messages import Message, gettext_noop
from tables.networks.model import Bus
from tables.problems import Problem, TableError, quote

MAX_PROBLEMS = 200
MAX_BUSES = 100_000
MAX_BRANCHES = 200_000
MAX_MAGNITUDE = 1e12

NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)


class Findings:
    """The problems of one file, raised together."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._problems: list[Problem] = []

    def add(self, message: Message, *, line: int | None = None, field: str | None = None) -> None:
        problem = Problem(self._file_name, None, line, field, message)
        if problem not in self._problems:
            self._problems.append(problem)
        if len(self._problems) == MAX_PROBLEMS:
            template = gettext_noop("Reading stopped after %(count)s problems.")
            self.stop(Message(template, {"count": MAX_PROBLEMS}))

    def stop(self, message: Message, *, line: int | None = None) -> NoReturn:
        """Give up on a problem after which nothing else can be trusted."""
        raise TableError([*self._problems, Problem(self._file_name, None, line, None, message)])

    def raise_any(self) -> None:
        if self._problems:
            raise TableError(self._problems)

    def check_size(self, *, buses: int = 0, branches: int = 0) -> None:
        if buses > MAX_BUSES or branches > MAX_BRANCHES:
            template = gettext_noop("A network may have at most %(buses)s buses and %(branches)s branches.")
            self.stop(Message(template, {"buses": f"{MAX_BUSES:,}", "branches": f"{MAX_BRANCHES:,}"}))


@dataclass(frozen=True)
class Record:
    """Each getter takes the field's position and its name in the format's manual."""

    line: int
    fields: Sequence[str]
    findings: Findings

    def reject(self, field: str, template: str, **values: str | int) -> None:
        self.findings.add(Message(template, values), line=self.line, field=field)

    def text(self, index: int, default: str = "") -> str:
        return (self.fields[index].strip() if index < len(self.fields) else "") or default

    def name(self, index: int, field: str, default: str = "", *, longest: int = 200) -> str:
        """Text that goes into the network's tables."""
        text = unicodedata.normalize("NFC", self.text(index, default))
        if len(text) > longest:
            template = gettext_noop("“%(value)s” is longer than %(length)s characters.")
            self.reject(field, template, value=quote(text), length=longest)
        return "".join(letter if letter.isprintable() else " " for letter in text).strip() or default

    def circuit(self, index: int) -> str:
        return self.name(index, "CKT", "1", longest=12)

    def number(self, index: int, field: str, default: float | None = None) -> float:
        """A finite number. With no default it is required. A bad one reads as 1, safe to divide by."""
        text = self.text(index)
        if not text:
            if default is not None:
                return default
            self.reject(field, gettext_noop("This value is missing."))
            return 1.0
        value = float(text.lower().replace("d", "e")) if NUMBER.fullmatch(text) else math.nan
        if not abs(value) < MAX_MAGNITUDE:
            self.reject(field, gettext_noop("“%(value)s” is not a usable number."), value=quote(text))
            return 1.0
        return value

    def positive(self, index: int, field: str, default: float | None = None) -> float:
        value = self.number(index, field, default)
        if value < 1 / MAX_MAGNITUDE:
            self.reject(field, gettext_noop("%(value)s must be greater than zero."), value=self.text(index))
            return 1.0
        return value

    def integer(self, index: int, field: str, default: int | None = None) -> int:
        value = float(self.number(index, field, default))
        if not value.is_integer():
            self.reject(field, gettext_noop("%(value)s must be a whole number."), value=self.text(index))
        return int(value)

    def code(self, index: int, field: str, allowed: Collection[int], default: int | None = 1) -> int:
        value = self.integer(index, field, default)
        if value not in allowed:
            template = gettext_noop("%(value)s is not one of the codes %(codes)s.")
            self.reject(field, template, value=value, codes=", ".join(map(str, allowed)))
            return 1
        return value

    def is_on(self, index: int, field: str) -> bool:
        return self.code(index, field, (0, 1)) == 1

    def rating(self, index: int, field: str) -> float | None:
        """Both formats write 0 for no limit."""
        value = self.number(index, field, 0.0)
        if value < 0:
            self.reject(field, gettext_noop("A rating cannot be negative. Write 0 for no limit."))
        return value or None

    def bus(self, index: int, field: str, buses: Mapping[str, Bus]) -> Bus:
        """The bus a field names. PSS/E marks a metered end with a minus sign."""
        number = str(abs(self.integer(index, field)))
        if number in buses:
            return buses[number]
        if NUMBER.fullmatch(self.text(index)):
            self.reject(field, gettext_noop("Bus %(bus)s is not in the bus data."), bus=number)
        return Bus(id=f"{number}?{self.line}:{index}", name="", kv=1.0, area="")

    def add_bus(self, field: str, bus: Bus, buses: dict[str, Bus]) -> None:
        if bus.id in buses and NUMBER.fullmatch(self.text(0)):
            self.reject(field, gettext_noop("Bus %(bus)s is defined twice."), bus=bus.id)
        buses[bus.id] = bus
