import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from auctions import bid_books, filing, receipt_tracing, tasks, verification
from auctions.models import BidBook, PurchaseRequest
from market import arrival, documents
from market.models import AuditEvent
from market.wording import translated


def after_midnight(market, auction, minute, second=0):
    market.go(auction.closes_on + timedelta(days=1), 0, minute, second)


def receipts_in(auction):
    return [line["receipt"] for line in documents.read_json(bid_books.book_of(auction).document)["receipts"]]


def trace(purchase):
    checks = receipt_tracing.trace(PurchaseRequest.objects.get(pk=purchase.pk))
    return [check.state for check in checks], translated(checks[-1].text)


def test_the_first_visitor_seals_the_receipts_that_stand_with_no_worker(market, auction, client):
    offer = market.offer(auction, 60, "123456.75")
    kept, replaced, withdrawn = market.file(auction), market.file(auction), market.file(auction)
    second = filing.replace_request(actor=market.trader, purchase=replaced, offer=offer, key="r")
    filing.withdraw_request(actor=market.trader, purchase=withdrawn, key="w")
    address = reverse("auctions:bid_book", args=[auction.code])
    after_midnight(market, auction, 1, 59)
    filing.replace_request(actor=market.trader, purchase=kept, offer=offer, key="late")
    late = market.send(auction, offer).request
    assert client.get(address).status_code == 404

    after_midnight(market, auction, 2)
    page, content = client.get(auction.get_absolute_url()).text, client.get(address).getvalue()
    sha256 = hashlib.sha256(content).hexdigest()
    assert sha256 in page and sha256 in translated(market.trader.notifications.first().body)
    assert json.loads(content) == {
        "auction": "M2702",
        "closed_on": "2027-01-05",
        "receipts": [
            {"request": "M2702-0001", "receipt": "R-M2702-0001", "sha256": kept.receipts.first().sha256},
            {"request": "M2702-0002", "receipt": "R-M2702-0004", "sha256": second.sha256},
        ],
    }
    assert trace(replaced)[0] == ["passed", "passed", "pending"]
    assert trace(withdrawn)[0] == trace(late)[0] == ["note"]


def test_the_scheduler_seals_once_and_only_after_the_close(market, auction):
    tasks.seal_bid_books()
    assert bid_books.seal(auction) is None and not BidBook.objects.exists()
    after_midnight(market, auction, 2)
    tasks.seal_bid_books()
    tasks.seal_bid_books()
    assert AuditEvent.objects.filter(action="bid_book.sealed").count() == BidBook.objects.count() == 1


def test_a_filing_stamped_before_midnight_and_stored_after_it_is_in_the_book(market, auction):
    offer = market.offer(auction)
    market.go(auction.closes_on, 23, 59, 59)
    with arrival.stamped():
        after_midnight(market, auction, 0, 30)
        assert bid_books.book_of(auction) is None
        receipt = market.send(auction, offer)
    after_midnight(market, auction, 2)
    assert not receipt.is_late and receipts_in(auction) == [receipt.code]


def test_a_server_whose_clock_is_behind_cannot_add_to_a_sealed_book(market, auction):
    offer = market.offer(auction)
    after_midnight(market, auction, 2)
    assert receipts_in(auction) == []
    market.go(auction.closes_on, 23, 59, 59)
    assert market.send(auction, offer).is_late


def test_filings_that_race_the_seal_are_each_in_the_book_or_late(committed_db, market, auction):
    offer = filing.Offer("DFPP", "1", "2", Decimal(1), Decimal(0))
    market.go(auction.closes_on, 23, 59, 59)
    with arrival.stamped():
        stamp = arrival.moment()
    after_midnight(market, auction, 2)

    def act(turn):
        arrival._moment.set(stamp)
        try:
            if turn in (4, 5):
                return bid_books.book_of(auction) and None
            return market.send(auction, replace(offer, reference=str(turn)), key=str(turn))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        sent = [receipt for receipt in pool.map(act, range(12)) if receipt]
    assert len(sent) == 10
    assert sorted(receipt.code for receipt in sent if not receipt.is_late) == receipts_in(auction)


def test_the_trace_tells_a_rejection_and_a_correction_from_a_change_behind_the_scenes(
    market, auction, client
):
    plain, corrected, rejected = market.file(auction, 10), market.file(auction, 20), market.file(auction, 30)
    altered, dropped = market.file(auction, 5), market.file(auction, 6)
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="Ilegible")
    assert trace(rejected)[0][-1] == "pending", "a decision is not told before the lists"
    market.list(auction)
    PurchaseRequest.objects.filter(pk=altered.pk).update(amount_usd=119_999)
    PurchaseRequest.objects.filter(pk=dropped.pk).update(status="withdrawn")
    market.publish(auction)
    assert trace(rejected) == (
        ["passed", "passed", "note"],
        "The request was rejected at verification, so it was not cleared.",
    )
    assert trace(altered)[0] == trace(dropped)[0] == ["passed", "passed", "failed"]

    challenge = market.challenge(auction, corrected)
    market.rule(challenge, True)
    market.correct(challenge, mw=Decimal(25))
    assert trace(corrected)[0] == ["passed"] * 3, "the published run is still the first"
    market.publish(auction)
    assert trace(corrected)[1] == "Run M2702/2 cleared it as publicly corrected after challenge I-M2702-01."
    client.force_login(market.trader)
    assert "Run M2702/2 cleared exactly what the receipt states" in client.get(plain.get_absolute_url()).text


def test_the_downloads_are_checked_offline(market, auction, client, tmp_path, django_assert_num_queries):
    receipt = market.send(auction, market.offer(auction))
    market.publish(auction)
    client.force_login(market.trader)
    downloads = {
        tmp_path / "receipt.json": reverse("auctions:receipt_content", args=[receipt.code]),
        tmp_path / "book.json": reverse("auctions:bid_book", args=[auction.code]),
        tmp_path / "bundle.zip": reverse("auctions:bundle", args=[auction.code, 1]),
    }
    for path, address in downloads.items():
        path.write_bytes(client.get(address).getvalue())
    own, book, bundle = downloads
    with django_assert_num_queries(0):
        call_command("verify_receipt", own, book, bundle, stdout=(output := StringIO()))
    assert BidBook.objects.get().document.sha256 in output.getvalue() and "exactly" in output.getvalue()

    own.write_text(own.read_text().replace("120000.00", "120000.01"))
    refusals = {(own, book): "not in this book", (book, own): "not a receipt", (bundle, book): "as JSON"}
    for files, cause in refusals.items():
        with pytest.raises(CommandError, match=cause):
            call_command("verify_receipt", *files, stdout=StringIO())
