"""What a user has to do, as each app reports it to the home page."""

from dataclasses import dataclass
from datetime import date

from market import clock


@dataclass(frozen=True)
class Duty:
    text: str
    url: str
    due: date | None = None  # the last day, in official time

    @property
    def days_left(self) -> int | None:
        return (self.due - clock.today()).days if self.due else None

    @property
    def is_late(self) -> bool:
        return self.due is not None and clock.today() > self.due
