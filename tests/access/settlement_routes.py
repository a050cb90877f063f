"""After the award: the trader has paid in instalments and is certified, and its rival has defaulted."""

from datetime import date

from settlement import parameters, payments
from settlement.payments import Transfer
from tests.access.table import (
    AGENTS,
    EVERYONE,
    NOBODY,
    OVERSIGHT,
    OWNER,
    STAFF,
    TRADERS,
    Route,
    World,
    api,
    post,
)
from tests.settlement.scenario import Office

AUCTION, RIGHT, PAYMENT, DTER = ("A2707",), ("A2707-0001",), ("P-000001",), ("2027-06", 1)
INSIDERS = OWNER | OVERSIGHT


def populate(market):
    office = Office(market)
    parameters.enter_instructions(actor=market.analyst, bank="Banco", account="1", beneficiary="EOR")
    first, second = office.invoiced("annual")
    transfer = Transfer("transaccion-reservada", date(2027, 6, 9), first.invoice.amount_usd / 12, str(first))
    payments.record(actor=market.analyst, transfer=transfer)
    guarantee = office.secure(first, "991234.56")
    office.go(date(2027, 6, 18))
    office.default(second)
    office.settle()
    office.work(date(2027, 7, 2))
    return World(
        {"guarantee": guarantee.code}, dict.fromkeys(["991234.56", "transaccion-reservada"], INSIDERS)
    )


ROUTES = [
    Route("settlement:auction", EVERYONE, AUCTION),
    Route("settlement:conciliation_document", EVERYONE, (*AUCTION, 2)),
    Route("settlement:find_certificate", EVERYONE, query="?code=%00x"),
    Route("settlement:certificate_check", EVERYONE, ("CT-000001",)),
    Route("settlement:dters", EVERYONE),
    *(Route(f"settlement:{name}", EVERYONE, DTER) for name in ("dter", "dter_document", "dter_workbook")),
    Route("settlement:dter", NOBODY, ("2027-13", 1)),
    Route("settlement:own_account", AGENTS),
    Route("settlement:lodge_guarantee", TRADERS, AUCTION),
    Route("settlement:vouchers", AGENTS | OVERSIGHT),
    Route("settlement:parameters", AGENTS | OVERSIGHT),
    Route("settlement:debt", INSIDERS, RIGHT),
    Route("settlement:voucher", INSIDERS, ("FAC-000001",)),
    Route("settlement:payment", INSIDERS, PAYMENT),
    Route("settlement:certificate_document", INSIDERS, ("CT-000001",)),
    *(Route(f"settlement:{name}", OVERSIGHT) for name in ("desk", "payments", "settlements", "ledger")),
    Route("settlement:account", OVERSIGHT, ("1CUNO",)),
    Route("settlement:settlement_document", OVERSIGHT, ("L-00001",)),
    *(
        Route(f"settlement:{name}", STAFF)
        for name in (
            "record_payment",
            "import_statement",
            "statement_template",
            "settle",
            "enter_rate",
            "enter_instructions",
        )
    ),
    Route("settlement:review_guarantee", STAFF, ("@guarantee",)),
    Route("settlement:assign_payment", STAFF, PAYMENT),
    Route("settlement:reverse_payment", STAFF, PAYMENT),
    post("settlement:refund_payment", STAFF, PAYMENT),
    post("settlement:confirm_default", STAFF, RIGHT),
    post("settlement:draw_guarantee", STAFF, RIGHT),
    post("settlement:produce_now", STAFF, (*AUCTION, "invoices")),
    post("settlement:produce_due", STAFF),
    Route("demo_statement", NOBODY),
    *api(EVERYONE, "dters ownership_certificates"),
    *api(EVERYONE, "auction_conciliations auction_steps", AUCTION),
    *api(EVERYONE, "auction_conciliation_document", (*AUCTION, 2)),
    *api(EVERYONE, "dter dter_document dter_workbook", DTER),
    *api(EVERYONE, "ownership_certificate", ("CT-000001",)),
    *api(INSIDERS, "ownership_certificate_document", ("CT-000001",)),
    *api(AGENTS | OVERSIGHT, "debts vouchers payments rates payment_instructions"),
    *api(INSIDERS, "debt", RIGHT),
    *api(INSIDERS, "voucher_document", ("FAC-000001",)),
    *api(INSIDERS, "payment", PAYMENT),
    *api(INSIDERS, "account account_movements account_income", ("1CUNO",)),
    *api(OVERSIGHT, "ledger_entries ledger_balances settlements"),
    *api(OVERSIGHT, "settlement_document", ("L-00001",)),
    *api(TRADERS, "lodge_performance_guarantee", AUCTION, "POST"),
]
