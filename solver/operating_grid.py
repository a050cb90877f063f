"""The network of one hour of the predispatch: the flows of rights and contracts, and the limits they meet."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from solver.case import GroupLine, Line
from solver.contract_reduction import Reduction, reduce_contracts
from solver.network import Flags, Floats, Network

# MW are published to three places, so a flow below this is none.
LEAST_FLOW_MW = 0.0005


@dataclass(frozen=True)
class Limit:
    kind: Literal["line", "group"]
    name: str
    mw: float


class OperatingGrid:
    """Flows run from each line's own `from_node`, in the order of `lines`. `paths` and `mw` are the rights'.

    `carrying` has the lines on which their net flow is not zero (D9.2.3).
    A path whose ends the lines that are `out` have parted has no flow anywhere.
    """

    def __init__(
        self,
        *,
        nodes: Collection[str],
        lines: Sequence[Line],
        out: Collection[str],
        paths: Sequence[tuple[str, str]],
        mw: Floats,
        group_limits: Mapping[str, float],
        group_lines: Sequence[GroupLine],
    ) -> None:
        position = {line.line: index for index, line in enumerate(lines)}
        in_service = [line for line in lines if line.line not in out]
        self._factors = np.zeros((len(lines), len(paths)))
        if in_service and paths:
            network = Network(nodes=nodes, lines=in_service, reference_node=min(nodes))
            start, end = (network.indices(ends) for ends in zip(*paths, strict=True))
            joined = network.island[start] == network.island[end]
            # Path by path here, and `einsum` below: BLAS's threads cost more than they save at this size.
            each = [network.transfer_factors(start[[k]], end[[k]]) for k in range(len(paths))]
            factors = network.orientation[:, None] * np.hstack(each) * joined
            self._factors[[position[line.line] for line in network.lines]] = factors
        self.carrying: Flags = abs(np.einsum("lk,k", self._factors, mw)) >= LEAST_FLOW_MW

        terms: list[tuple[Limit, list[tuple[str, int]]]] = []
        for line in in_service:
            reverse = line.limit_mw if line.reverse_limit_mw is None else line.reverse_limit_mw
            for most, sign in ((line.limit_mw, 1), (reverse, -1)):
                if most is not None:
                    terms.append((Limit("line", line.line, most), [(line.line, sign)]))
        members = defaultdict(list)
        for member in group_lines:
            members[member.group].append((member.line, member.sign))
        terms += [(Limit("group", name, most), members[name]) for name, most in sorted(group_limits.items())]

        self.limits = [limit for limit, _ in terms]
        entries = [(row, position[line], sign) for row, (_, sums) in enumerate(terms) for line, sign in sums]
        rows, columns, signs = np.array(entries, dtype=np.intp).reshape(-1, 3).T
        self._monitored = sparse.csr_array((signs, (rows, columns)), shape=(len(terms), len(lines)))
        self._sensitivity = self._monitored @ self._factors
        self._limit_mw = np.array([limit.mw for limit in self.limits], dtype=float)

    def reduce(self, *, required: Floats, national_flows: Floats) -> Reduction:
        """2.4, for the energy required along each path. A cause is a position in `limits`."""
        return reduce_contracts(
            required=required,
            sensitivity=self._sensitivity,
            national=self._monitored @ national_flows,
            limit=self._limit_mw,
        )
