"""The 2002 week's operating records, with a few breaches and a disturbance. All of it is invented."""

import math
import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product

from deviations import disturbances, faults, report_sheets
from deviations.criteria import records, shedding
from market import clock
from market.models import Area
from mer_portal.demo.cast import Cast
from mer_portal.demo.rules_2002_story import WEEK_STARTS
from mer_portal.demo.script import Script
from tables import template, write_csv

Row = dict[str, object]

DAYS = [WEEK_STARTS + timedelta(days=offset) for offset in range(7)]
FAULT_DAY, FAULT_HOUR = DAYS[2], 18
SENT_ON = WEEK_STARTS + timedelta(days=7)
# A node, the peak demand in MW, and the usual primary and secondary reserve in % of demand.
AREAS = {
    "GUA": ("Guatemala Este", 1150, 3.6, 4.8),
    "ELS": ("Ahuachapán", 760, 3.6, 4.8),
    "HON": ("Pavana", 820, 3.5, 4.6),
    "NIC": ("León", 430, 3.4, 4.5),
    "CRI": ("Liberia", 1220, 7.0, 9.5),
    "PAN": ("Progreso", 860, 5.6, 4.6),
}
# By area, day and hour.
ODD_KV = {
    ("NIC", FAULT_DAY, FAULT_HOUR): 203.6,
    ("GUA", DAYS[1], 19): 217.4,
    ("GUA", DAYS[1], 20): 216.2,
    ("PAN", DAYS[6], 3): 243.1,
}
ODD_RESERVE = {("GUA", DAYS[4], 19): (3.6, 3.5), ("CRI", DAYS[3], 14): (6.0, 7.2)}
FAULT_HZ = {"18:00:20": 59.62, "18:00:30": 59.31, "18:00:40": 59.38, "18:01:00": 59.55, "18:03:00": 59.92}

SECTIONS = dict.fromkeys(disturbances.FINAL_SECTIONS, "Caso inventado. Sin información.") | {
    "summary": "Caso inventado. Nicaragua perdió 100 MW de generación y actuó la primera etapa de deslastre.",
    "events": "18:00:12, disparo de la planta.\n18:00:28, actúa la primera etapa, a 59.4 Hz.",
}
REPORT_TABLES: dict[str, list[Row]] = {
    "events": [{"time": "18:00:12", "equipment": "Planta ficticia", "protection": "87G", "trips": True}],
    "underfrequency": [
        {
            "substation": "León",
            "demand_mw": 420,
            "stage": 1,
            "frequency_hz": 59.4,
            "cut_mw": 21,
            "restored_at": "18:50",
        }
    ],
    "restoration": [{"equipment": "Planta ficticia", "energised_at": "18:48"}],
}


class CriteriaStory:
    def __init__(self, script: Script, cast: Cast) -> None:
        self.script, self.cast = script, cast

    def plan(self) -> None:
        """It is played on 2003's clock, before the rest of the demo, so that its reports are in time."""
        for act in (self._send_records, self._report_disturbance):
            self.script.at(SENT_ON, 9, act)

    def _send_records(self) -> None:
        makers = {"voltage": _voltages, "frequency": _frequencies, "reserve": _reserves, "shedding": _scheme}
        for (kind, make), area in product(makers.items(), AREAS):
            rows = list(make(area))
            content = write_csv(list(rows[0]), [list(row.values()) for row in rows])
            file = (f"{kind}-{area}-inventado.csv", content)
            records.upload(actor=self.cast.operators[area], kind=kind, file=file, reason="Datos inventados.")

    def _report_disturbance(self) -> None:
        operator, analyst = self.cast.operators["NIC"], self.cast.analyst
        disturbance = disturbances.file_notice(
            actor=operator,
            area=Area.objects.get(code="NIC"),
            title="Pérdida de generación en Nicaragua (inventada)",
            occurred_at=clock.at(FAULT_DAY, FAULT_HOUR),
            sections=SECTIONS,
        )
        tables = ("planillas.xlsx", template(report_sheets.TABLES, "es", rows=REPORT_TABLES))
        disturbances.file_final_report(
            actor=operator, disturbance=disturbance, sections=SECTIONS, tables=tables
        )
        faults.classify(
            actor=analyst,
            disturbance=disturbance,
            responsible=[],
            affected=[],
            first_day=FAULT_DAY,
            first_period=FAULT_HOUR,
            last_day=FAULT_DAY,
            last_period=FAULT_HOUR,
            reason="Caso inventado: los intercambios se restituyeron en minutos.",
        )
        disturbances.publish(actor=analyst, disturbance=disturbance)


def _hours(area: str) -> Iterator[tuple[date, int, Row]]:
    for day, hour in product(DAYS, range(24)):
        condition = "emergency" if (area, day, hour) == ("NIC", FAULT_DAY, FAULT_HOUR) else "normal"
        yield day, hour, {"date": day, "time": f"{hour:02}:05", "condition": condition}


def _load(hour: int) -> float:
    return 0.8 + 0.2 * math.cos((hour - 17) * math.pi / 12)


def _voltages(area: str) -> Iterator[Row]:
    chance = random.Random(area)
    for day, hour, row in _hours(area):
        usual = round(230 + 28 * (0.8 - _load(hour)) + chance.uniform(-2, 2), 1)
        yield {**row, "node": AREAS[area][0], "nominal_kv": 230, "kv": ODD_KV.get((area, day, hour), usual)}


def _frequencies(area: str) -> Iterator[Row]:
    chance = random.Random(60)  # every area sees the same frequency
    for _day, _hour, row in _hours(area):
        yield {**row, "hz": round(60 + chance.uniform(-0.09, 0.07), 2)}
    for time, hz in FAULT_HZ.items():
        yield {"date": FAULT_DAY, "time": time, "condition": "emergency", "hz": hz}


def _reserves(area: str) -> Iterator[Row]:
    chance, (_node, peak_mw, *usual) = random.Random(area), AREAS[area]
    for day, hour, row in _hours(area):
        demand = round(peak_mw * _load(hour))
        shares = ODD_RESERVE.get((area, day, hour)) or [share + chance.uniform(0, 0.8) for share in usual]
        primary, secondary = (round(demand * share / 100, 1) for share in shares)
        row |= {"demand_mw": demand, "primary_mw": primary, "secondary_mw": secondary}
        yield {**row, "peak": "yes" if 17 <= hour <= 20 else "no"} if area == "CRI" else row


def _scheme(area: str) -> Iterator[Row]:
    for stage, (hz, percent) in shedding.STAGES.items():
        shed = 12 if (area, stage) == ("HON", 3) else percent
        yield {
            "date": DAYS[0],
            "stage": stage,
            "threshold_hz": hz,
            "demand_percent": shed,
            "relay_seconds": 0.12,
        }
