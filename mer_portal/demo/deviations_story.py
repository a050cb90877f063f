"""A settled month of deviations with a serious fault and a late correction, and a day left to mend.

Every figure, meter and event is invented.
"""

import gc
import math
import random
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from deviations import (
    conciliations,
    disturbances,
    faults,
    figures,
    meters,
    periods,
    report_sheets,
    statements,
)
from deviations.figures import Entry, Key
from deviations.intervals import whole_hour
from deviations.models import Conciliation, DayFigures, Disturbance, MeteringPoint, Series, Submission
from market import clock, jobs
from market.calendar import add_months
from market.models import Area
from mer_portal.demo.cast import Cast
from mer_portal.demo.script import Script
from tables import template

DAY = timedelta(days=1)
FAULT_DAY, FAULT_PERIODS, CORRECTED_DAY = 9, (14, 15), 22
# Honduras loses a plant, and these MWh more leave the first node of each line.
FAULT_FLOWS = {"1710-3183-1": 46, "28181-3211-1": 21, "28181-3301-1": 17, "3301-4402-1": -12}
MOYUTA, PANALUYA = "1125-28161-1", "1710-3183-1"
# The first of the month after, plus these days: published, corrected, and the story is over.
PUBLISHED, CORRECTED, OVER = 1, 4, 7

SECTIONS = {
    "summary": "Caso inventado. Una falla de barra disparó la central El Cajón y activó el deslastre.",
    "before": "Red de 230 kV completa. El Cajón generaba 240 MW.",
    "events": "14:07:12.040, falla en la barra.\n14:07:12.110, opera la 87B.\n14:07:13.300, deslastre.",
    "after": "El Cajón fuera de servicio. Los enlaces con las áreas vecinas suplen el déficit.",
    "restoration": "La carga se repuso a las 14:37. La barra se energizó a las 15:41.",
    "protections": "Todas las protecciones operaron según lo previsto.",
    "unserved": "48 MW durante 30 minutos: 24 MWh.",
    "measures": "Se sustituyó el aislador dañado.",
    "conclusions": "La falla se originó en Honduras. Se revisarán los aisladores de la subestación.",
}
REPORT_TABLES: dict[str, list[dict[str, object]]] = {
    "events": [
        {
            "time": "14:07:12.110",
            "equipment": "Barra de 230 kV, El Cajón",
            "protection": "87B",
            "trips": True,
        },
        {"time": "14:07:13.300", "equipment": "Circuitos de Toncontín", "protection": "81U", "trips": True},
    ],
    "load_cuts": [
        {"substation": "Toncontín", "cut_mw": 48, "minutes": 30, "unserved_mwh": 24, "cause": "low_frequency"}
    ],
    "underfrequency": [
        {
            "substation": "Toncontín",
            "demand_mw": 160,
            "stage": 1,
            "frequency_hz": 59.3,
            "cut_mw": 48,
            "restored_at": "14:37",
        }
    ],
    "restoration": [
        {"equipment": "Barra de 230 kV, El Cajón", "energised_at": "15:41", "loaded_at": "15:55"}
    ],
}


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """A month is many small lists and no cycles. Looking for cycles in them takes a third of the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class DeviationsStory:
    def __init__(self, script: Script, cast: Cast) -> None:
        self.script, self.cast, self.today = script, cast, script.now.date()
        self.month = add_months(self.today - OVER * DAY, -1)
        self.fault_day, self.yesterday = self.month.replace(day=FAULT_DAY), self.today - DAY

    def plan(self) -> None:
        at, after = self.script.at, add_months(self.month, 1)
        at(self.month, 8, self._register_meters)
        at(self.fault_day, 17, self._file_notice)
        at(self.fault_day + 8 * DAY, 10, self._report_and_classify)
        at(after, 9, partial(self._load_routine_figures, self.month, after - DAY))
        at(after + PUBLISHED * DAY, 10, self._settle_month)
        at(after + CORRECTED * DAY, 9, self._correct_a_reading)
        at(
            after + CORRECTED * DAY,
            14,
            partial(self._settle_month, "Corrección inventada de una lectura de Moyuta."),
        )
        at(self.today, 0, partial(self._load_routine_figures, after, self.yesterday))
        at(self.today, 0, self._leave_a_day_to_mend)

    def _register_meters(self) -> None:
        analyst = self.cast.analyst
        points = meters.register_tie_lines(actor=analyst, first_day=self.month)
        self.points = {(point.line, point.area_id): point for point in points}
        for number, point in enumerate(points, start=1):
            for series in figures.READINGS:
                # One meter is about to be due for its review.
                age = (
                    715
                    if (point.line, point.area_id, series) == (MOYUTA, "GUA", Series.BACKUP)
                    else 120 + 20 * number
                )
                meters.install(
                    actor=analyst,
                    point=point,
                    function=series,
                    serial=f"DEMO-{number:02}{'P' if series == Series.MAIN else 'R'}",
                    make="Medidor ficticio, clase 0.2",
                    installed_on=self.today - age * DAY,
                    interval_minutes=30 if point.area_id == "GUA" else 60,
                )

    def _file_notice(self) -> None:
        self.disturbance: Disturbance = disturbances.file_notice(
            actor=self.cast.operators["HON"],
            area=Area.objects.get(code="HON"),
            title="Disparo de la central El Cajón (inventado)",
            occurred_at=clock.at(self.fault_day, FAULT_PERIODS[0], 7),
            sections=SECTIONS,
        )

    def _report_and_classify(self) -> None:
        tables = ("planillas.xlsx", template(report_sheets.TABLES, "es", rows=REPORT_TABLES))
        disturbances.file_final_report(
            actor=self.cast.operators["HON"], disturbance=self.disturbance, sections=SECTIONS, tables=tables
        )
        faults.classify(
            actor=self.cast.analyst,
            disturbance=self.disturbance,
            responsible=Area.objects.filter(code="HON"),
            affected=Area.objects.filter(code__in=("GUA", "ELS", "NIC")),
            first_day=self.fault_day,
            first_period=FAULT_PERIODS[0],
            last_day=self.fault_day,
            last_period=FAULT_PERIODS[-1],
            reason="Caso inventado: la reserva de regulación no bastó para restituir los intercambios.",
        )
        disturbances.publish(actor=self.cast.analyst, disturbance=self.disturbance)

    @_no_garbage_collection()
    def _settle_month(self, reason: str = "") -> None:
        conciliation = _calculated(conciliations.start_month(actor=self.cast.analyst, month=self.month))
        statements.publish(actor=self.cast.approver, conciliation=conciliation, reason=reason)

    def _correct_a_reading(self) -> None:
        day = self.month.replace(day=CORRECTED_DAY)
        figures.correct(
            actor=self.cast.operators["GUA"],
            point=self.points[MOYUTA, "GUA"],
            day=day,
            period=19,
            values={Series.MAIN: Decimal(f"{self._flows(MOYUTA, day)[19][1]:.3f}")},
            reason="Caso inventado: la lectura remota llegó truncada y se tomó la lectura local.",
        )

    def _leave_a_day_to_mend(self) -> None:
        scheduled = Decimal(self._flows(PANALUYA, self.yesterday)[10][0])
        twice = [whole_hour(scheduled), whole_hour(scheduled + 15)]
        entry = Entry(self.points[PANALUYA, "GUA"], Series.SCHEDULE, self.yesterday, 10, twice)
        figures.submit(actor=self.cast.operators["GUA"], entries=[entry])
        earlier = _calculated(conciliations.start_day(actor=self.cast.analyst, day=self.yesterday - DAY))
        statements.publish(actor=self.cast.approver, conciliation=earlier)
        _calculated(conciliations.start_day(actor=self.cast.analyst, day=self.yesterday))

    @_no_garbage_collection()
    def _load_routine_figures(self, first: date, last: date) -> None:
        """Written straight to the tables: checking 100,000 invented figures would slow the demo's start."""
        senders = {**self.cast.operators, "EOR": self.cast.analyst}
        sent = {
            area: Submission.objects.create(sent_by=user, sent_at=clock.now(), reason="Datos inventados.")
            for area, user in senders.items()
        }
        contents = {
            key: content for day in periods.days_from(first, last) for key, content in self._routine(day)
        }
        self._spoil(contents)
        DayFigures.objects.bulk_create(
            DayFigures(
                day=key.day,
                area_id=key.area,
                place=key.place,
                series=key.series,
                version=1,
                content=content,
                submission=sent["EOR" if key.series in figures.PRICES else key.area],
            )
            for key, content in contents.items()
        )

    def _routine(self, day: date) -> Iterator[tuple[Key, dict[int, list[list[object]]]]]:
        flows = {line: self._flows(line, day) for line in {line for line, _ in self.points}}
        for point in self.points.values():
            # The southern end sees the flow as an import, less 1 % of losses.
            sign, reach = (1, 1.0) if point.line.startswith(f"{point.node}-") else (-1, 0.99)
            hours = list(enumerate(flows[point.line]))
            starts = (0, 30) if point.area_id == "GUA" else (0,)
            parts = [(hour, f"{sign * reach * flow / len(starts):.3f}") for hour, (_, flow) in hours]
            read: dict[int, list[list[object]]] = {
                hour: [[start, 60 // len(starts), mwh] for start in starts] for hour, mwh in parts
            }
            yield (
                Key.of(point, Series.SCHEDULE, day),
                {hour: [[0, 60, f"{sign * reach * plan:.2f}"]] for hour, (plan, _) in hours},
            )
            yield Key.of(point, Series.MAIN, day), read
            if day in (self.fault_day, self.yesterday):
                yield Key.of(point, Series.BACKUP, day), dict(read)
            yield (
                Key.of(point, Series.EX_POST, day),
                {hour: [[0, 60, _price(point, day, hour)]] for hour in range(24)},
            )

    def _flows(self, line: str, day: date) -> list[tuple[int, float]]:
        """Scheduled and real MWh from the line's first node, by hour."""
        chance, base = random.Random(f"{line} {day}"), 15 + sum(line.encode()) % 50
        plans = [round(base * (1 + 0.3 * _daily_shape(hour))) for hour in range(24)]
        surge = FAULT_FLOWS.get(line, 0) if day == self.fault_day else 0
        return [
            (plan, plan + chance.uniform(-2, 2) + surge * (hour in FAULT_PERIODS))
            for hour, plan in enumerate(plans)
        ]

    def _spoil(self, contents: dict[Key, dict[int, list[list[object]]]]) -> None:
        """Take figures out, so that each fallback and each kind of hold has a case."""
        moyuta, panaluya = self.points[MOYUTA, "GUA"], self.points[PANALUYA, "GUA"]
        for point, series, day, hours in (
            (moyuta, Series.MAIN, self.fault_day, range(12, 18)),
            *(
                (moyuta, series, day, (3, 4))
                for series in figures.READINGS
                for day in (self.month.replace(day=24), self.yesterday)
            ),
            (panaluya, Series.EX_POST, self.fault_day, FAULT_PERIODS),
            (panaluya, Series.SCHEDULE, self.yesterday, (10,)),
            (moyuta, Series.EX_POST, self.yesterday, (18,)),
        ):
            for hour in hours:
                contents.get(Key.of(point, series, day), {}).pop(hour, None)
        if self.fault_day in {key.day for key in contents}:
            contents[Key.of(panaluya, Series.EX_ANTE, self.fault_day)] = {
                hour: [[0, 60, "96.40"]] for hour in FAULT_PERIODS
            }
            contents[Key.of(moyuta, Series.MAIN, self.month.replace(day=CORRECTED_DAY))][19] = [
                [0, 30, "2.5"],
                [30, 30, "2.5"],
            ]


def _daily_shape(hour: int) -> float:
    return math.sin((hour - 9) * math.pi / 12)


def _price(point: MeteringPoint, day: date, hour: int) -> str:
    return (
        f"{84 + 5 * int(point.node[0]) + int(point.node) % 7 / 2 + day.day % 5 + 18 * _daily_shape(hour):.2f}"
    )


def _calculated(conciliation: Conciliation) -> Conciliation:
    assert conciliation.job_id is not None
    jobs.run(conciliation.job_id)
    return conciliation
