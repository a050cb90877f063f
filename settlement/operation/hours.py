"""A month's rent, CVT and IVDT for every right, line and hour (D9). Money is in cents."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from market import networks
from market.wording import message
from settlement.operation import predispatch
from settlement.operation.energy import Dispatcher, HeldUpError
from settlement.operation.inputs import MonthInputs
from settlement.operation.owners import Owner, owner_of
from settlement.operation.predispatch import some_of, spans
from solver import congestion_rent
from tables.hourly import MISSING, PERIODS, Flags, Hourly, Integers
from tables.messages import Message
from tables.predispatch import DayTables

RIGHT_COLUMNS = ("rent", "energy", "declared", "cause")
LINE_COLUMNS = ("cvt", "weight", "rent", "ivdt", "agent")
# A thousand times any real hour. Below it, no sum of a month can overflow.
MAX_CENTS_PER_HOUR = 10**11


@dataclass(frozen=True)
class DayResult:
    day: date
    rights: Hourly
    lines: Hourly
    limits: list[dict[str, Any]]
    owners: list[Owner]


def work_out(inputs: MonthInputs, progress: Callable[[int, int], None]) -> list[DayResult]:
    """Two passes: an hour's IVDT depends on how many hours of the month have any CVT."""
    if gaps := list(inputs.gaps()):
        raise HeldUpError(gaps)
    dispatcher, steps = Dispatcher(inputs), 2 * len(inputs.predispatches)
    days, obstacles = [], []
    for done, (day, version) in enumerate(inputs.predispatches.items(), start=1):
        try:
            days.append(_rent_and_cvt(day, predispatch.tables_of(version), dispatcher))
        except HeldUpError as error:
            obstacles += error.obstacles
        progress(done, steps)
    text = gettext_noop("%(lines)s: no transmission agent is tied to them. Tie one under Line owners.")
    untied = sorted({owner for day in days for owner in day.owners} - inputs.agents.keys())
    if obstacles := [*(message(text, lines=owner.in_words) for owner in untied), *obstacles]:
        raise HeldUpError(obstacles)

    has_cvt = np.concatenate([day.lines["cvt"].any(axis=1) for day in days])
    ivdt = congestion_rent.hourly_ivdt(monthly_cents=int(inputs.ivdt_usd * 100), has_cvt=has_cvt)
    for done, (result, day_ivdt) in enumerate(zip(days, ivdt.reshape(-1, PERIODS), strict=True), start=1):
        lines = result.lines
        shares = congestion_rent.line_shares(
            weights=lines["weight"], rents=result.rights["rent"], ivdt=day_ivdt
        )
        lines["rent"][:], lines["ivdt"][:] = shares.rent, shares.ivdt
        lines["agent"][:] = [inputs.agents[owner].pk for owner in result.owners]
        progress(len(days) + done, steps)
    return days


def _rent_and_cvt(day: date, tables: DayTables, dispatcher: Dispatcher) -> DayResult:
    inputs, flows = dispatcher.inputs, tables.flows
    energy = dispatcher.energy(inputs.predispatches[day], tables)
    network = networks.content(inputs.networks[day])
    listed = [network.line_by_id[line] for line in flows.keys]
    flow = flows["flow_mw"] - flows["national_flow_mw"]
    loss = flows["loss_mw"] - flows["national_loss_mw"]

    prices = _Prices(tables.prices)
    is_used, is_held = (flow != 0) | (loss != 0), energy.settled != 0
    cvt = congestion_rent.cvt(
        flow=flow,
        loss=loss,
        from_price=prices.at([line.from_node for line in listed], needed=is_used),
        to_price=prices.at([line.to_node for line in listed], needed=is_used),
    )
    rent = congestion_rent.rent(
        mw=energy.settled,
        injection_price=prices.at([start for start, _ in dispatcher.paths], needed=is_held),
        withdrawal_price=prices.at([end for _, end in dispatcher.paths], needed=is_held),
    )
    if obstacles := [*prices.obstacles(day), *_implausible(day, cvt, rent)]:
        raise HeldUpError(obstacles)

    rights = Hourly(
        RIGHT_COLUMNS,
        tuple(row.right.code for row in inputs.rights),
        np.array([rent, energy.settled, energy.declared, energy.cause]),
    )
    lines = Hourly.blank(LINE_COLUMNS, flows.keys)
    lines["cvt"][:] = cvt
    lines["weight"][:] = congestion_rent.sharing_weights(
        cvt=cvt, carries_rights=energy.carrying, is_listed=flows.present
    )
    limits = [asdict(limit) for limit in energy.limits]
    return DayResult(day, rights, lines, limits, [owner_of(line, network) for line in listed])


class _Prices:
    """Looks prices up, and remembers the missing ones that some figure needs."""

    def __init__(self, table: Hourly) -> None:
        self.table = table
        self.nodes: set[str] = set()
        self.periods = np.zeros(PERIODS, dtype=bool)

    def at(self, nodes: Sequence[str], *, needed: Flags) -> Integers:
        prices = self.table.of(nodes)[0]
        lacking = (prices == MISSING) & needed
        self.nodes.update(nodes[position] for position in np.flatnonzero(lacking.any(axis=0)).tolist())
        self.periods |= lacking.any(axis=1)
        return np.where(prices == MISSING, 0, prices)

    def obstacles(self, day: date) -> Iterator[Message]:
        if self.nodes:
            text = gettext_noop("%(day)s: prices of nodes %(nodes)s are missing in periods %(periods)s.")
            yield message(text, day=day, nodes=some_of(self.nodes), periods=spans(self.periods))


def _implausible(day: date, cvt: Integers, rent: Integers) -> Iterator[Message]:
    too_large = abs(np.hstack([cvt, rent])).sum(axis=1, dtype=float) > MAX_CENTS_PER_HOUR
    if too_large.any():
        text = gettext_noop(
            "%(day)s: periods %(periods)s come to over US$ 1,000 million each. Check the units."
        )
        yield message(text, day=day, periods=spans(too_large))
