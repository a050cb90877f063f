"""The columns that the deviation tables share."""

from tables import Column, Date, Identifier, Integer, Number
from tables.messages import gettext_noop

MAX_MWH = 100_000
MAX_PRICE = 100_000
ENERGY = Number(minimum=-MAX_MWH, maximum=MAX_MWH, unit="MWh")
PRICE = Number(minimum=-MAX_PRICE, maximum=MAX_PRICE)
EXPORT_IS_POSITIVE = gettext_noop("MWh. An export from the area is positive, and an import is negative.")

DATE = Column("date", "fecha", Date(), aliases=("day", "día"))
PERIOD = Column(
    "period",
    "periodo",
    Integer(minimum=0, maximum=23),
    aliases=("hour", "hora"),
    help=gettext_noop("The hour, from 0 to 23, in official time."),
)
NODE = Column("node", "nodo", Identifier(max_length=100))
SCHEDULED = Column(
    "scheduled_mwh",
    "programado_mwh",
    ENERGY,
    may_be_empty=True,
    aliases=("scheduled", "programado"),
    help=EXPORT_IS_POSITIVE,
)
EX_POST = Column("ex_post", "ex_post", PRICE, required=False, aliases=("precio_ex_post", "ex_post_price"))
EX_ANTE = Column("ex_ante", "ex_ante", PRICE, required=False, aliases=("precio_ex_ante", "ex_ante_price"))
NATIONAL = Column(
    "national", "nacional", PRICE, required=False, aliases=("precio_nacional", "national_price")
)
