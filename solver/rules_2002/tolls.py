"""Anexo F: the operating toll of each section of an interconnector.

>>> line = LINES["GES-FESGU"]
>>> line.annuity_kusd, line.capacity_mw, line.toll
(Decimal('927'), Decimal('300'), Decimal('0.35'))
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

HOURS_A_YEAR = 8760
BAY_KUSD = Decimal(581)


@dataclass(frozen=True)
class TollLine:
    """A row as it is printed. Costs are in thousands of US$, and `bays` are its «secciones de línea»."""

    name: str
    area: str
    kusd_per_km: Decimal
    km: Decimal
    bays: Decimal
    printed_value_kusd: Decimal
    annuity_kusd: Decimal
    capacity_mw: Decimal
    printed_toll: Decimal

    @property
    def value_kusd(self) -> Decimal:
        """The new replacement value (VNR)."""
        return (self.kusd_per_km * self.km + self.bays * BAY_KUSD).quantize(Decimal(1), ROUND_HALF_UP)

    @property
    def annuity_percent(self) -> Decimal:
        return 100 * self.annuity_kusd / self.value_kusd

    @property
    def exact_toll(self) -> Decimal:
        """US$/MWh: the annuity, over a year of the line at its capacity."""
        return 1000 * self.annuity_kusd / (self.capacity_mw * HOURS_A_YEAR)

    @property
    def toll(self) -> Decimal:
        return toll_of([self])

    @property
    def reproduces(self) -> bool:
        return (self.value_kusd, self.toll) == (self.printed_value_kusd, self.printed_toll)


def toll_of(lines: Iterable[TollLine]) -> Decimal:
    """The table adds first and rounds last."""
    return sum((line.exact_toll for line in lines), Decimal(0)).quantize(Decimal("0.01"), ROUND_HALF_UP)


LINES = {
    name: TollLine(name, area, *map(Decimal, figures.split()))
    for name, area, figures in (
        ("GES-FESGU", "GUA", "51.33   97      2    6141   927  300  0.35"),
        ("AHU-FESGU", "ELS", "56      14.6    2    1980   299  300  0.11"),
        ("15S-FHOES", "ELS", "120     94      2   12442  1545  300  0.59"),
        ("PAV-FHOES", "HON", "108.73  54      1    6452   801  300  0.30"),
        ("PAV-FNIHO", "HON", "12      59.4    1    1294   426  300  0.16"),
        ("LNI-FNIHO", "NIC", "14.26   75.6    1    1659   546  300  0.21"),
        ("MSY-FCRNI", "NIC", "39.2    111.17  1.5  5229   881  300  0.34"),
        ("LIB-FCRNI", "CRI", "54.1    77      1    4747   739  300  0.28"),
        ("RCL-FPACR", "CRI", "54.1    30      1    2204   343  300  0.13"),
        ("PRO-FPACR", "PAN", "47.67   9.7     1.5  1334   201  300  0.08"),
    )
}
PRINTED_BY_AREA = {
    "GUA": Decimal("0.35"),
    "ELS": Decimal("0.70"),
    "HON": Decimal("0.47"),
    "NIC": Decimal("0.54"),
    "CRI": Decimal("0.41"),
    "PAN": Decimal("0.08"),
}
PRINTED_TOTAL = Decimal("2.55")
