"""The sealed bid book: the hash of each receipt that stood at the close, and nothing about its offer.

Sealing and filing take the same lock, and a filing that finds the book sealed is late. So every request is
either in the book or has a receipt that says it is invalid.
"""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop

from auctions.models import Auction, BidBook, Receipt
from auctions.notices import applicants, log, with_role
from market import clock, documents
from market.models import Role
from market.notifications import notify
from market.wording import message

# A filing that arrived just before midnight may still be waiting for the lock.
GRACE = timedelta(minutes=2)


def due_at(auction: Auction) -> datetime | None:
    return clock.at(auction.closes_on + timedelta(days=1)) + GRACE if auction.closes_on else None


def book_of(auction: Auction) -> BidBook | None:
    """Whoever first asks for a book that is due seals it, so it does not wait for a worker."""
    if not auction.is_closed:
        return None
    if book := _sealed(auction):
        return book
    due = due_at(auction)
    return seal(auction) if due and clock.now() >= due else None


def seal_those_due() -> None:
    for auction in Auction.objects.closed().exclude(pk__in=BidBook.objects.values("auction")):
        book_of(auction)


def is_sealed(auction: Auction) -> bool:
    return BidBook.objects.filter(auction=auction).exists()


@transaction.atomic
def seal(auction: Auction) -> BidBook | None:
    """Seal the book once, unless the window is still open."""
    auction = auction.locked()
    if (book := _sealed(auction)) or not auction.is_closed:
        return book
    content = content_of(auction)
    document = documents.store_json(name=f"{auction.code}-bid-book.json", content=content)
    book = BidBook.objects.create(
        auction=auction, document=document, receipt_count=len(content["receipts"]), sealed_at=clock.now()
    )
    subject = message(gettext_noop("The bid book of %(auction)s is sealed"), auction=auction)
    text = gettext_noop("Keep this message. The book's SHA-256 is %(sha256)s.")
    notify(
        users=applicants(auction) | with_role(Role.REGULATOR),
        subject=subject,
        body=message(text, sha256=document.sha256),
        url=auction.get_absolute_url(),
    )
    log(None, "bid_book.sealed", subject, auction=auction, details={"sha256": document.sha256})
    return book


def content_of(auction: Auction) -> dict[str, Any]:
    """Each request's last receipt that came on time, unless that one withdrew it."""
    on_time = Receipt.objects.filter(request__auction=auction, is_late=False).order_by("request_id", "pk")
    last = {request: rest for request, *rest in on_time.values_list("request__code", "code", "act", "sha256")}
    return {
        "auction": auction.code,
        "closed_on": auction.closes_on,
        "receipts": [
            {"request": request, "receipt": code, "sha256": sha256}
            for request, (code, act, sha256) in last.items()
            if act != Receipt.Act.WITHDRAWAL
        ],
    }


def _sealed(auction: Auction) -> BidBook | None:
    return BidBook.objects.select_related("document").filter(auction=auction).first()
