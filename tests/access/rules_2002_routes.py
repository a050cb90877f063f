"""The 2002 rules: a week that was shared with the operators, and a version of it that was not."""

from deviations.rules_2002 import weeks
from tests.access.table import OPERATORS, OVERSIGHT, Route, World, api, post
from tests.deviations.rules_2002.scenario import DAY, calculated

READERS, OWN_READERS = OVERSIGHT | OPERATORS, OVERSIGHT | {"operator"}
SHARED, UNSHARED = ("@shared",), ("@unshared",)


def populate(market):
    shared = weeks.share(actor=market.regulator, week=calculated(market.regulator))
    ids = {"shared": shared.pk, "unshared": calculated(market.regulator).pk}
    own, others = ("venta-gua", "4200.46", "50.884"), ("compra-els", "4220.46")
    return World(ids, {**dict.fromkeys(own, OWN_READERS), **dict.fromkeys(others, OVERSIGHT)})


ROUTES = [
    Route("rules_2002:weeks", READERS),
    Route("rules_2002:tolls", READERS),
    Route("rules_2002:own_tolls", READERS),
    Route("rules_2002:annuities_template", READERS),
    Route("rules_2002:load_week", OVERSIGHT),
    Route("rules_2002:week_template", OVERSIGHT),
    Route("rules_2002:week", READERS, SHARED),
    Route("rules_2002:week", OVERSIGHT, UNSHARED),
    Route("rules_2002:week_file", OVERSIGHT, SHARED),
    post("rules_2002:recompute_week", OVERSIGHT, SHARED),
    post("rules_2002:share_week", OVERSIGHT, UNSHARED),
    Route("rules_2002:period", READERS, (*SHARED, DAY, 1)),
    Route("rules_2002:period", OVERSIGHT, (*UNSHARED, DAY, 1)),
    Route("rules_2002:statement", OVERSIGHT, (*SHARED, "pdf")),
    Route("rules_2002:area_statement", OWN_READERS, (*SHARED, "GUA", "xlsx")),
    Route("rules_2002:area_statement", OVERSIGHT, (*UNSHARED, "GUA", "pdf")),
    *api(READERS, "tolls_2002 tolls_2002_form weeks_2002"),
    *api(READERS, "calculate_tolls_2002", (), "POST"),
    *api(READERS, "week_2002 week_2002_totals week_2002_document week_2002_workbook", SHARED),
    *api(OVERSIGHT, "week_2002 week_2002_totals", UNSHARED),
    *api(OWN_READERS, "week_2002_document", SHARED, query="?area=GUA"),
    *api(READERS, "week_2002_periods", (*SHARED, DAY)),
    *api(OVERSIGHT, "week_2002_form"),
    *api(OVERSIGHT, "week_2002_file", SHARED),
    *api(OVERSIGHT, "load_week_2002", (), "POST"),
    *api(OVERSIGHT, "recompute_week_2002 share_week_2002", UNSHARED, "POST"),
]
