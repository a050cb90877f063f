"""One week under the 2002 rules, with each kind of fault. Every offer, curve and reading is invented."""

import random
from collections import defaultdict
from dataclasses import asdict, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import product
from typing import Any

from django.utils import translation

from deviations.rules_2002 import week_tables, weeks
from market import jobs
from mer_portal.demo.cast import Cast
from mer_portal.demo.script import Script
from solver.rules_2002.assignment import assign, flows
from solver.rules_2002.dispatch import dispatch
from solver.rules_2002.hour import Hour, Offer, Step
from solver.rules_2002.system import AREAS, BORDERS, Direction, neighbours

WEEK_STARTS = date(2003, 3, 3)  # a Monday
BLOCK_OF = ["valle"] * 6 + ["resto"] * 12 + ["punta"] * 4 + ["valle"] * 2
LEVEL = {"valle": Decimal("0.8"), "resto": Decimal(1), "punta": Decimal("1.3")}
# Injection node, withdrawal node, MW and US$/MWh.
OFFERS = {
    "GUA-V1": ("GES", None, 70, 38),
    "GUA-V2": ("GES", None, 60, 52),
    "ELS-C1": (None, "AHU", 45, 66),
    "ELS-V1": ("15S", None, 30, 58),
    "HON-C1": (None, "PAV", 95, 82),
    "NIC-C1": (None, "LNI", 35, 71),
    "NIC-V1": ("MSY", None, 25, 69),
    "CRI-V1": ("LIB", None, 45, 33),
    "PAN-V1": ("PRO", None, 50, 49),
    "CONTRATO-1": ("GES", "AHU", 30, 9),
    "CONTRATO-2": ("PRO", "MSY", 10, 20),
}
# Up to so many MW, at so many US$/MWh. Flow against the usual direction first lowers the losses.
CURVES = {
    "AHU-15S": (((30, "1.1"), (55, "2.6")), ((30, "-0.4"), (60, "1.2"))),
    "LNI-MSY": (((25, "-0.3"), (60, "1.5")), ((40, "1.4"), (80, "3.1"))),
    "LIB-RCL": (((25, "-0.6"), (50, "2.2")), ((20, "1.8"), (45, "3.9"))),
}
# By day of the week and period: the faulted area, and the MWh more that flow south at each border.
SEVERE_FAULTS = {
    (1, 14): ("HON", {"FESGU": 9, "FHOES": 24, "FNIHO": -17}),
    (1, 15): ("HON", {"FHOES": -11, "FNIHO": 6}),
    (3, 19): ("GUA", {"FESGU": -38, "FHOES": -12}),
    (3, 20): ("GUA", {"FESGU": 8}),
}
LINK_FAULTS = {(4, period): {"15S-FHOES": Decimal(15)} for period in (9, 10, 11)}
LOSSES_PER_KM = 0.00012


class Rules2002Story:
    def __init__(self, script: Script, cast: Cast) -> None:
        self.script, self.cast = script, cast

    def plan(self) -> None:
        self.script.at(self.script.now.date() - timedelta(days=2), 15, self._load_and_share)

    def _load_and_share(self) -> None:
        with translation.override("es"):
            content = week_tables.workbook(_rows(), note="Semana inventada para la demostración.")
        week = weeks.load(actor=self.cast.analyst, file=("semana-inventada.xlsx", content))
        assert week.job_id is not None
        jobs.run(week.job_id)
        weeks.share(actor=self.cast.analyst, week=week)


def _rows() -> dict[str, list[dict[str, Any]]]:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    rows["settings"] = [{"setting": "week_starts", "value": WEEK_STARTS}, {"setting": "fee", "value": 0.1}]
    rows["blocks"] = [{"period": period, "block": block} for period, block in enumerate(BLOCK_OF)]
    rows["curves"] = [
        {"link": link, "block": block, "direction": direction.value, **asdict(step)}
        for block in LEVEL
        for (link, direction), steps in _curves(block).items()
        for step in steps
    ]
    hours = {(day, block): _hour(day, block) for day, block in product(range(7), LEVEL)}
    accepted = {key: dispatch(hour).accepted for key, hour in hours.items()}
    for day, (period, block) in product(range(7), enumerate(BLOCK_OF)):
        when = {"date": WEEK_STARTS + timedelta(days=day), "period": period}
        offers, link_faults = hours[day, block].offers, LINK_FAULTS.get((day, period), {})
        faulted, surges = SEVERE_FAULTS.get((day, period), ("", {}))
        carried = flows(offers, assign(offers, accepted[day, block], link_faults))
        rows["offers"] += [when | vars(one) | {"offer": one.code, "kind": _kind(one)} for one in offers]
        rows["link_faults"] += [when | {"link": k, "available_mwh": mwh} for k, mwh in link_faults.items()]
        rows["severe_faults"] += [when | {"area": faulted}] if faulted else []
        rows["substitution_prices"] += [
            when | {"area": area, "price": 95 + 5 * AREAS.index(area)} for area in neighbours(faulted)
        ]
        chance = random.Random(24 * day + period)
        for node, border in BORDERS.items():
            mwh = float(carried[border.north.name]) + surges.get(node, 0) + chance.uniform(-2, 2)
            for link, sign in ((border.north, 1), (border.south, -1)):
                assert link.line is not None
                exported = sign * mwh + abs(mwh) * LOSSES_PER_KM * float(link.line.km)
                rows["readings"].append(when | {"line": link.name, "metered_mwh": round(exported, 2)})
    return rows


def _curves(block: str) -> dict[tuple[str, Direction], tuple[Step, ...]]:
    return {
        (link, direction): tuple(Step(Decimal(mw), Decimal(cvt) * LEVEL[block]) for mw, cvt in steps)
        for link, both in CURVES.items()
        for direction, steps in zip(Direction, both, strict=True)
    }


def _hour(day: int, block: str) -> Hour:
    chance, offers = random.Random(f"{day} {block}"), []
    for code, (injection, withdrawal, mw, price) in OFFERS.items():
        offer = Offer(code, injection, withdrawal, Decimal(mw), Decimal(price))
        if _kind(offer) != "service":
            level = LEVEL[block]
            offer = replace(
                offer,
                mw=mw * (1 if injection else level) + Decimal(chance.randint(-50, 50)) / 10,
                price=price * level + Decimal(chance.randint(-300, 300)) / 100,
            )
        offers.append(offer)
    return Hour(offers=tuple(offers), curves=_curves(block))


def _kind(offer: Offer) -> str:
    return "service" if len(offer.nodes) == 2 else "injection" if offer.injection_node else "withdrawal"
