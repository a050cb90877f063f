"""A lossless auction of DFPP in PyPSA."""

import logging
import warnings

import pypsa

from solver.case import Case

NO_LIMIT_MW = 1e6


def pypsa_objective(case: Case) -> float:
    """Each bid is a link that carries power back from its withdrawal node to its injection node.

    The lines must then carry the same MW forward, as the right would, and the link earns the bid's price.
    """
    for library in ("pypsa", "linopy"):
        logging.getLogger(library).setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        network = pypsa.Network()
        network.add("Bus", [node.node for node in case.nodes])
        network.add(
            "Line",
            [line.line for line in case.lines],
            bus0=[line.from_node for line in case.lines],
            bus1=[line.to_node for line in case.lines],
            x=[line.x_pu for line in case.lines],
            s_nom=[NO_LIMIT_MW if line.limit_mw is None else line.limit_mw for line in case.lines],
        )
        network.add(
            "Link",
            [bid.bid for bid in case.bids],
            bus0=[bid.withdrawal_node for bid in case.bids],
            bus1=[bid.injection_node for bid in case.bids],
            p_nom=[float(bid.mw) for bid in case.bids],
            marginal_cost=[-float(bid.amount_usd / bid.mw) for bid in case.bids],
        )
        # io_api="direct" is PyPSA's fastest way to HiGHS: it writes no LP file.
        network.optimize(solver_name="highs", io_api="direct", threads=1, output_flag=False)
    return -network.objective
