"""What a statement says to one area, or to the whole market."""

from collections.abc import Iterator
from datetime import date

from deviations import differences
from deviations.conciliations import periods_of
from deviations.labels import LABELS
from deviations.models import Statement
from deviations.periods import Record
from market import pdf
from market.models import Area

TITLE = "Conciliación de desviaciones en tiempo real"
SIGNS = "Un monto positivo es un abono al OS/OM y uno negativo, un cargo. Una exportación es positiva."


class Content:
    def __init__(self, statement: Statement, area: Area | None) -> None:
        self.statement, self.conciliation, self.area = statement, statement.conciliation, area
        self.areas = {one.code: one.name for one in ([area] if area else Area.objects.all())}
        self.reference = f"{statement}-{area.code}" if area else str(statement)
        self.days = list(self.conciliation.days.select_related("detail"))
        self.records = [(day.day, record) for day in self.days for record in periods_of(day)]
        self.previous = differences.previous_statement(self.conciliation)

    @property
    def span(self) -> str:
        first = self.conciliation.first_day
        return pdf.written_month(first) if self.conciliation.is_monthly else pdf.written_day(first)

    def totals(self) -> list[tuple[str, Record]]:
        totals = self.conciliation.totals
        return [(name, totals[code]) for code, name in self.areas.items() if code in totals]

    def settled(self) -> Iterator[tuple[date, Record, Record]]:
        """Each day, period and area."""
        for day, record in self.records:
            yield from ((day, record, area) for area in record["areas"] if area["area"] in self.areas)

    def held(self) -> Iterator[tuple[date, int, str]]:
        for day, record in self.records:
            causes = [
                f"{hold['area']} {hold['place']}: {LABELS[hold['kind']]}"
                if hold["area"] in self.areas
                else "Datos pendientes de otra área de control"
                for hold in record["holds"]
            ]
            yield from ((day, record["period"], cause) for cause in dict.fromkeys(causes))

    def changes(self) -> list[differences.Difference]:
        if self.previous is None:
            return []
        return list(differences.by_period(self.previous.conciliation, self.conciliation, areas=self.areas))
