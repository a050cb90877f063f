"""Short ways to write small cases."""

from decimal import Decimal

from solver import clear
from solver.case import Bid, Case, Line, Node, Right, Settings

AREAS = ("GUA", "ELS", "HON", "NIC")


def line(name, limit=None, *, r=0.0, x=0.1, reverse=None):
    """Line AB runs from node A to node B, and so does its parallel circuit AB2."""
    return Line(name, name[0], name[1], r, x, limit, reverse)


def bid(name, path, mw, usd, kind="DF"):
    return Bid(name, "AG1", kind, path[0], path[1], Decimal(str(mw)), Decimal(str(usd)))


def right(name, path, mw, *, loss_mw=0, kind="DF", month=None):
    return Right(name, "AG2", kind, path[0], path[1], Decimal(str(mw)), Decimal(str(loss_mw)), month)


def auction(lines, bids=(), *, settings=None, **tables):
    """Nodes A to D, each in its own area from north to south, with A as the reference."""
    return Case(
        settings=Settings(**{"first_month": "2027-01", "reference_node": "A", **(settings or {})}),
        areas=AREAS,
        nodes=tuple(Node(node, area) for node, area in zip("ABCD", AREAS, strict=True)),
        lines=tuple(lines),
        bids=tuple(bids),
        **{table: tuple(rows) for table, rows in tables.items()},
    )


def cleared(*args, **kwargs):
    return clear(auction(*args, **kwargs)).months[0]


def awarded(month):
    return {award.bid: float(award.mw) for award in month.awards}


def paid(month):
    return {award.bid: float(award.payment_usd) for award in month.awards}


def warned(month):
    return {warning.code: str(warning.message) for warning in month.warnings}
