from django.urls import path

from settlement.operation import urls as operation
from settlement.views import accounts, auctions, debts, desk, guarantees, parameters, payments, publications

app_name = "settlement"
urlpatterns = [
    path("auctions/<slug:code>/settlement/", auctions.auction_page, name="auction"),
    path("auctions/<slug:code>/settlement/<slug:step>/", auctions.produce_now, name="produce_now"),
    path(
        "auctions/<slug:code>/conciliation/<int:version>.pdf",
        auctions.conciliation_document,
        name="conciliation_document",
    ),
    path("auctions/<slug:code>/performance-guarantees/new/", guarantees.lodge, name="lodge_guarantee"),
    path("performance-guarantees/<slug:code>/review/", guarantees.review, name="review_guarantee"),
    path("my-account/", accounts.own_account, name="own_account"),
    path("collections/", desk.desk, name="desk"),
    path("collections/produce/", desk.produce_due, name="produce_due"),
    path("collections/agents/<str:code>/", accounts.agent_account, name="account"),
    path("collections/rights/<slug:code>/", debts.debt_page, name="debt"),
    path("collections/rights/<slug:code>/default/", debts.confirm_default, name="confirm_default"),
    path("collections/rights/<slug:code>/draw/", debts.draw_guarantee, name="draw_guarantee"),
    path("billing/", debts.voucher_list, name="vouchers"),
    path("billing/<slug:code>.pdf", debts.voucher_document, name="voucher"),
    path("payments/", payments.payment_list, name="payments"),
    path("payments/new/", payments.record_payment, name="record_payment"),
    path("payments/import/", payments.import_statement, name="import_statement"),
    path("payments/template.xlsx", payments.statement_template, name="statement_template"),
    path("payments/<slug:code>/", payments.payment_page, name="payment"),
    path("payments/<slug:code>/assign/", payments.assign_payment, name="assign_payment"),
    path("payments/<slug:code>/refund/", payments.refund_payment, name="refund_payment"),
    path("payments/<slug:code>/reverse/", payments.reverse_payment, name="reverse_payment"),
    path("settlements/", desk.settlement_list, name="settlements"),
    path("settlements/new/", desk.settle, name="settle"),
    path("settlements/<slug:code>.pdf", desk.settlement_document, name="settlement_document"),
    path("ledger/", desk.ledger_page, name="ledger"),
    path("rates/", parameters.parameter_page, name="parameters"),
    path("rates/new/", parameters.enter_rate, name="enter_rate"),
    path("rates/account/", parameters.enter_instructions, name="enter_instructions"),
    path("certificates/", publications.find_certificate, name="find_certificate"),
    path("certificates/<slug:code>/", publications.certificate_check, name="certificate_check"),
    path("certificates/<slug:code>.pdf", publications.certificate_document, name="certificate_document"),
    path("dter/", publications.dter_list, name="dters"),
    path("dter/<slug:month>/<int:version>/", publications.dter_page, name="dter"),
    path("dter/<slug:month>/<int:version>.pdf", publications.dter_document, name="dter_document"),
    path("dter/<slug:month>/<int:version>.xlsx", publications.dter_workbook, name="dter_workbook"),
    *operation.urlpatterns,
]
