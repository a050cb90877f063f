"""Seeded random auctions on small, awkward networks."""

import random
from dataclasses import replace
from decimal import Decimal

from solver.case import (
    KEYS,
    AreaLimit,
    Bid,
    Case,
    Contingency,
    Group,
    GroupLine,
    Line,
    Node,
    Outage,
    Right,
    Sale,
    Settings,
)

AREAS = ("GUA", "ELS", "HON", "NIC")


def random_case(seed, *, most_nodes=12, most_bids=14):
    """Every third seed uses round figures, which fill limits and loss segments exactly."""
    rng = random.Random(seed)

    def figure(low, high):
        return (
            10 * rng.randint(-(-low // 10), high // 10) if seed % 3 == 0 else round(rng.uniform(low, high), 3)
        )

    def some(most):
        return range(rng.randint(1, most) if rng.random() < 0.5 else 0)

    names = [f"N{number}" for number in range(rng.randint(2, most_nodes))]
    lines = _random_lines(rng, names, figure)
    bids = []
    for number in range(rng.randint(1, most_bids)):
        mw, kind = Decimal(str(figure(1, 90))), rng.choice(["DF", "DFPP"])
        amount = round(mw * Decimal(str(figure(10, 2000))), 2) * (rng.random() > 0.08)
        bids.append(Bid(f"B{number}", "AG1", kind, *rng.sample(names, 2), mw, amount))
        if rng.random() < 0.1:
            bids.append(replace(bids[-1], bid=f"T{number}", mw=2 * mw, amount_usd=2 * amount))
    rights = []
    for number in some(4):
        mw = Decimal(str(figure(10, 120)))
        loss_mw = round(mw * Decimal(rng.choice(["0", "0.005", "0.03", "0.1"])), 3)  # short, or in surplus
        rights.append(
            Right(f"R{number}", "AG2", rng.choice(["DF", "DFPP"]), *rng.sample(names, 2), mw, loss_mw)
        )
    area_limits = {
        (
            rng.choice(AREAS),
            rng.choice(["export", "import", "wheeling"]),
            rng.choice(["north_south", "south_north", "total"]),
        ): figure(0, 120)
        for _ in some(8)
    }
    groups = [Group(f"G{number}", figure(10, 150)) for number in some(2)]

    def a_few_lines():
        return [line.line for line in rng.sample(lines, min(len(lines), rng.randint(1, 2)))]

    return Case(
        settings=Settings(
            first_month="2027-01",
            reference_node=rng.choice(names),
            pricing=rng.choice(["reduced_cost", "nodal"]),
            cap_at_offer=rng.random() < 0.7,
            max_loss_percent=rng.choice([0, 1, 3, 10, 10]),
            loss_segment_mw=rng.choice([5, 10, 25]),
        ),
        areas=AREAS,
        nodes=tuple(Node(name, rng.choice(AREAS)) for name in names),
        lines=tuple(lines),
        bids=tuple(bids),
        area_limits=tuple(AreaLimit(*key, limit) for key, limit in area_limits.items()),
        groups=tuple(groups),
        group_lines=tuple(
            GroupLine(g.group, line, rng.choice([1, -1])) for g in groups for line in a_few_lines()
        ),
        rights=tuple(rights),
        sales=tuple(
            Sale(f"S{right.right}", right.right, round(right.mw / 2, 3), Decimal(str(figure(10, 30_000))))
            for right in rights
            if rng.random() < 0.4
        ),
        outages=tuple(Outage(rng.choice(lines).line) for _ in some(1)),
        contingencies=tuple(Contingency(f"C{number}", line) for number in some(2) for line in a_few_lines()),
    )


def _random_lines(rng, names, figure):
    ends = [(name, rng.choice(names[:position])) for position, name in enumerate(names) if position]
    ends += [rng.sample(names, 2) for _ in range(rng.randint(0, len(names)))]
    ends += rng.sample(ends, rng.randint(0, 1))  # a parallel circuit
    lines = []
    for number, pair in enumerate(ends):
        r = rng.choices([rng.uniform(0.001, 0.04), 0, -0.002], weights=[20, 2, 1])[0]
        x = rng.choices(
            [rng.uniform(0.05, 0.3), rng.uniform(-0.012, -0.002), 0, 1e-5], weights=[30, 3, 1, 1]
        )[0]
        limit = figure(20, 160) if rng.random() < 0.85 else None
        reverse_limit = figure(0, 160) if limit and rng.random() < 0.2 else None
        lines.append(Line(f"L{number}", *pair, r, x, limit, reverse_limit))
    return lines


def rewritten(case, seed):
    """The same auction with its rows shuffled and some lines written backwards, and those lines' names."""
    rng = random.Random(seed)
    turned = {line.line for line in case.lines if rng.random() < 0.5}

    def backwards(line):
        limits = (
            (line.limit_mw, None) if line.reverse_limit_mw is None else (line.reverse_limit_mw, line.limit_mw)
        )
        return Line(line.line, line.to_node, line.from_node, line.r_pu, line.x_pu, *limits)

    case = replace(
        case,
        lines=[backwards(line) if line.line in turned else line for line in case.lines],
        group_lines=[replace(m, sign=-m.sign) if m.line in turned else m for m in case.group_lines],
    )
    tables = {table: tuple(rng.sample(getattr(case, table), len(getattr(case, table)))) for table in KEYS}
    return replace(case, **tables), turned
