from decimal import Decimal

from solver.rules_2002.hour import Hour, Offer, Step
from solver.rules_2002.system import Direction

NATIONAL = ("AHU-15S", "LNI-MSY", "LIB-RCL")
SOUTH, NORTH = Direction


def sell(node, mw, price, code=None):
    return Offer(code or f"sell {node}", node, None, Decimal(mw), Decimal(price))


def buy(node, mw, price, code=None):
    return Offer(code or f"buy {node}", None, node, Decimal(mw), Decimal(price))


def carry(origin, destination, mw, price, payer=None):
    return Offer(f"carry {origin} {destination}", origin, destination, Decimal(mw), Decimal(price), payer)


def curve(*steps):
    return tuple(Step(Decimal(mw), Decimal(cvt)) for mw, cvt in steps)


def hour(*offers, curves=None, **facts):
    """Unless `curves` differ, each national system carries 200 MW either way at 2 US$/MWh."""
    usual = {(link, direction): curve((200, 2)) for link in NATIONAL for direction in Direction}
    return Hour(offers=offers, curves=usual | (curves or {}), **facts)
