"""Plays the demo's past in order, with the market clock set to each act's moment."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import count

from market import clock


@dataclass
class Script:
    now: datetime
    _acts: list[tuple[datetime, int, Callable[[], object]]] = field(default_factory=list)
    _order: "count[int]" = field(default_factory=count)

    def at(self, day: date, hour: int, act: Callable[[], object]) -> None:
        """Plan an act, which may plan others. One that falls in the future is not played."""
        heapq.heappush(self._acts, (clock.at(day, hour), next(self._order), act))

    def play(self) -> None:
        while self._acts and self._acts[0][0] <= self.now:
            moment, _, act = heapq.heappop(self._acts)
            clock.move_to(max(moment, clock.now()))
            act()
