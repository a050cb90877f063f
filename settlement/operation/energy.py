"""The energy on which each right earns rent, hour by hour: its MW, or its contract's after any reduction."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext_noop

from market import networks
from market.calendar import month_key
from market.models import NetworkVersion
from market.wording import message
from settlement.models import Predispatch
from settlement.operation import contracts
from settlement.operation.inputs import MonthInputs
from settlement.operation.predispatch import Transfers, some_of
from solver.case import in_force
from solver.codec import decode
from solver.contract_reduction import NOT_REDUCED
from solver.errors import ClearingError
from tables.hourly import MISSING, PERIODS, UNIT, Flags, Integers
from tables.messages import Message
from tables.predispatch import DayTables

if TYPE_CHECKING:
    from solver.operating_grid import Limit, OperatingGrid


class HeldUpError(Exception):
    """What someone must mend before the figures can be worked out."""

    def __init__(self, obstacles: list[Message]) -> None:
        super().__init__(*map(str, obstacles))
        self.obstacles = obstacles


@dataclass(frozen=True)
class DayEnergy:
    """Millionths by period and right. `cause` numbers `limits`; `carrying` is by period and line."""

    declared: Integers
    settled: Integers
    cause: Integers
    limits: list["Limit"]
    carrying: Flags


class Dispatcher:
    """Works out the days of one month, with one factorisation for each state of the network."""

    def __init__(self, inputs: MonthInputs) -> None:
        self.inputs = inputs
        self.awarded = np.array([int(row.mw * UNIT) for row in inputs.rights], dtype=np.int64)
        self.paths = [(row.right.injection_node, row.right.withdrawal_node) for row in inputs.rights]
        self._grid = lru_cache(maxsize=4)(self._new_grid)

    def energy(self, version: Predispatch, tables: DayTables) -> DayEnergy:
        """An hour with no flows has no known national flow, so nothing is reduced in it."""
        day, flows = version.day, tables.flows
        network = networks.content(self.inputs.networks[day])
        self._check_names(day, network, tables)
        declared = self._declared(day, tables)
        settled = np.where(declared == MISSING, self.awarded, declared)
        cause = np.full_like(settled, NOT_REDUCED)
        carrying = np.zeros((PERIODS, len(flows.keys)), dtype=bool)
        position = {line.line: index for index, line in enumerate(network.lines)}
        listed = np.array([position[line] for line in flows.keys], dtype=np.intp)
        transfers = decode(Transfers, version.transfer_limits)
        limits: dict[Limit, int] = {}
        for period in np.flatnonzero(flows.periods):
            out = frozenset(flows.keys[at] for at in np.flatnonzero(flows["in_service"][period] == 0))
            grid = self._grid(self.inputs.networks[day], out, transfers)
            carrying[period] = grid.carrying[listed]
            national = np.zeros(len(network.lines))
            national[listed] = flows["national_flow_mw"][period] / UNIT
            reduction = grid.reduce(required=np.maximum(declared[period], 0) / UNIT, national_flows=national)
            for right in np.flatnonzero(reduction.cause != NOT_REDUCED):
                settled[period, right] = round(reduction.energy[right] * UNIT)
                cause[period, right] = limits.setdefault(grid.limits[reduction.cause[right]], len(limits))
        return DayEnergy(declared, settled, cause, list(limits), carrying)

    def _declared(self, day: date, tables: DayTables) -> Integers:
        code_of = self.inputs.contract_codes(day)
        backing = {code_of[row.right_id]: row.mw for row in self.inputs.rights if row.right_id in code_of}
        text = gettext_noop("%(day)s, period %(period)s, contract %(code)s: %(cause)s")
        if faults := list(contracts.energy_faults(tables.contracts, backing)):
            raise HeldUpError(
                [message(text, day=day, period=p, code=code, cause=why) for p, code, why in faults]
            )
        return tables.contracts.of([code_of.get(row.right_id, "") for row in self.inputs.rights])[0]

    def _check_names(self, day: date, network: networks.NetworkContent, tables: DayTables) -> None:
        obstacles = []
        if lines := tables.flows.index.keys() - network.line_by_id.keys():
            text = gettext_noop("%(day)s: the network in force lacks lines %(lines)s, which have flows.")
            obstacles.append(message(text, day=day, lines=some_of(lines)))
        if nodes := {node for path in self.paths for node in path} - network.node_by_id.keys():
            text = gettext_noop("%(day)s: the network in force lacks nodes %(nodes)s, which rights use.")
            obstacles.append(message(text, day=day, nodes=some_of(nodes)))
        if obstacles:
            raise HeldUpError(obstacles)

    def _new_grid(
        self, version: NetworkVersion, out: frozenset[str], transfers: Transfers
    ) -> "OperatingGrid":
        from solver.operating_grid import OperatingGrid  # late: it brings SciPy

        network = networks.content(version)
        groups = in_force(network.groups, table="groups", month=month_key(self.inputs.month))
        members = dict.fromkeys([*network.group_lines, *transfers.group_lines])
        limits: dict[str, float] = {}
        for group in (*groups, *transfers.groups):
            if group.limit_mw is not None:
                limits[group.group] = min(group.limit_mw, limits.get(group.group, group.limit_mw))
        try:
            return OperatingGrid(
                nodes=network.node_by_id.keys(),
                lines=network.lines,
                out=out,
                paths=self.paths,
                mw=self.awarded / UNIT,
                group_limits=limits,
                group_lines=[member for member in members if member.line in network.line_by_id],
            )
        except ClearingError as error:
            raise HeldUpError([error.message]) from error
