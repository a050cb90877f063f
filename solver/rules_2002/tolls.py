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
CENT = Decimal("0.01")


@dataclass(frozen=True)
class Annuity:
    """All that a line's toll needs. The annuity is in thousands of US$."""

    name: str
    area: str | None
    annuity_kusd: Decimal
    capacity_mw: Decimal
    printed_toll: Decimal | None

    @property
    def exact_toll(self) -> Decimal:
        """US$/MWh: the annuity, over a year of the line at its capacity."""
        return 1000 * self.annuity_kusd / (self.capacity_mw * HOURS_A_YEAR)

    @property
    def toll(self) -> Decimal:
        return toll_of([self])

    @property
    def reproduces(self) -> bool | None:
        """To the cent. None if no toll is printed."""
        if self.printed_toll is None:
            return None
        return self.toll == self.printed_toll.quantize(CENT, ROUND_HALF_UP)


@dataclass(frozen=True)
class TollLine(Annuity):
    """A row of Anexo F as it is printed. `bays` are its «secciones de línea»."""

    area: str
    kusd_per_km: Decimal
    km: Decimal
    bays: Decimal
    printed_value_kusd: Decimal

    @property
    def value_kusd(self) -> Decimal:
        """The new replacement value (VNR)."""
        return (self.kusd_per_km * self.km + self.bays * BAY_KUSD).quantize(Decimal(1), ROUND_HALF_UP)

    @property
    def annuity_percent(self) -> Decimal:
        return 100 * self.annuity_kusd / self.value_kusd

    @property
    def reproduces(self) -> bool | None:
        return super().reproduces and self.value_kusd == self.printed_value_kusd


def toll_of(lines: Iterable[Annuity]) -> Decimal:
    """The table adds first and rounds last."""
    return sum((line.exact_toll for line in lines), Decimal(0)).quantize(CENT, ROUND_HALF_UP)


PRINTED = ("kusd_per_km", "km", "bays", "printed_value_kusd", "annuity_kusd", "capacity_mw", "printed_toll")
LINES = {
    name: TollLine(name, area, **dict(zip(PRINTED, map(Decimal, figures.split()), strict=True)))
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
