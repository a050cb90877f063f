"""The tables of the predispatch. Each has a date, a period, a code and then its figures."""

from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP
from typing import Any

from tables.cells import Date, Identifier, Integer, Number, YesNo
from tables.hourly import PLACES
from tables.messages import gettext_noop
from tables.schema import Column, Table

MAX_PRICE = 100_000
MAX_MW = 100_000


@dataclass(frozen=True, kw_only=True)
class Millionths(Number):
    """A number as a whole count of millionths. Further places are rounded half up.

    >>> [Millionths(minimum=-9, maximum=9).parse(cell, ".") for cell in ("1.5", "-0.0000005", 0.1 + 0.2)]
    [1500000, -1, 300000]
    """

    minimum: int
    maximum: int

    def parse(self, cell: Any, decimal_mark: str | None = None) -> int:
        return int(super().parse(cell, decimal_mark).scaleb(PLACES).to_integral_value(ROUND_HALF_UP))


_FLOW = Millionths(minimum=-MAX_MW, maximum=MAX_MW)
_QUANTITY = Millionths(minimum=0, maximum=MAX_MW)
_DATE = Column("date", "fecha", Date(), aliases=("day", "día"))
_PERIOD = Column(
    "period",
    "periodo",
    Integer(minimum=0, maximum=23),
    aliases=("hour", "hora", "periodo_de_mercado", "per"),
    help=gettext_noop("The hour, from 0 to 23."),
)

PRICES = Table(
    "prices",
    "precios",
    (
        _DATE,
        _PERIOD,
        Column("node", "nodo", Identifier(), aliases=("bus", "nodo_rtr", "código_nodo")),
        Column(
            "price",
            "precio",
            Millionths(minimum=-MAX_PRICE, maximum=MAX_PRICE),
            may_be_empty=True,
            aliases=("ex_ante", "precio_ex_ante", "ex_ante_price", "precio_nodal", "pexante"),
            help=gettext_noop("The ex-ante price in US$/MWh. Leave it empty if there is none."),
        ),
    ),
    aliases=("hourly_prices", "precios_horarios", "PEXANTE"),
    help=gettext_noop("The price of each node and hour."),
)
FLOWS = Table(
    "flows",
    "flujos",
    (
        _DATE,
        _PERIOD,
        Column("line", "línea", Identifier(max_length=100)),
        Column(
            "flow_mw",
            "flujo_mw",
            _FLOW,
            aliases=("total_flow_mw", "flujo_total_mw"),
            help=gettext_noop("The total flow. It is positive from the line's first node to its second."),
        ),
        Column(
            "national_flow_mw",
            "flujo_nacional_mw",
            _FLOW,
            help=gettext_noop("The flow of the national predispatch alone."),
        ),
        Column("loss_mw", "pérdidas_mw", _QUANTITY, aliases=("total_loss_mw", "pérdidas_totales_mw")),
        Column("national_loss_mw", "pérdidas_nacionales_mw", _QUANTITY),
        Column(
            "in_service",
            "en_servicio",
            YesNo(),
            required=False,
            default=True,
            help=gettext_noop("Write no for a line that is out in that hour, with zero flow and losses."),
        ),
    ),
    help=gettext_noop("The flow and losses of each line of the RTR in each hour."),
)
CONTRACTS = Table(
    "contracts",
    "contratos",
    (
        _DATE,
        _PERIOD,
        Column(
            "contract",
            "contrato",
            Identifier(),
            aliases=("código_contrato", "id_contrato", "código", "cf"),
            help=gettext_noop("The code under which the firm contract is registered."),
        ),
        Column("declared_mwh", "energía_declarada_mwh", _QUANTITY, aliases=("declarada", "declared_energy")),
        Column("required_mwh", "energía_requerida_mwh", _QUANTITY, aliases=("requerida", "required_energy")),
        Column(
            "flexibility_mwh",
            "oferta_de_flexibilidad_mwh",
            _QUANTITY,
            aliases=("flexibilidad", "flexibility_offer"),
            help=gettext_noop("The seller's offer. The three energies must be equal, before any reduction."),
        ),
    ),
    aliases=("firm_contracts", "contratos_firmes"),
    help=gettext_noop("The energy of each firm contract in each hour."),
)
TABLES = (PRICES, FLOWS, CONTRACTS)

# The EOR's sheet lists contracts of every kind, and only firm ones have a required energy.
EOR_CONTRACTS = replace(
    CONTRACTS,
    aliases=("TCP",),
    columns=(
        *CONTRACTS.columns[:4],
        replace(CONTRACTS.columns[4], may_be_empty=True),
        replace(CONTRACTS.columns[5], required=False),
    ),
)


def figures_of(table: Table) -> tuple[str, ...]:
    return tuple(column.name for column in table.columns[3:])


def undated(table: Table) -> Table:
    """The table as the EOR publishes it, with the date in the file's name."""
    return replace(table, columns=(replace(_DATE, required=False), *table.columns[1:]))
