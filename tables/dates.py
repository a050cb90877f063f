"""Dates and months as people and spreadsheets write them. The day comes before the month."""

import re
from datetime import date, datetime, timedelta

from tables.messages import gettext_noop
from tables.problems import UnreadableError, quote

EXCEL_EPOCH = date(1899, 12, 30)
YEARS = range(1950, 2200)
MONTH_NAMES = (
    "enero january",
    "febrero february",
    "marzo march",
    "abril april",
    "mayo may",
    "junio june",
    "julio july",
    "agosto august",
    "septiembre setiembre september",
    "octubre october",
    "noviembre november",
    "diciembre december",
)
MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
WEEKDAY = re.compile(r"^(lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo|[a-z]{3,6}day),?\s+")
TIME_OF_DAY = re.compile(r"[t\s]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?\s?m\.?)?\s*(z|[-+]\d\d:?\d\d)?$")
SERIAL = re.compile(r"([0-9]{5})([.,][0-9]+)?")
COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})?")
LONGEST_DATE = 60


def parse_date(cell: object) -> date:
    """
    >>> {parse_date(cell).isoformat() for cell in ("2027-02-01", "1/2/27", "1 de febrero de 2027", 46419.0)}
    {'2027-02-01'}
    """
    day = _native_date(cell) or _written_date(_parts(cell))
    if day is None:
        raise UnreadableError(
            gettext_noop("“%(value)s” is not a date. Write it as 2027-01-31, or day first as 31/01/2027."),
            value=quote(cell),
        )
    return day


def parse_month(cell: object) -> date:
    """The first day of the month that a cell names.

    >>> {parse_month(cell).isoformat() for cell in ("2027-01", "ene-27", "01/2027", "01/01/2027", 46388.0)}
    {'2027-01-01'}
    """
    parts = _parts(cell)
    if day := _native_date(cell):
        # Excel stores a typed "ene-27" as 27 January of the current year.
        doubtful = day.day != 1 and (day + timedelta(days=1)).day != 1
    elif day := _written_date(parts):
        # 2/1/2027 is how a month-first spreadsheet writes February.
        doubtful = 1 < day.day <= 12 and len(parts[0]) <= 2 and all(map(str.isdigit, parts))
    elif day := _written_month(parts):
        doubtful = False
    else:
        raise UnreadableError(
            gettext_noop("“%(value)s” is not a month. Write it as 2027-01."), value=quote(cell)
        )
    if doubtful:
        raise UnreadableError(
            gettext_noop(
                "“%(value)s” reads as the day %(day)s, so the month it means is ambiguous. "
                "Write the month as 2027-01."
            ),
            value=quote(cell),
            day=day.isoformat(),
        )
    return day.replace(day=1)


def _native_date(cell: object) -> date | None:
    """A spreadsheet's own date, or its serial number."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
    elif serial := SERIAL.fullmatch(quote(cell)):
        day = EXCEL_EPOCH + timedelta(days=int(serial[1]))
    else:
        return None
    return day if day.year in YEARS else None


def _parts(cell: object) -> list[str]:
    text = cell if isinstance(cell, str) else quote(cell)
    if len(text) > LONGEST_DATE or (isinstance(cell, float) and not cell.is_integer()):
        return []
    text = TIME_OF_DAY.sub("", WEEKDAY.sub("", text.casefold()))
    if compact := COMPACT.fullmatch(text):
        return [part for part in compact.groups() if part]
    text = re.sub(r"(?<=\d)(st|nd|rd|th|º|°)", "", text)
    return [part for part in re.findall(r"[0-9]+|[^\s0-9/.,'–-]+", text) if part not in ("de", "del", "of")]


def _written_date(parts: list[str]) -> date | None:
    if len(parts) != 3:
        return None
    first, second, third = parts
    if first in MONTH_NUMBERS:
        return _make_date(year=third, month=first, day=second)
    if len(first) == 4:
        return _make_date(year=first, month=second, day=third)
    return _make_date(year=third, month=second, day=first)


def _written_month(parts: list[str]) -> date | None:
    if len(parts) != 2:
        return None
    first, second = parts
    if first in MONTH_NUMBERS or (len(second) == 4 and second.isdigit()):
        return _make_date(year=second, month=first, day="1")
    return _make_date(year=first, month=second, day="1") if len(first) == 4 else None


def _make_date(*, year: str, month: str, day: str) -> date | None:
    try:
        made = date(
            int(year) + (2000 if len(year) == 2 else 0), MONTH_NUMBERS.get(month) or int(month), int(day)
        )
    except (ValueError, OverflowError):
        return None
    return made if made.year in YEARS else None
