"""Numbers as people write them, and which decimal mark a file uses."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from tables.messages import gettext_noop
from tables.problems import UnreadableError, quote

LARGEST_EXPONENT = 15
SMALLEST_EXPONENT = -40

# The usual case, which needs no tidying and no evidence.
PLAIN = re.compile(r"-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?")
CURRENCY = re.compile(r"US\s?\$|USD\$?|\$", re.IGNORECASE)
SIGNS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": " ", "'": " "})
EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
WRITTEN_WITH = {
    mark: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} ][0-9]{{3}})+|(?=[{mark}][0-9]))"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The decimal marks that these cells prove. `1,234` and `7` prove nothing.

    >>> decimal_marks(["1,234", "7"]), decimal_marks(["0,125"]), decimal_marks(["1,234,567"])
    (set(), {','}, {'.'})
    """
    proven = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proven)):
            marks = _possible_marks(_split_sign(cell)[1])
            if len(marks) == 1:
                proven.add(marks[0])
    return proven


def parse_number(cell: object, decimal_mark: str | None) -> Decimal:
    """Read a cell. `decimal_mark` is needed only by a number that can be read both ways.

    >>> parse_number("US$ 1.234,50", None), parse_number("(1,234)", ".")
    (Decimal('1234.50'), Decimal('-1234'))
    """
    if isinstance(cell, str) and PLAIN.fullmatch(cell):
        return Decimal(cell)
    if isinstance(cell, str):
        number = _parse_text(cell, decimal_mark)
    elif isinstance(cell, int | float) and math.isfinite(cell):
        # A spreadsheet keeps 15 digits; the rest is the noise of binary arithmetic.
        number = Decimal(format(cell, ".15g"))
    else:
        raise _not_a_number(cell)
    if number and not SMALLEST_EXPONENT <= number.adjusted() < LARGEST_EXPONENT:
        raise UnreadableError(gettext_noop("“%(value)s” is out of range."), value=quote(cell))
    return number


def plain_number(number: Decimal) -> str:
    """The one spelling of a number: no exponent, no trailing zeros.

    >>> plain_number(Decimal("1.50")), plain_number(Decimal("1E+3")), plain_number(Decimal("-0.0"))
    ('1.5', '1000', '0')
    """
    text = format(number, "f") if number else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _parse_text(cell: str, decimal_mark: str | None) -> Decimal:
    sign, digits = _split_sign(cell)
    marks = _possible_marks(digits)
    if not marks:
        raise _not_a_number(cell)
    mark = marks[0]
    if EITHER_WAY.fullmatch(digits):
        if decimal_mark is None:
            raise UnreadableError(
                gettext_noop(
                    "“%(value)s” is ambiguous: the file does not show whether “%(mark)s” separates thousands "
                    "or decimals. Write %(whole)s or %(fraction)s."
                ),
                value=quote(cell),
                mark=digits[-4],
                whole=f"{sign}{digits[:-4]}{digits[-3:]}",
                fraction=f"{sign}{digits}0",
            )
        mark = decimal_mark
    group = "," if mark == "." else "."
    return Decimal(sign + digits.replace(group, "").replace(" ", "").replace(mark, "."))


def _split_sign(cell: str) -> tuple[str, str]:
    text = CURRENCY.sub("", cell.translate(SIGNS), count=1).strip()
    if text.startswith("(") and text.endswith(")"):
        return "-", text[1:-1].strip()
    if text.startswith("-"):
        return "-", text[1:].strip()
    if text.endswith("-"):
        return "-", text[:-1].strip()
    return "", text.removeprefix("+").strip()


def _possible_marks(digits: str) -> list[str]:
    return [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(digits)]


def _not_a_number(cell: object) -> UnreadableError:
    return UnreadableError(gettext_noop("“%(value)s” is not a number."), value=quote(cell))
