"""The tables of a case, in English and Spanish. `case_problems` holds the ranges and the cross-checks."""

from decimal import Decimal

from solver.case import KEYS
from tables import Column, Identifier, Integer, Keyword, Month, Number, Table, Text, YesNo
from tables.messages import gettext_noop
from tables.settings import settings_table

CODE = Identifier(max_length=100)
MW = Number(unit="MW")

RIGHT_KIND = Keyword(
    {
        "DF": ("DF", "firme", "derecho firme", "firm"),
        "DFPP": ("DFPP", "financiero", "derecho financiero punto a punto", "financial"),
    }
)
PRICING = Keyword({"reduced_cost": ("costo_reducido", "coste_reducido"), "nodal": ("nodal",)})
AREA_LIMIT_KIND = Keyword(
    {"export": ("exportación", "exports"), "import": ("importación", "imports"), "wheeling": ("porteo",)}
)
DIRECTION = Keyword(
    {
        "north_south": ("norte_sur", "norte a sur", "north to south", "N-S"),
        "south_north": ("sur_norte", "sur a norte", "south to north", "S-N"),
        "total": ("total",),
    }
)

_AREA = Column("area", "área", CODE, aliases=("área de control", "control area"))
_AGENT = Column("agent", "agente", CODE, aliases=("código de agente",))
_LINE = Column("line", "línea", CODE)
_GROUP = Column("group", "grupo", CODE)
_RIGHT = Column("right", "derecho", CODE)
_KIND = Column("kind", "tipo", RIGHT_KIND, aliases=("type", "tipo de derecho"))
_INJECTION = Column("injection_node", "nodo_inyección", CODE, aliases=("inyección", "injection"))
_WITHDRAWAL = Column("withdrawal_node", "nodo_retiro", CODE, aliases=("retiro", "withdrawal"))
_MW = Column("mw", "mw", MW, aliases=("potencia", "potencia_mw"))
_AMOUNT = Column(
    "amount_usd",
    "monto_usd",
    Number(),
    aliases=("importe_usd",),
    help=gettext_noop("US$ for all the MW and all the months."),
)
_LIMIT = Column(
    "limit_mw", "límite_mw", MW, may_be_empty=True, help=gettext_noop("In MW. Leave it empty for no limit.")
)
_MONTH = Column(
    "month",
    "mes",
    Month(),
    required=False,
    help=gettext_noop("A row with no month holds for all months; one with a month overrides it."),
)

SETTINGS = (
    Column("first_month", "primer_mes", Month(), aliases=("mes_inicial",)),
    Column("reference_node", "nodo_referencia", CODE),
    Column("months", "meses", Integer(), required=False, default=1),
    Column("pricing", "regla_precios", PRICING, required=False, default="reduced_cost", aliases=("precios",)),
    Column(
        "cap_at_offer", "tope_oferta", YesNo(), required=False, default=True, aliases=("tope a la oferta",)
    ),
    Column(
        "max_loss_percent",
        "porcentaje_máximo_pérdidas",
        Number(unit="%"),
        required=False,
        default=Decimal(0),
        aliases=("porcentaje_pérdidas",),
    ),
    Column("loss_segment_mw", "segmento_pérdidas_mw", MW, required=False, default=Decimal(5)),
    Column("base_mva", "mva_base", Number(unit="MVA"), required=False, default=Decimal(100)),
)

AUCTION = settings_table("auction", "subasta", SETTINGS)
AREAS = Table(
    "areas", "áreas", (_AREA,), key=("area",), help=gettext_noop("The control areas, from north to south.")
)
NODES = Table(
    "nodes",
    "nodos",
    (
        Column("node", "nodo", CODE),
        _AREA,
        Column("name", "nombre", Text(), required=False, default=""),
        Column("kv", "kv", Number(unit="kV"), required=False, aliases=("tensión_kv", "voltage_kv")),
        Column("latitude", "latitud", Number(minimum=-90, maximum=90), required=False, aliases=("lat",)),
        Column("longitude", "longitud", Number(minimum=-180, maximum=180), required=False, aliases=("lon",)),
    ),
    key=KEYS["nodes"],
)
LINES = Table(
    "lines",
    "líneas",
    (
        _LINE,
        Column("from_node", "nodo_origen", CODE, aliases=("nodo_desde", "desde", "origen", "from")),
        Column("to_node", "nodo_destino", CODE, aliases=("nodo_hasta", "hasta", "destino", "to")),
        Column(
            "r_pu", "r_pu", Number(), aliases=("resistencia",), help=gettext_noop("Resistance, per unit.")
        ),
        Column("x_pu", "x_pu", Number(), aliases=("reactancia",), help=gettext_noop("Reactance, per unit.")),
        _LIMIT,
        Column(
            "reverse_limit_mw",
            "límite_inverso_mw",
            MW,
            required=False,
            help=gettext_noop("In MW, against the line's direction. Leave it empty if it is the same."),
        ),
        Column("owner", "propietario", Text(), required=False, default=""),
    ),
    key=KEYS["lines"],
)
BIDS = Table(
    "bids",
    "ofertas",
    (Column("bid", "oferta", CODE), _AGENT, _KIND, _INJECTION, _WITHDRAWAL, _MW, _AMOUNT),
    key=KEYS["bids"],
)
AREA_LIMITS = Table(
    "area_limits",
    "límites_área",
    (
        _AREA,
        Column("kind", "tipo", AREA_LIMIT_KIND, aliases=("type",)),
        Column("direction", "dirección", DIRECTION, aliases=("sentido",)),
        _LIMIT,
        _MONTH,
    ),
    required=False,
    key=KEYS["area_limits"],
    aliases=("límites_áreas", "límites_por_área"),
    help=gettext_noop("The firm rights that each area can export, import and wheel (equation 4.1)."),
)
GROUPS = Table(
    "groups",
    "grupos",
    (_GROUP, _LIMIT, _MONTH),
    required=False,
    key=KEYS["groups"],
    help=gettext_noop("Limits on the sum of the flows of several lines."),
)
GROUP_LINES = Table(
    "group_lines",
    "líneas_grupo",
    (
        _GROUP,
        _LINE,
        Column(
            "sign",
            "signo",
            Integer(),
            help=gettext_noop("1 if the flow counts in the line's own direction, -1 if against it."),
        ),
    ),
    required=False,
    key=KEYS["group_lines"],
    aliases=("líneas_grupos", "grupo_líneas"),
)
RIGHTS = Table(
    "rights",
    "derechos",
    (
        *(_RIGHT, _AGENT, _KIND, _INJECTION, _WITHDRAWAL, _MW),
        Column(
            "loss_mw",
            "pérdidas_mw",
            MW,
            required=False,
            default=Decimal(0),
            aliases=("losses_mw",),
            help=gettext_noop("The loss injection awarded with the right, in MW."),
        ),
        _MONTH,
    ),
    required=False,
    key=KEYS["rights"],
    aliases=("derechos_existentes", "existing_rights"),
    help=gettext_noop("Rights awarded earlier."),
)
SALES = Table(
    "sales",
    "ventas",
    (Column("offer", "oferta", CODE), _RIGHT, _MW, _AMOUNT),
    required=False,
    key=KEYS["sales"],
    help=gettext_noop("Offers to sell part of an existing right."),
)
OUTAGES = Table(
    "outages",
    "indisponibilidades",
    (_LINE, _MONTH),
    required=False,
    aliases=("mantenimientos", "salidas"),
    help=gettext_noop("Lines that are out of service."),
)
CONTINGENCIES = Table(
    "contingencies",
    "contingencias",
    (Column("contingency", "contingencia", CODE), _LINE),
    required=False,
    key=KEYS["contingencies"],
    help=gettext_noop("A row for each line that a contingency takes out."),
)

NETWORK_TABLES = (AREAS, NODES, LINES)
CASE_TABLES = (
    *(AUCTION, *NETWORK_TABLES, BIDS),
    *(AREA_LIMITS, GROUPS, GROUP_LINES, RIGHTS, SALES, OUTAGES, CONTINGENCIES),
)
