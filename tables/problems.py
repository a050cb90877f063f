"""What is wrong with a file, and where."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from tables.messages import Message, gettext_noop

LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Problem:
    """One fault. `row` is the number a spreadsheet shows, and `column` is the header as the file spells it.

    >>> str(Problem("bids.csv", None, 3, "mw", Message("A value is required.")))
    'bids.csv, row 3, column mw: A value is required.'
    """

    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    message: Message

    def place(self, translate: Callable[[str], str] = str) -> str:
        parts = [self.file] if self.file else []
        for template, name in (
            (gettext_noop("sheet %(name)s"), self.sheet),
            (gettext_noop("row %(name)s"), self.row),
            (gettext_noop("column %(name)s"), self.column),
        ):
            if name is not None:
                parts.append(Message(template, {"name": name}).render(translate))
        return ", ".join(parts)

    def render(self, translate: Callable[[str], str] = str) -> str:
        place, cause = self.place(translate), self.message.render(translate)
        return f"{place}: {cause}" if place else cause

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Problem":
        return cls(**{**data, "message": Message.from_json(data["message"])})


class TableError(Exception):
    """Every problem of an input at once, in the order of its files and rows."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(
            problems, key=lambda found: (found.file or "", found.sheet or "", found.row or 0)
        )
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class UnreadableError(ValueError):
    """A cell or a file that cannot be read. Whoever catches it knows the place, and makes it a `Problem`."""

    def __init__(self, template: str, **values: str | int | Message) -> None:
        self.message = Message(template, values)
        super().__init__(self.message)


def quote(cell: object) -> str:
    r"""A cell as a message shows it: short, on one line, with no control characters.

    >>> quote(1101.0), quote("a\nb")
    ('1101', 'a b')
    """
    text = format(cell, ".15g") if isinstance(cell, float) else str(cell)
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:LONGEST_QUOTE]).strip()
    return f"{shown}…" if len(text) > LONGEST_QUOTE else shown
