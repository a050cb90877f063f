"""A settled February: the trader's right and contract, and two transmission agents' lines."""

from settlement.models import PredispatchImport
from tests.access.table import AGENTS, OVERSIGHT, OWNER, STAFF, TRADERS, Route, World, api, post
from tests.settlement.operation.scenario import FLOWS, Operation

READERS, INSIDERS = AGENTS | OVERSIGHT, OWNER | OVERSIGHT
DAY, STATEMENT = ("2027-02-10", 2), ("2027-02", 1)


def populate(market):
    operation = Operation(market)
    operation.tie_owners()
    operation.import_month()
    contract = operation.register("CF-RESERVADO")
    operation.redispatch(flows=("L1,270,170,2,0", FLOWS[1]), contracts=("CF-RESERVADO,41.234,41.234,41.234",))
    statement = operation.settle()
    return World(
        ids={
            "import": PredispatchImport.objects.first().pk,
            "contract": contract.pk,
            "holder": market.trader.agent_id,
            "transmitter": operation.south.pk,
            "rent": statement.rents.get().pk,
            "income": statement.incomes.get(line="L2").pk,
        },
        secrets={"CF-RESERVADO": INSIDERS, "41.234": INSIDERS, "39312.00": OVERSIGHT},
    )


ROUTES = [
    Route("settlement:predispatch", READERS),
    Route("settlement:import_predispatch", STAFF),
    Route("settlement:predispatch_template", STAFF),
    Route("settlement:predispatch_import", OVERSIGHT, ("@import",)),
    Route("settlement:predispatch_day", READERS, DAY),
    Route("settlement:predispatch_tables", OVERSIGHT, DAY),
    Route("settlement:firm_contracts", READERS),
    Route("settlement:register_firm_contract", TRADERS | STAFF),
    Route("settlement:end_firm_contract", STAFF | {"trader"}, ("@contract",)),
    Route("settlement:line_owners", OVERSIGHT),
    Route("settlement:tie_line_owner", STAFF, query="?owner=Norte"),
    Route("settlement:operating_months", READERS),
    Route("settlement:operating_month", READERS, ("2027-02",)),
    post("settlement:settle_operating_month", {"approver"}, ("2027-02",)),
    Route("settlement:operating_statement", READERS, STATEMENT),
    Route("settlement:operating_workbook", READERS, STATEMENT),
    Route("settlement:operating_agent", INSIDERS, (*STATEMENT, "@holder")),
    Route("settlement:operating_agent", OVERSIGHT, (*STATEMENT, "@transmitter")),
    Route("settlement:operating_day", READERS, (*STATEMENT, "2027-02-10")),
    Route("settlement:right_rent", INSIDERS, ("@rent",)),
    Route("settlement:right_rent_day", INSIDERS, ("@rent", "2027-02-10")),
    Route("settlement:line_income", OVERSIGHT, ("@income",)),
    Route("settlement:line_income_day", OVERSIGHT, ("@income", "2027-02-10")),
    *api(READERS, "predispatches firm_contracts operating_months"),
    *api(OVERSIGHT, "predispatch_imports line_owners"),
    *api(READERS, "predispatch_reductions", DAY),
    *api(OVERSIGHT, "predispatch_tables", DAY),
    *api(READERS, "operating_days operating_totals operating_workbook right_rents line_incomes", STATEMENT),
    *api(READERS, "operating_periods", (*STATEMENT, "2027-02-10")),
    *api(INSIDERS, "account_income", ("1CUNO",)),
    *api(INSIDERS, "right_rent_days", ("@rent",)),
    *api(INSIDERS, "right_rent_periods", ("@rent", "2027-02-10")),
    *api(OVERSIGHT, "line_income_days", ("@income",)),
    *api(OVERSIGHT, "line_income_periods", ("@income", "2027-02-10")),
    *api(TRADERS | STAFF, "register_firm_contract", (), "POST"),
    *api(STAFF | {"trader"}, "end_firm_contract", ("@contract",), "POST"),
]
