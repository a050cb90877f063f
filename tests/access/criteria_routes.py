"""Operating criteria: Guatemala's voltage breaches, during a disturbance that affects Honduras."""

from deviations.criteria import records
from deviations.models import CriteriaDay
from tests.access.table import OPERATORS, OVERSIGHT, Route, World, api
from tests.deviations.scenario import DAY, Borders

READERS, OWN_READERS = OVERSIGHT | OPERATORS, OVERSIGHT | {"operator"}
FAULT = ("PER-2026-001",)


def populate(market):
    borders = Borders(market)
    for kind, text in {
        "voltage": f"date,time,node,nominal_kv,kv\n{DAY},14:10,nodo-reservado,230,200\n{DAY},14:10,B,230,250",
        "shedding": f"date,stage,threshold_hz,demand_percent\n{DAY},1,59.4,37.21",
    }.items():
        records.upload(actor=borders.operators["GUA"], kind=kind, file=("sent.csv", text.encode()))
    borders.classify(borders.notice("GUA"), responsible=["GUA"], affected=["HON"])
    ids = {"day": CriteriaDay.objects.get(kind="voltage").pk}
    return World(ids, dict.fromkeys(("nodo-reservado", "37.21"), OWN_READERS))


ROUTES = [
    Route("criteria:index", READERS, query=f"?first={DAY}&last={DAY}"),
    Route("criteria:index", READERS, query=f"?first={DAY}&last={DAY}&export=csv"),
    Route("criteria:day", OWN_READERS, ("GUA", DAY)),
    Route("criteria:upload", READERS, ("voltage",)),
    Route("criteria:template", READERS, ("shedding",)),
    Route("deviations:disturbance", READERS, FAULT),
    *api(READERS, "criteria_days criteria_breaches"),
    *api(OWN_READERS, "criteria_day", ("@day",)),
    *api(READERS, "disturbance_breaches", FAULT),
    *api(READERS, "shedding_schemes", query=f"?day={DAY}"),
    *api(READERS, "operating_records_form", query="?kind=reserve"),
    *api(READERS, "upload_operating_records", (), "POST"),
]
