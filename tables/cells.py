"""The types of a column: how each reads a cell that is not empty."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from tables.dates import parse_date, parse_month
from tables.messages import gettext_noop
from tables.names import fold
from tables.numbers import parse_number, plain_number
from tables.problems import UnreadableError, quote

CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
WHOLE_NUMBER_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]0{1,2}")
WHOLE_NUMBER_WITH_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([,\u00a0\u202f][0-9]{3})+")


class CellType(ABC):
    is_numeric: ClassVar[bool] = False

    @abstractmethod
    def parse(self, cell: Any, decimal_mark: str | None = None) -> Any:
        """The cell's value. Raises `UnreadableError`, saying why, if it has none."""

    def choices(self, language: str) -> list[str]:
        """The options of a drop-down list, if the type has any."""
        return []

    def spell(self, value: Any, language: str) -> Any:
        """A value as a file in that language shows it."""
        return value


@dataclass(frozen=True)
class Text(CellType):
    max_length: int = 200

    def parse(self, cell: Any, decimal_mark: str | None = None) -> str:
        text = unicodedata.normalize("NFC", cell) if isinstance(cell, str) else quote(cell)
        if len(text) > self.max_length:
            raise UnreadableError(
                gettext_noop("“%(value)s” is longer than %(length)s characters."),
                value=quote(cell),
                length=self.max_length,
            )
        if CONTROL_CHARACTERS.search(text):
            raise UnreadableError(gettext_noop("“%(value)s” holds a control character."), value=quote(cell))
        return text


@dataclass(frozen=True)
class Identifier(Text):
    """A code. It is text, so `0101` is not `101`; but a spreadsheet saves `1101` as `1101.0` or `1,101`."""

    max_length: int = 64

    def parse(self, cell: Any, decimal_mark: str | None = None) -> str:
        if isinstance(cell, date | time | timedelta):
            raise UnreadableError(
                gettext_noop(
                    "The spreadsheet turned this code into the date or time %(value)s. "
                    "Format the column as text and type it again."
                ),
                value=quote(cell),
            )
        text = super().parse(cell)
        if "\n" in text or "\r" in text:
            raise UnreadableError(gettext_noop("“%(value)s” holds a line break."), value=quote(cell))
        if WHOLE_NUMBER_WITH_THOUSANDS.fullmatch(text):
            return re.sub(r"\D", "", text)
        whole = WHOLE_NUMBER_WITH_DECIMALS.fullmatch(text)
        return whole[1] if whole else text


@dataclass(frozen=True, kw_only=True)
class Number(CellType):
    """A `Decimal`. `minimum` and `maximum` are allowed values; `above` is not. A `unit` may follow it."""

    minimum: Decimal | int | None = None
    above: Decimal | int | None = None
    maximum: Decimal | int | None = None
    places: int | None = None
    unit: str = ""
    is_numeric = True

    def parse(self, cell: Any, decimal_mark: str | None = None) -> Any:
        if self.unit and isinstance(cell, str):
            cell = cell.removesuffix(self.unit).strip() or cell
        number = parse_number(cell, decimal_mark)
        if self.minimum is not None and number < self.minimum:
            raise _past(gettext_noop("%(value)s is below the minimum of %(bound)s."), number, self.minimum)
        if self.above is not None and number <= self.above:
            raise _past(gettext_noop("%(value)s must be greater than %(bound)s."), number, self.above)
        if self.maximum is not None and number > self.maximum:
            raise _past(gettext_noop("%(value)s is above the maximum of %(bound)s."), number, self.maximum)
        if self.places is None:
            return Decimal(plain_number(number))
        rounded = round(number, self.places)
        if rounded == number:
            return rounded or abs(rounded)
        if self.places == 0:
            raise UnreadableError(gettext_noop("%(value)s is not a whole number."), value=quote(number))
        raise _past(gettext_noop("%(value)s has more than %(bound)s decimal places."), number, self.places)


@dataclass(frozen=True, kw_only=True)
class Integer(Number):
    places: int | None = 0

    def parse(self, cell: Any, decimal_mark: str | None = None) -> int:
        return int(super().parse(cell, decimal_mark))


@dataclass(frozen=True)
class Date(CellType):
    def parse(self, cell: Any, decimal_mark: str | None = None) -> date:
        return parse_date(cell)


@dataclass(frozen=True)
class Month(CellType):
    """A month, as the `date` of its first day."""

    def parse(self, cell: Any, decimal_mark: str | None = None) -> date:
        return parse_month(cell)

    def spell(self, value: Any, language: str) -> Any:
        return f"{value:%Y-%m}" if isinstance(value, date) else value


@dataclass(frozen=True, eq=False)
class Keyword(CellType):
    """One of a few words. Each English value maps to its Spanish spelling, then any others.

    >>> Keyword({"export": ("exportación",)}).parse("EXPORTACION")
    'export'
    """

    spellings: Mapping[str, Sequence[str]]

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {fold(word): value for value, others in self.spellings.items() for word in (value, *others)}

    def parse(self, cell: Any, decimal_mark: str | None = None) -> Any:
        value = self._by_spelling.get(fold(quote(cell)))
        if value is None:
            options = [
                english if english == spanish else f"{english} ({spanish})"
                for english, spanish in zip(self.choices("en"), self.choices("es"), strict=True)
            ]
            raise UnreadableError(
                gettext_noop("“%(value)s” is not one of: %(options)s."),
                value=quote(cell),
                options=", ".join(options),
            )
        return value

    def choices(self, language: str) -> list[str]:
        return [self.spell(value, language) for value in self.spellings]

    def spell(self, value: Any, language: str) -> Any:
        others = self.spellings.get(value)
        return others[0] if others and language.startswith("es") else value


class YesNo(Keyword):
    def __init__(self) -> None:
        super().__init__(
            {"yes": ("sí", "s", "y", "true", "verdadero", "1", "x"), "no": ("no", "n", "false", "falso", "0")}
        )

    def parse(self, cell: Any, decimal_mark: str | None = None) -> bool:
        return super().parse(Identifier().parse(cell)) == "yes"

    def spell(self, value: Any, language: str) -> Any:
        return super().spell({True: "yes", False: "no"}.get(value, value), language)


def _past(template: str, number: Decimal, bound: Decimal | int) -> UnreadableError:
    return UnreadableError(template, value=quote(plain_number(number)), bound=plain_number(Decimal(bound)))
