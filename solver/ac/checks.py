"""The three conditions of D6.2, for one set of awards.

Existing rights are never cut, so each condition blames the awards only for what they add.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.ac.islands import AcFlows, MonthGrid
from solver.ac.report import DeliveryCheck, FlowCheck, LossCheck
from solver.case import Case, Right, in_force
from tables.messages import Message, gettext_noop

TOLERANCE_MW = 0.01
TOLERANCE_PU = 1e-4
MIN_VOLTAGE_PU = 0.9  # the lower edge of the emergency band (RTMER, Anexo A)
MAX_NORMAL_VOLTAGE_PU = 1.05

_LINE = gettext_noop("Line %(name)s")
_GROUP = gettext_noop("Line group %(name)s")


@dataclass(frozen=True)
class Study:
    """What stays the same while the awards are cut."""

    case: Case
    month: str
    grid: MonthGrid
    existing: Sequence[Right]
    empty: AcFlows
    before: AcFlows  # with the existing rights alone
    has_ac_data: bool


class Checks:
    def __init__(self, study: Study, awarded: Sequence[Right]) -> None:
        self._study = study
        self._rights = rights = [*awarded, *study.existing]
        self._ac = study.grid.ac_flows(rights)
        self._dc_mw, self._dc_losses_mw = study.grid.dc_flows(rights)
        self.violations: list[Message] = []
        self.remarks: list[Message] = []
        self.unsolved = [node for node in study.grid.references if node not in self._ac.losses_mw]

        self._check_convergence()
        self.lines = tuple(self._check_lines())
        self.groups = tuple(self._check_groups())
        self.deliveries = tuple(
            self._check_delivery(right, is_new=index < len(awarded))
            for index, right in enumerate(rights)
            if right.kind == "DF"
        )
        self.losses = tuple(map(self._check_losses, study.grid.references))

    def _check_convergence(self) -> None:
        for reference in self.unsolved:
            if reference in self._study.before.losses_mw:
                template = gettext_noop(
                    "In the island of node %(node)s the AC load flow converges without the new awards "
                    "but not with them: the network may be unable to carry them."
                )
                self.violations.append(Message(template, {"node": reference}))

    def _check_lines(self) -> Iterator[FlowCheck]:
        for line in self._study.grid.lines:
            reverse = line.limit_mw if line.reverse_limit_mw is None else line.reverse_limit_mw
            yield self._check_flow(_LINE, line.line, {line.line: 1}, line.limit_mw, reverse)

    def _check_groups(self) -> Iterator[FlowCheck]:
        case = self._study.case
        carrying = {line.line for line in self._study.grid.lines}
        for group in in_force(case.groups, table="groups", month=self._study.month):
            signs = {
                m.line: m.sign for m in case.group_lines if m.group == group.group and m.line in carrying
            }
            yield self._check_flow(_GROUP, group.group, signs, group.limit_mw, None)

    def _check_flow(
        self, kind: str, name: str, signs: Mapping[str, int], forward: float | None, reverse: float | None
    ) -> FlowCheck:
        """D6.2 a: no line or group carries more than its limit."""
        dc, ac = _signed_sum(self._dc_mw, signs) or 0.0, _signed_sum(self._ac.line_mw, signs)
        direction = 1 if round(dc if ac is None else ac, 3) >= 0 else -1
        limit = forward if direction > 0 else reverse
        if ac is None:
            return FlowCheck(name, _mw(dc), None, limit, None)
        if limit is None or abs(ac) <= limit + TOLERANCE_MW:
            return FlowCheck(name, _mw(dc), _mw(ac), limit, 0.0)

        before = direction * (_signed_sum(self._study.before.line_mw, signs) or 0.0)
        overload = _excess(abs(ac), max(limit, before))
        values: dict[str, str | Message] = {
            "element": Message(kind, {"name": name}),
            "ac": f"{abs(ac):,.2f}",
            "dc": f"{direction * dc:,.2f}",
            "before": f"{before:,.2f}",
            "limit": f"{limit:,.2f}",
        }
        if overload:
            template = gettext_noop(
                "%(element)s carries %(ac)s MW in the AC load flow (%(dc)s MW in the auction's model), "
                "above its limit of %(limit)s MW."
            )
            self.violations.append(Message(template, values))
        if _excess(before, limit):
            template = gettext_noop(
                "%(element)s carries %(before)s MW without the new awards, above its limit of %(limit)s MW."
            )
            self.remarks.append(Message(template, values))
        return FlowCheck(name, _mw(dc), _mw(ac), limit, overload)

    def _check_delivery(self, right: Right, *, is_new: bool) -> DeliveryCheck:
        """D6.2 b: the flow withdraws the firm MW in full, with a sound voltage at both ends."""
        if not self._study.grid.joins(right):
            template = gettext_noop(
                "Firm right %(right)s cannot be delivered: its nodes are in different islands this month."
            )
            (self.violations if is_new else self.remarks).append(Message(template, {"right": right.right}))
            return DeliveryCheck(right.right, is_new, float(right.mw), None, None, False)
        if right.injection_node not in self._ac.voltage_pu:
            return DeliveryCheck(right.right, is_new, float(right.mw), None, None, None)

        ends = {node: self._ac.voltage_pu[node] for node in (right.injection_node, right.withdrawal_node)}
        low = {node: voltage for node, voltage in ends.items() if voltage < MIN_VOLTAGE_PU - TOLERANCE_PU}
        for node, voltage in low.items():
            template = gettext_noop(
                "Firm right %(right)s cannot be delivered: node %(node)s is at %(voltage)s p.u., "
                "below %(least)s p.u."
            )
            values = {
                "right": right.right,
                "node": node,
                "voltage": f"{voltage:.4f}",
                "least": str(MIN_VOLTAGE_PU),
            }
            worsened = voltage < self._study.before.voltage_pu.get(node, math.inf) - TOLERANCE_PU
            (self.violations if is_new or worsened else self.remarks).append(Message(template, values))
        start, end = (round(voltage, 4) for voltage in ends.values())
        return DeliveryCheck(right.right, is_new, float(right.mw), start, end, not low)

    def _check_losses(self, reference: str) -> LossCheck:
        """D6.2 c: the loss injections cover the losses that the rights cause. They are pooled, as in (6)."""
        study = self._study
        injected, dc = self._injected_mw(self._rights, reference), _mw(self._dc_losses_mw[reference])
        if reference in self.unsolved:
            return LossCheck(reference, _mw(injected), dc, None, None, None)
        no_load = study.empty.losses_mw.get(reference, 0.0)
        caused = self._ac.losses_mw[reference] - no_load
        if not study.case.settings.max_loss_percent:
            return LossCheck(reference, 0.0, 0.0, _mw(caused), _mw(no_load), None)

        caused_before = study.before.losses_mw.get(reference, no_load) - no_load
        inherited = max(0.0, caused_before - self._injected_mw(study.existing, reference))
        # Losses fall with the square of the voltage. No award is cut because of a voltage that was assumed.
        certain = caused if study.has_ac_data else caused / MAX_NORMAL_VOLTAGE_PU**2
        shortfall = _excess(certain, injected + inherited)
        figures = {"losses": caused, "injected": injected, "shortfall": shortfall}
        values = {"node": reference} | {name: f"{value:,.2f}" for name, value in figures.items()}
        if inherited > TOLERANCE_MW:
            template = gettext_noop(
                "Existing rights alone cause %(mw)s MW more AC losses than they inject. "
                "Node %(node)s supplies them."
            )
            self.remarks.append(Message(template, {"mw": f"{inherited:,.2f}", "node": reference}))
        if shortfall:
            template = gettext_noop(
                "The rights cause %(losses)s MW of AC losses but inject %(injected)s MW to cover them. "
                "The new awards leave node %(node)s to supply at least %(shortfall)s MW."
            )
            self.violations.append(Message(template, values))
        elif _excess(caused, injected + inherited):
            template = gettext_noop(
                "At the assumed 1.0 p.u. the rights cause %(losses)s MW of AC losses and inject "
                "%(injected)s MW. Voltages within the normal band would close the gap, "
                "so it is not a violation."
            )
            self.remarks.append(Message(template, values))
        return LossCheck(reference, _mw(injected), dc, _mw(caused), _mw(no_load), shortfall)

    def _injected_mw(self, rights: Sequence[Right], reference: str) -> float:
        grid = self._study.grid
        return math.fsum(
            grid.loss_injection_mw(right)
            for right in rights
            if grid.joins(right) and grid.reference_of[right.injection_node] == reference
        )


def _signed_sum(flows: Mapping[str, float], signs: Mapping[str, int]) -> float | None:
    if not signs.keys() <= flows.keys():
        return None
    return math.fsum(sign * flows[line] for line, sign in signs.items())


def _excess(value: float, allowed: float) -> float:
    return _mw(value - allowed) if value > allowed + TOLERANCE_MW else 0.0


def _mw(value: float) -> float:
    return round(value, 3) + 0.0
