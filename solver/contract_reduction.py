"""Reducing firm contracts where they and the national flows exceed a limit (2.4)."""

from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EPSILON_MWH = 0.001
# A sensitivity or an excess below this is the noise of the factorisation.
NOISE = 1e-6
# Contracts that relieve one another can shrink together without end. Past this many rounds they go to zero.
MAX_ROUNDS = 1000
NOT_REDUCED = -1


@dataclass(frozen=True)
class Reduction:
    """`cause` is the limit that first cut each contract, or `NOT_REDUCED`."""

    energy: Floats
    cause: NDArray[np.intp]


def reduce_contracts(*, required: Floats, sensitivity: Floats, national: Floats, limit: Floats) -> Reduction:
    """One hour's contracts after the reduction. `sensitivity` has a row for each one-way limit.

    Each contract with flow on an exceeded limit is scaled by (limit − national) / contracts' flow, and takes
    its least factor. Cutting a counterflow can overload another line, so this repeats until nothing is over
    that contracts can relieve. A reduced contract is then rounded down to the kWh and loses ε, once.

    >>> reduce_contracts(
    ...     required=np.array([60.0, 80.0]),
    ...     sensitivity=np.array([[1.0, 0.5]]),
    ...     national=np.array([40.0]),
    ...     limit=np.array([100.0]),
    ... ).energy.tolist()
    [35.999, 47.999]
    """
    energy, cause = required.astype(float), np.full(len(required), NOT_REDUCED)
    room = np.maximum(limit - national, 0)
    for rounds in count():
        flow = np.einsum("lk,k", sensitivity, energy)
        over = np.flatnonzero(flow > room + NOISE)
        has_flow = (abs(sensitivity[over]) > NOISE) & (energy > 0)
        if not has_flow.any():
            break
        scale = room[over] / flow[over] * (rounds < MAX_ROUNDS)
        factors = np.where(has_flow, scale[:, None], 1.0)
        newly_cut = has_flow.any(axis=0) & (cause == NOT_REDUCED)
        # Rounded, so that noise does not choose between limits that cut alike.
        cause[newly_cut] = over[np.where(has_flow, factors.round(9), 2).argmin(axis=0)][newly_cut]
        energy *= factors.min(axis=0)
    whole_kwh = np.floor(energy / EPSILON_MWH + NOISE)
    return Reduction(np.where(cause == NOT_REDUCED, required, np.maximum(whole_kwh - 1, 0) / 1000), cause)
