"""A filing that waits for the auction's lock across midnight."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from auctions import filing, receipts
from auctions.models import Auction, ReceiptPaper
from market import clock, documents
from market.models import Agent


@pytest.fixture
def while_waiting(monkeypatch):
    """Do something between a filing's arrival and its turn at the lock."""

    def arrange(act, locked=Auction.locked):
        def wait(auction):
            monkeypatch.setattr(Auction, "locked", locked)
            act()
            return locked(auction)

        monkeypatch.setattr(Auction, "locked", wait)

    return arrange


@pytest.fixture
def offer(market, auction):
    market.file(auction, by=market.rival)
    ready = market.offer(auction)
    market.go(auction.closes_on, 23, 59, 55)
    return ready


def test_waiting_for_a_rival_makes_nobody_late(market, auction, offer, while_waiting):
    arrived = clock.now()
    while_waiting(lambda: market.go_past(auction.closes_on))
    receipt = market.send(auction, offer)
    assert (receipt.is_late, receipt.received_at, receipt.request.status) == (False, arrived, "filed")


def test_nothing_enters_once_verification_has_begun(market, auction, offer, while_waiting):
    while_waiting(lambda: market.verify(auction))
    receipt = market.send(auction, offer)
    assert (receipt.is_late, receipt.received_at, receipt.request.status) == (True, clock.now(), "late")


def test_a_replacement_that_was_overtaken_does_not_bear_the_older_stamp(
    market, auction, offer, while_waiting
):
    purchase = market.send(auction, offer).request

    def a_later_one_gets_in_first():
        market.go(auction.closes_on, 23, 59, 58)
        auction.requests.update(filed_at=clock.now())

    while_waiting(a_later_one_gets_in_first)
    receipt = filing.replace_request(actor=market.trader, purchase=purchase, offer=offer, key="slow")
    assert receipt.received_at == clock.now()


def test_the_pdf_is_drawn_once_in_the_words_of_the_day_it_was_issued(market, auction, offer):
    receipt = market.send(auction, offer)
    assert not ReceiptPaper.objects.exists()
    Agent.objects.update(name="Otro nombre")
    receipt.refresh_from_db()
    document = receipts.document_of(receipt)
    assert "Agent 1CUNO" in PdfReader(BytesIO(documents.read(document))).pages[0].extract_text()
    assert receipts.document_of(receipt) == document
