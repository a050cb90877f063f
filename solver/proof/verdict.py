"""What the checker answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from solver.codec import decode, encode
from tables.messages import Message, gettext_noop

CHECK_NAMES = {
    "content": gettext_noop("The result and the certificate are complete and well formed"),
    "hashes": gettext_noop("The inputs and the result are those certified"),
    "feasibility": gettext_noop("The allocation meets every constraint"),
    "optimality": gettext_noop("No allocation is better by more than one part in a million"),
    "duals": gettext_noop("The prices support every award"),
    "ties": gettext_noop("Tied bids share in proportion"),
    "awards": gettext_noop("The published MW follow from the allocation and break no limit"),
    "payments": gettext_noop("Every payment, every receipt and the IVDT follow from the prices"),
    "figures": gettext_noop("The published prices, flows, warnings and explanations are right"),
    "cuts": gettext_noop("Any cuts are within 10%% and break no limit (D6.3)"),
}


@dataclass(frozen=True)
class Check:
    code: str
    failures: tuple[Message, ...] = ()

    @property
    def name(self) -> Message:
        return Message(CHECK_NAMES[self.code])

    @property
    def passed(self) -> bool:
        return not self.failures


@dataclass(frozen=True)
class Verdict:
    """`gaps` has, by month, the dual bound less the objective, as a fraction of the objective."""

    checks: tuple[Check, ...]
    gaps: Mapping[str, float]

    @property
    def passed(self) -> bool:
        return bool(self.checks) and all(check.passed for check in self.checks)

    @property
    def failures(self) -> list[Message]:
        return [failure for check in self.checks for failure in check.failures]

    def to_json(self) -> dict[str, Any]:
        return encode(Verdict, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Verdict":
        return decode(cls, data)


def mismatch(field: str, subject: str | Message, found: object, expected: object) -> Message:
    return Message(
        gettext_noop("%(field)s of %(subject)s is %(found)s, but should be %(expected)s."),
        {"field": field, "subject": subject, "found": figure(found), "expected": figure(expected)},
    )


def figure(value: object) -> str:
    return format(value, ".12g") if isinstance(value, float) else str(value)
