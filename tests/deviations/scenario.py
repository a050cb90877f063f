"""Three areas on the network of `tests.market.grids`, whose every period is the regulation's worked example.

Guatemala deviates +14 MWh at node 1 (US$ 80) and −4 at node 2 (90), El Salvador −6 at node 3 (100), and
Honduras −3 at node 4 (95). The main meters record every 30 minutes.
"""

from datetime import date
from decimal import Decimal

from deviations import (
    conciliations,
    disturbances,
    faults,
    figure_sheets,
    figures,
    meters,
    report_sheets,
    statements,
)
from deviations.figures import Entry
from deviations.intervals import whole_hour
from market import clock, jobs
from market.models import Area, Role
from tables import template
from tests.people import make_user

DAY = date(2026, 11, 17)  # a Tuesday
SCHEDULED_AND_METERED = {
    ("1-3-1", "GUA"): (30, 44),
    ("2-3-1", "GUA"): (20, 16),
    ("1-3-1", "ELS"): (-30, -40),
    ("2-3-1", "ELS"): (-20, -19),
    ("3-4-1", "ELS"): (10, 13),
    ("3-4-1", "HON"): (-10, -13),
}
PRICES = {"1": 80, "2": 90, "3": 100, "4": 95}
NORMAL = {"GUA": Decimal("855.26"), "ELS": Decimal("-580.17"), "HON": Decimal("-275.09")}
SECTIONS = dict.fromkeys(disturbances.FINAL_SECTIONS, "Sin información.")
EVENT = {"time": "14:07:12.110", "equipment": "Barra", "trips": True}


def report_tables(**rows):
    return "planillas.xlsx", template(report_sheets.TABLES, "es", rows={"events": [EVENT], **rows})


class Borders:
    """Today is 1 December 2026. `market` needs a network, an analyst, an approver and `go`."""

    def __init__(self, market):
        self.go, self.analyst, self.approver = market.go, market.analyst, market.approver
        self.operators = {code: make_user(Role.OPERATOR, area_id=code) for code in NORMAL}
        points = meters.register_tie_lines(actor=self.analyst, first_day=date(2026, 8, 1))
        self.points = {(point.line, point.area_id): point for point in points}
        self.north = self.points["1-3-1", "GUA"]
        self.meters = {
            (point, function): meters.install(
                actor=self.analyst,
                point=point,
                function=function,
                serial=f"{point.area_id}-{point.line}-{function}",
                make="Test",
                installed_on=date(2026, 1, 1),
            )
            for point in points
            for function in ("main", "backup")
        }

    def fill(self, *days, without=()):
        """`without` lists the (point, series, period) to leave out."""
        values = {
            (point, "ex_post"): PRICES[point.node]
            for point in {p.node: p for p in self.points.values()}.values()
        }
        for key, (scheduled, metered) in SCHEDULED_AND_METERED.items():
            values |= {(self.points[key], "schedule"): scheduled, (self.points[key], "main"): metered}
        entries = [
            Entry(point, series, day, period, [whole_hour(Decimal(value))])
            for (point, series), value in values.items()
            for day in days or [DAY]
            for period in range(24)
            if (point, series, period) not in without
        ]
        figures.submit(actor=self.analyst, entries=entries)

    def set(self, period, *, day=DAY, actor=None, point=None, reason="Checked on site", **values):
        values = {series: Decimal(value) for series, value in values.items()}
        return figures.correct(
            actor=actor or self.analyst,
            point=point or self.north,
            day=day,
            period=period,
            values=values,
            reason=reason,
        )

    def upload(self, kind, text, *, actor=None, reason=""):
        return figure_sheets.upload(
            actor=actor or self.operators["GUA"],
            kind=figure_sheets.KINDS[kind],
            file=("sent.csv", text.encode()),
            reason=reason,
        )

    def conciliate(self, day=DAY, *, month=None, actor=None):
        actor = actor or self.analyst
        started = (
            conciliations.start_month(actor=actor, month=month)
            if month
            else conciliations.start_day(actor=actor, day=day)
        )
        jobs.run(started.job_id)
        started.refresh_from_db()
        return started

    def publish(self, conciliation=None, reason=""):
        return statements.publish(
            actor=self.approver, conciliation=conciliation or self.conciliate(), reason=reason
        )

    def notice(self, area="ELS", **fields):
        facts = {"title": "Disparo", "occurred_at": clock.at(DAY, 14, 7), "sections": SECTIONS, **fields}
        return disturbances.file_notice(actor=self.operators[area], area=Area.objects.get(code=area), **facts)

    def final_report(self, disturbance, **fields):
        facts = {
            "actor": self.operators[disturbance.area_id],
            "sections": SECTIONS,
            "tables": report_tables(),
            **fields,
        }
        return disturbances.file_final_report(disturbance=disturbance, **facts)

    def classify(self, disturbance, responsible=("ELS",), affected=("GUA",), **fields):
        span = {"first_day": DAY, "first_period": 14, "last_day": DAY, "last_period": 15}
        return faults.classify(
            disturbance=disturbance,
            responsible=Area.objects.filter(code__in=responsible),
            affected=Area.objects.filter(code__in=affected),
            **{"actor": self.analyst, "reason": "Reserves ran out", **span, **fields},
        )


def periods(conciliation):
    return conciliations.periods_of(conciliation.days.get())


def totals(record):
    return {area["area"]: Decimal(area["total_usd"]) for area in record["areas"]}
