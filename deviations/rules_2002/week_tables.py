"""The tables of a week, and the workbook to fill in."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.utils.translation import get_language, gettext

from deviations import columns
from deviations.rules_2002 import rule_set
from market.area_column import area_keyword
from market.models import Area
from solver.rules_2002.hour import MW_PLACES, PRICE_PLACES
from solver.rules_2002.system import LINKS, SUBSTATIONS
from solver.rules_2002.tolls import LINES
from tables import Column, Date, Identifier, Keyword, Number, Table, template
from tables.messages import gettext_noop
from tables.settings import settings_table


class BlockName(Identifier):
    """«Punta» and «punta» are one block."""

    def parse(self, cell: Any, decimal_mark: str | None = None) -> str:
        return super().parse(cell).casefold()


MAX_ROWS, MAX_STEPS, MAX_MW, MAX_PRICE = 20_000, 2_000, 10_000, 10_000
SOME_MW = Number(above=0, maximum=MAX_MW, places=MW_PLACES, unit="MW")
MW = Number(minimum=0, maximum=MAX_MW, places=MW_PLACES, unit="MW")
PRICE = Number(minimum=0, maximum=MAX_PRICE, places=PRICE_PLACES)
SUBSTATION = Keyword({code: (code, name) for code, name in SUBSTATIONS.items()})
KIND = Keyword(
    {
        "injection": ("inyección", "venta"),
        "withdrawal": ("retiro", "extracción", "compra"),
        "service": ("servicio", "servicio de transmisión", "transmission service", "contrato", "contract"),
    }
)
HEADING = Keyword(
    {
        "north_south": ("norte_sur", "norte a sur", "north to south", "N-S"),
        "south_north": ("sur_norte", "sur a norte", "south to north", "S-N"),
    }
)

WHEN = (columns.DATE, columns.PERIOD)
ANY_DATE = replace(columns.DATE, required=False, help=gettext_noop("Empty for every day of the week."))
ANY_PERIOD = replace(columns.PERIOD, required=False, help=gettext_noop("Empty for every hour of the day."))
BLOCK = Column(
    "block",
    "bloque",
    BlockName(),
    may_be_empty=True,
    help=gettext_noop("A name of yours for the demand block."),
)
LINK = Column("link", "enlace", Keyword(dict.fromkeys(LINKS, ())))
DIRECTION = Column("direction", "sentido", HEADING, aliases=("dirección",))

SETTINGS = (
    Column("week_starts", "inicio_semana", Date(), required=False),
    Column("fee", "cargo_operación", PRICE, required=False),
)
SETTINGS_HELP = gettext_noop("The week's Monday, and the operator's fee in US$/MWh.")
PARAMETERS = replace(settings_table("settings", "parámetros", SETTINGS, help=SETTINGS_HELP), required=False)
BLOCKS = Table(
    "blocks",
    "bloques",
    (ANY_DATE, columns.PERIOD, BLOCK),
    required=False,
    key=("period", "date"),
    help=gettext_noop("Each hour's demand block. A row with a date prevails over one without."),
    max_rows=MAX_ROWS,
)
CURVES = Table(
    "curves",
    "curvas",
    (
        LINK,
        replace(BLOCK, required=False, help=gettext_noop("Empty for every block with no curve of its own.")),
        DIRECTION,
        Column("up_to_mw", "hasta_mw", SOME_MW, help=gettext_noop("The last step is the link's limit.")),
        Column(
            "cvt",
            "cvt",
            replace(PRICE, minimum=-MAX_PRICE),
            help=gettext_noop("US$ for each MWh within the step. A negative value counts as zero."),
        ),
    ),
    required=False,
    key=("link", "block", "direction", "up_to_mw"),
    aliases=("cvt",),
    help=gettext_noop(
        "The CVT of the three national systems and, if wanted, the marginal losses of the interconnectors."
    ),
    max_rows=MAX_STEPS,
)
READINGS = Table(
    "readings",
    "mediciones",
    (
        *WHEN,
        Column("line", "línea", Keyword(dict.fromkeys(LINES, ()))),
        Column("metered_mwh", "medido_mwh", columns.ENERGY, help=columns.EXPORT_IS_POSITIVE),
    ),
    required=False,
    key=("date", "period", "line"),
    help=gettext_noop("At the substation of each of the ten lines. With no rows, no deviation is settled."),
    max_rows=MAX_ROWS,
)
LIMITS = Table(
    "limits",
    "límites",
    (ANY_DATE, ANY_PERIOD, LINK, DIRECTION, Column("limit_mw", "límite_mw", MW)),
    required=False,
    key=("link", "direction", "date", "period"),
    help=gettext_noop("Limits known before the dispatch. Of several, the lowest holds."),
    max_rows=MAX_ROWS,
)
LINK_FAULTS = Table(
    "link_faults",
    "fallas_transmisión",
    (*WHEN, LINK, Column("available_mwh", "disponible_mwh", replace(MW, unit="MWh"))),
    required=False,
    key=("date", "period", "link"),
    help=gettext_noop("Transmission faults after the dispatch, and what the link could still carry."),
    max_rows=MAX_ROWS,
)


def all_tables() -> list[Table]:
    area = Column("area", "área", area_keyword(Area.objects.all()))
    offers = Table(
        "offers",
        "ofertas",
        (
            *WHEN,
            Column("offer", "oferta", Identifier()),
            Column("kind", "tipo", KIND),
            Column("injection_node", "nodo_inyección", SUBSTATION, required=False),
            Column("withdrawal_node", "nodo_retiro", SUBSTATION, required=False),
            Column("mw", "mw", SOME_MW),
            Column(
                "price",
                "precio",
                PRICE,
                help=gettext_noop("US$/MWh: the least that an injection takes, or the most that others pay."),
            ),
            Column(
                "payer",
                "pagador",
                area.type,
                required=False,
                help=gettext_noop("The area that pays for a service. If empty, that of the withdrawal."),
            ),
        ),
        key=("offer", "date", "period"),
        help=gettext_noop("The only table that nodal prices need. One hour is enough."),
        max_rows=MAX_ROWS,
    )
    faults = Table(
        "severe_faults",
        "fallas_severas",
        (*WHEN, area),
        required=False,
        key=("date", "period", "area"),
        help=gettext_noop("The area where each severe fault occurred."),
        max_rows=MAX_ROWS,
    )
    substitution = Table(
        "substitution_prices",
        "precios_sustitución",
        (*WHEN, area, Column("price", "precio", PRICE)),
        required=False,
        key=("date", "period", "area"),
        help=gettext_noop("US$/MWh, for each neighbour of an area with a severe fault."),
        max_rows=MAX_ROWS,
    )
    return [offers, CURVES, BLOCKS, PARAMETERS, LIMITS, READINGS, faults, substitution, LINK_FAULTS]


def workbook(rows: Mapping[str, Iterable[Mapping[str, Any]]] | None = None, *, note: str = "") -> bytes:
    """The form in the reader's language, blank unless `rows` are given by table."""
    blank: Mapping[str, Iterable[Mapping[str, Any]]] = {
        "settings": [{"setting": setting.name} for setting in SETTINGS],
        "blocks": [{"period": period} for period in range(24)],
    }
    title = [f"{rule_set.NAME} ({rule_set.CODE})", *([note] if note else [])]
    language = get_language() or settings.LANGUAGE_CODE
    return template(all_tables(), language, title=title, rows=rows or blank, translate=gettext)
