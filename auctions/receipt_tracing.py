"""Following a request from its receipt, through the sealed book, to the snapshot that was cleared."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_noop

from auctions import bid_books, results
from auctions.models import BidBook, Correction, PurchaseRequest, Receipt, Run
from auctions.requirements import Check, State
from market import documents
from market.hashing import content_hash
from market.wording import message
from solver import Case

Status = PurchaseRequest.Status


def trace(purchase: PurchaseRequest) -> list[Check]:
    """Worked out afresh from the stored files. Empty until the book is sealed."""
    book = bid_books.book_of(purchase.auction)
    if book is None:
        return []
    receipt = purchase.receipts.filter(is_late=False).last()
    if receipt is None or receipt.act == Receipt.Act.WITHDRAWAL:
        text = gettext_noop("The request was withdrawn or came late, so it is not in the book.")
        return [_check("note", text)]
    return [
        _hash_check(receipt),
        _book_check(receipt, book),
        _run_check(receipt, purchase.auction.published_run),
    ]


def is_in_book(receipt_content: Mapping[str, Any], book_content: Mapping[str, Any]) -> bool:
    line = {name: receipt_content[name] for name in ("request", "receipt")}
    return {**line, "sha256": content_hash(receipt_content)} in book_content["receipts"]


def differences(receipt_content: Mapping[str, Any], case: Case) -> dict[str, str] | None:
    """What the case holds where it departs from the receipt, or None if it lacks the request."""
    bid = next((bid for bid in case.bids if bid.bid == receipt_content["request"]), None)
    if bid is None:
        return None
    cleared = {
        "agent": bid.agent,
        "kind": bid.kind,
        "injection_node": bid.injection_node,
        "withdrawal_node": bid.withdrawal_node,
        "mw": f"{bid.mw:z.3f}",
        "amount_usd": f"{bid.amount_usd:z.2f}",
    }
    return {name: value for name, value in cleared.items() if value != receipt_content["offer"][name]}


def _hash_check(receipt: Receipt) -> Check:
    if content_hash(receipt.content) == receipt.sha256:
        return _check("passed", gettext_noop("Receipt %(code)s matches its hash."), code=receipt)
    return _check("failed", gettext_noop("Receipt %(code)s no longer matches its hash."), code=receipt)


def _book_check(receipt: Receipt, book: BidBook) -> Check:
    if is_in_book(receipt.content, documents.read_json(book.document)):
        return _check("passed", gettext_noop("Receipt %(code)s is in the sealed book."), code=receipt)
    return _check("failed", gettext_noop("Receipt %(code)s is not in the sealed book."), code=receipt)


def _run_check(receipt: Receipt, run: Run | None) -> Check:
    purchase = receipt.request
    rejected = gettext_noop("The request was rejected at verification, so it was not cleared.")
    if run is None:
        if purchase.published_status == Status.REJECTED:
            return _check("note", rejected)
        return _check("pending", gettext_noop("No run is published yet."))
    corrections = list(
        Correction.objects.filter(challenge__request=purchase).select_related("challenge__run")
    )
    found = differences(receipt.content, results.case_of(run))
    # A correction answers a challenge to one run, and shows in those that follow it.
    applied = [one for one in corrections if one.changes and one.challenge.run.number < run.number]
    if found is None:
        awaits_a_run = any("status" in one.changes and one not in applied for one in corrections)
        if purchase.status == Status.REJECTED or awaits_a_run:
            return _check("note", rejected)
        return _check("failed", gettext_noop("The snapshot of run %(run)s lacks this request."), run=run)
    corrected = {name: after for one in applied for name, (_before, after) in one.changes.items()}
    offer = receipt.content["offer"]
    if found != {name: value for name, value in corrected.items() if offer.get(name, value) != value}:
        text = gettext_noop(
            "The snapshot of run %(run)s differs from the receipt, and no correction explains it."
        )
        return _check("failed", text, run=run)
    if applied:
        text = gettext_noop("Run %(run)s cleared it as publicly corrected after challenge %(codes)s.")
        codes = ", ".join(dict.fromkeys(one.challenge.code for one in applied))
        return _check("note", text, run=run, codes=codes)
    return _check("passed", gettext_noop("Run %(run)s cleared exactly what the receipt states."), run=run)


def _check(state: State, text: str, **values: object) -> Check:
    return Check("3.2.5", "", state, message(text, **values))
