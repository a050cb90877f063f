"""An auction whose window is open: amounts and guarantees are their agent's alone."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.access.table import (
    AGENTS,
    EVERYONE,
    NOBODY,
    OVERSIGHT,
    OWNER,
    SIGNED_IN,
    STAFF,
    TRADERS,
    Route,
    World,
    api,
    post,
)

OPEN, DRAFT, REQUEST, RECEIPT = ("M2702",), ("M2703",), ("M2702-0001",), ("R-M2702-0001",)
GUARANTEE, CERTIFICATE = ("G-00001",), ("EF-00001",)


def populate(market):
    auction = market.call()
    proof = SimpleUploadedFile("proof.pdf", b"%PDF-1.4 proof-of-the-deposit")
    guarantee = market.guarantee(auction, "77001.23", issuer="Banco Reservado", proof=proof)
    market.file(auction, 60, "123456.75", guarantee=guarantee, reference="plan-reservado")
    market.file(auction, 10, "65432.15", by=market.rival)
    draft = market.draft(date(2027, 3, 1)).draft
    own = ["123456.75", "24691.35", "77001.23", "Banco Reservado", "proof-of-the-deposit", "plan-reservado"]
    return World({"draft": draft.pk}, dict.fromkeys(own, OWNER) | {"65432.15": {"rival"}})


ROUTES = [
    Route("home", EVERYONE),
    Route("market:inbox", SIGNED_IN),
    Route("auctions:list", EVERYONE),
    Route("auctions:audit", OVERSIGHT),
    Route("auctions:new", STAFF),
    Route("auctions:auction", STAFF, DRAFT),
    Route("auctions:call", NOBODY, DRAFT),
    Route("auctions:request_form", NOBODY, DRAFT),
    Route("auctions:draft", STAFF, DRAFT),
    Route("auctions:edit_draft", STAFF, DRAFT),
    Route("auctions:edit_draft", STAFF, OPEN),
    post("auctions:discard_draft", STAFF, DRAFT),
    post("auctions:publish_draft", {"approver"}, (*DRAFT, "@draft")),
    Route("auctions:auction", EVERYONE, OPEN),
    Route("auctions:call", EVERYONE, OPEN),
    Route("auctions:call_document", EVERYONE, (*OPEN, 0)),
    Route("auctions:call_workbook", EVERYONE, (*OPEN, 0)),
    Route("auctions:request_form", EVERYONE, OPEN),
    Route("auctions:requests", EVERYONE, OPEN),
    Route("auctions:new_request", TRADERS, OPEN),
    Route("auctions:upload_requests", TRADERS, OPEN),
    post("auctions:quote", TRADERS, OPEN),
    Route("auctions:own_requests", AGENTS),
    Route("auctions:request", OWNER | STAFF, REQUEST),
    Route("auctions:replace_request", {"trader"}, REQUEST),
    post("auctions:withdraw_request", {"trader"}, REQUEST),
    Route("auctions:receipt_document", OWNER, RECEIPT),
    Route("auctions:receipt_content", OWNER, RECEIPT),
    Route("auctions:new_guarantee", TRADERS, OPEN),
    Route("auctions:guarantees", AGENTS | OVERSIGHT),
    Route("auctions:guarantee", OWNER, GUARANTEE),
    Route("auctions:guarantee_proof", OWNER, GUARANTEE),
    Route("auctions:replace_guarantee", {"trader"}, GUARANTEE),
    post("auctions:withdraw_guarantee", {"trader"}, GUARANTEE),
    Route("auctions:review_guarantee", NOBODY, GUARANTEE),
    Route("auctions:certificates", AGENTS | OVERSIGHT | {"authority", "foreign_authority"}),
    Route("auctions:new_certificate", TRADERS),
    Route("auctions:certificate", OWNER | STAFF | {"authority"}, CERTIFICATE),
    Route("auctions:certificate_scan", OWNER | STAFF | {"authority"}, CERTIFICATE),
    Route("auctions:review_certificate", STAFF | {"authority"}, CERTIFICATE),
    Route("auctions:verification", OVERSIGHT, OPEN),
    post("auctions:confirm_guarantees", STAFF, OPEN),
    post("auctions:accept_passing", STAFF, OPEN),
    post("auctions:accept_request", STAFF, REQUEST),
    Route("auctions:reject_request", STAFF, REQUEST),
    post("auctions:publish_lists", {"approver"}, OPEN),
    Route("auctions:lists_document", NOBODY, OPEN),
    Route("auctions:award_document", NOBODY, OPEN),
    Route("auctions:runs", EVERYONE, OPEN),
    post("auctions:start_run", STAFF, OPEN),
    *api(EVERYONE, "reference schema official_time auctions"),
    *api(SIGNED_IN, "caller duties messages"),
    *api(OVERSIGHT, "audit_trail"),
    *api(STAFF, "auction auction_steps", DRAFT),
    *api(NOBODY, "calls request_form", DRAFT),
    *api(EVERYONE, "auction auction_steps calls request_form listed_requests runs", OPEN),
    *api(EVERYONE, "call call_nodes call_document call_workbook", (*OPEN, 0)),
    *api(NOBODY, "lists_document award_document", OPEN),
    *api(OVERSIGHT, "checklists", OPEN),
    *api(AGENTS | OVERSIGHT, "purchase_requests receipts guarantees"),
    *api(OWNER | STAFF, "purchase_request", REQUEST),
    *api(NOBODY, "request_result", REQUEST),
    *api(OWNER, "receipt receipt_document receipt_content", RECEIPT),
    *api(OWNER, "guarantee guarantee_proof", GUARANTEE),
    *api(AGENTS | OVERSIGHT | {"authority", "foreign_authority"}, "firm_energy_certificates"),
    *api(OWNER | STAFF | {"authority"}, "firm_energy_certificate firm_energy_scan", CERTIFICATE),
    *api(TRADERS, "file_request file_requests upload_requests quote lodge_guarantee", OPEN, "POST"),
    *api({"trader"}, "replace_request withdraw_request", REQUEST, "POST"),
    *api({"trader"}, "replace_guarantee withdraw_guarantee", GUARANTEE, "POST"),
    *api(TRADERS, "register_firm_energy_certificate", (), "POST"),
    *api(STAFF | {"authority"}, "review_firm_energy_certificate", CERTIFICATE, "POST"),
]
