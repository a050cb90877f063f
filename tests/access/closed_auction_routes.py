"""After the close: an auction that is final, one under challenge, and one whose lists are not out."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from auctions import filing, guarantees, verification
from tests.access.table import (
    AGENTS,
    EVERYONE,
    OVERSIGHT,
    OWNER,
    STAFF,
    TRADERS,
    Route,
    World,
    api,
    post,
)

FINAL, CHALLENGED, CLOSED = ("M2702",), ("M2703",), ("M2704",)
CHALLENGE, INSIDERS = ("I-M2703-01",), OWNER | OVERSIGHT


def populate(market):
    final, challenged, closed = (market.call(date(2027, month, 1)) for month in (2, 3, 4))
    market.file(
        final,
        guarantee=market.guarantee(final, "77001.23", issuer="Banco Reservado"),
        reference="plan-reservado",
    )
    withdrawn = market.file(final, 10, "98765.45")
    filing.withdraw_request(actor=market.trader, purchase=withdrawn, key="withdraw")
    rejected = market.file(final, 10, 20_000)
    purchase = market.file(challenged)
    market.file(closed, 60, "123456.75")

    market.verify(final)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="motivo-reservado")
    verification.publish_lists(actor=market.approver, auction=final)
    final.refresh_from_db()
    market.award(final)
    market.publish(challenged)
    evidence = SimpleUploadedFile("evidence.pdf", b"%PDF-1.4 prueba-reservada")
    challenge = market.challenge(challenged, purchase, statement="alegato-reservado", evidence=evidence)
    market.rule(challenge, is_upheld=True)
    market.correct(challenge, mw=50)
    market.clear(challenged)
    market.go_past(closed.closes_on)
    guarantees.review(actor=market.analyst, guarantees=closed.guarantees.all(), is_valid=True)
    private = ["77001.23", "Banco Reservado", "plan-reservado", "98765.45", "123456.75", "motivo-reservado"]
    return World(secrets=dict.fromkeys([*private, "prueba-reservada", "alegato-reservado"], INSIDERS))


ROUTES = [
    Route("home", EVERYONE),
    Route("auctions:audit", OVERSIGHT),
    Route("auctions:rights", EVERYONE),
    Route("auctions:auction", EVERYONE, FINAL),
    Route("auctions:requests", EVERYONE, FINAL),
    Route("auctions:lists_document", EVERYONE, FINAL),
    Route("auctions:award_document", EVERYONE, FINAL),
    Route("auctions:run", EVERYONE, (*FINAL, 1)),
    Route("auctions:bundle", EVERYONE, (*FINAL, 1)),
    Route("auctions:request", INSIDERS, ("M2702-0001",)),
    Route("auctions:request", INSIDERS, ("M2702-0002",)),
    Route("auctions:request", INSIDERS, ("M2702-0003",)),
    Route("auctions:receipt_document", INSIDERS, ("R-M2702-0001",)),
    Route("auctions:receipt_content", INSIDERS, ("R-M2702-0001",)),
    Route("auctions:guarantee", INSIDERS, ("G-00001",)),
    Route("auctions:guarantee_proof", INSIDERS, ("G-00001",)),
    Route("auctions:review_guarantee", STAFF, ("G-00001",)),
    Route("auctions:certificate", INSIDERS | {"authority"}, ("EF-00001",)),
    Route("auctions:auction", EVERYONE, CHALLENGED),
    Route("auctions:runs", EVERYONE, CHALLENGED),
    Route("auctions:run", OVERSIGHT, (*CHALLENGED, 2)),
    Route("auctions:bundle", OVERSIGHT, (*CHALLENGED, 2)),
    post("auctions:publish_run", {"approver"}, (*CHALLENGED, 2)),
    post("auctions:award", {"approver"}, CHALLENGED),
    Route("auctions:challenges", EVERYONE, CHALLENGED),
    Route("auctions:new_challenge", TRADERS, CHALLENGED),
    Route("auctions:challenge", INSIDERS, CHALLENGE),
    Route("auctions:challenge_evidence", INSIDERS, CHALLENGE),
    Route("auctions:rule", {"approver"}, CHALLENGE),
    Route("auctions:correct_request", STAFF, CHALLENGE),
    Route("auctions:note_correction", STAFF, CHALLENGE),
    Route("auctions:requests", EVERYONE, CLOSED),
    Route("auctions:verification", OVERSIGHT, CLOSED),
    Route("auctions:reject_request", STAFF, ("M2704-0001",)),
    *api(EVERYONE, "rights"),
    *api(EVERYONE, "right", ("M2702-0001",)),
    *api(EVERYONE, "auction auction_steps listed_requests lists_document award_document", FINAL),
    *api(AGENTS | OVERSIGHT, "purchase_requests receipts guarantees challenges"),
    *api(INSIDERS, "purchase_request request_result", ("M2702-0001",)),
    *api(INSIDERS, "purchase_request", ("M2702-0003",)),
    *api(INSIDERS, "receipt receipt_content", ("R-M2702-0001",)),
    *api(INSIDERS, "guarantee guarantee_proof", ("G-00001",)),
    *api(EVERYONE, "auction_challenges runs", CHALLENGED),
    *api(INSIDERS, "challenge challenge_evidence", CHALLENGE),
    *api(TRADERS, "file_challenge", CHALLENGED, "POST"),
    *api(EVERYONE, "listed_requests", CLOSED),
    *api(OVERSIGHT, "checklists", CLOSED),
]
