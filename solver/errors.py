"""Why a case gave no result."""

from solver.case_problems import Problem
from tables.messages import Message, gettext_noop


class ClearingError(Exception):
    """No proven result could be found. `message` says why."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class InvalidCaseError(ClearingError):
    """The case has problems. `message` gives the first and `problems` all of them."""

    def __init__(self, problems: list[Problem]) -> None:
        first = problems[0]
        text = gettext_noop("The case cannot be cleared. In table %(table)s, %(column)s: %(problem)s")
        super().__init__(
            Message(text, {"table": first.table, "column": first.column, "problem": first.message})
        )
        self.problems = problems
        self.args = (problems,)  # what pickle passes back to __init__

    def __str__(self) -> str:
        return str(self.message)
