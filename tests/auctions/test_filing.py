import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
import time_machine
from django.core import mail
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.urls import reverse
from pypdf import PdfReader

from auctions import filing, guarantees, receipts, requirements
from auctions.models import PurchaseRequest, Receipt
from market import agents, documents, notifications
from market.errors import RuleError
from market.models import AuditEvent, Role
from tests.auctions.scenario import Market
from tests.people import make_user


def refusal(market, auction, offer):
    before = PurchaseRequest.objects.count()
    with pytest.raises(RuleError) as caught:
        market.send(auction, offer)
    assert PurchaseRequest.objects.count() == before
    return {field: " ".join(texts) for field, texts in caught.value.message_dict.items()}


def test_a_receipt_states_the_official_time_and_the_hash_of_its_content(market, auction, client):
    market.go(date(2026, 12, 15), 21, 30, 5)
    receipt = market.send(auction, market.offer(auction, 60, "120000.50", reference="<b>uno</b> & dos"))
    text = PdfReader(BytesIO(documents.read(receipts.document_of(receipt)))).pages[0].extract_text()
    for expected in (
        "R-M2702-0001",
        "15 de diciembre de 2026, 21:30:05",
        "US$ 120,000.50",
        "<b>uno</b> & dos",
        receipt.sha256,
    ):
        assert expected in text

    client.force_login(market.trader)
    content = client.get(reverse("auctions:receipt_content", args=[receipt.code])).getvalue()
    assert hashlib.sha256(content).hexdigest() == receipt.sha256


def test_neither_the_audit_trail_nor_any_e_mail_holds_a_sealed_figure(market, auction):
    market.file(auction, 60, "123456.75", guarantee=market.guarantee(auction, "77001.23"))
    notifications.send_pending_mail()
    texts = [str(event) for event in AuditEvent.objects.values()] + [m.subject + m.body for m in mail.outbox]
    everything = " ".join(texts).replace(",", "")
    assert "R-M2702-0001" in everything
    assert not [figure for figure in ("123456", "24691", "77001") if figure in everything]


class TestMinimumPrice:
    def test_monthly(self, market, auction):
        # 10 MW × (81 − 80) US$/MWh × 672 hours
        assert "US$ 6,720.00" in refusal(market, auction, market.offer(auction, 10, "6719.99"))["amount_usd"]
        assert market.file(auction, 10, 6720).status == "filed"

    def test_annual_over_a_leap_february(self, market):
        annual = market.call(date(2027, 7, 1), "annual")
        # 10 MW × 2.50 US$/MWh × 8,784 hours
        assert (
            requirements.least_amount(annual, injection_node="1", withdrawal_node="4", mw=Decimal(10))
            == 219_600
        )

    def test_against_the_price_it_is_zero_and_needs_no_guarantee(self, market, auction):
        assert market.file(auction, 10, 0, kind="DFPP", path=("4", "1"), guarantee=None).status == "filed"


class TestGuarantee:
    @pytest.mark.parametrize(
        ("term", "month", "has_defaulted", "needed"),
        [
            ("monthly", 2, False, 200_000),
            ("annual", 7, False, 100_000),
            ("monthly", 2, True, 1_000_000),
            ("annual", 7, True, 1_000_000),
        ],
    )
    def test_share(self, market, term, month, has_defaulted, needed):
        auction = market.call(date(2027, month, 1), term)
        if has_defaulted:
            agents.record_default(
                actor=market.analyst, agent=market.trader.agent, on=date(2026, 10, 1), reason="Impago"
            )
        short = market.guarantee(auction, needed - Decimal("0.01"))
        assert (
            f"needs US$ {needed:,}.00"
            in refusal(market, auction, market.offer(auction, 10, 1_000_000, guarantee=short))["guarantee"]
        )
        assert (
            market.file(auction, 10, 1_000_000, guarantee=market.guarantee(auction, needed)).status == "filed"
        )

    def test_one_backs_no_more_than_its_value_and_a_withdrawal_frees_it(self, market, auction):
        shared = market.guarantee(auction, 40_000)
        first = market.file(auction, 10, 120_000, guarantee=shared)
        second = market.offer(auction, 10, "80000.01", guarantee=shared)
        assert "only US$ 16,000.00 free" in refusal(market, auction, second)["guarantee"]
        filing.withdraw_request(actor=market.trader, purchase=first, key="out")
        market.send(auction, second)
        assert guarantees.committed(shared) == Decimal("16000.01")

    def test_a_replacement_does_not_count_against_itself(self, market, auction):
        offer = market.offer(auction, 10, 100_000, guarantee=market.guarantee(auction, 24_000))
        purchase = market.send(auction, offer).request
        filing.replace_request(
            actor=market.trader,
            purchase=purchase,
            offer=replace(offer, amount_usd=Decimal(120_000)),
            key="more",
        )
        assert [receipt.content["offer"]["amount_usd"] for receipt in purchase.receipts.all()] == [
            "100000.00",
            "120000.00",
        ]

    def test_it_must_be_the_agent_s_own_for_this_auction_and_still_lodged(self, market, auction):
        foreign = market.guarantee(auction, 99_000, by=market.rival)
        assert refusal(market, auction, market.offer(auction, guarantee=foreign)) == {
            "guarantee": "This belongs to another agent."
        }
        elsewhere, gone = (
            market.guarantee(market.call(date(2027, 3, 1)), 99_000),
            market.guarantee(auction, 99_000),
        )
        guarantees.withdraw(actor=market.trader, guarantee=gone)
        for guarantee in (elsewhere, gone):
            assert (
                "withdrawn, or is for another"
                in refusal(market, auction, market.offer(auction, guarantee=guarantee))["guarantee"]
            )

    def test_one_instrument_cannot_be_lodged_twice(self, market, auction):
        market.guarantee(auction, 1000, reference="LC-1")
        with pytest.raises(RuleError, match="already lodged"):
            market.guarantee(market.call(date(2027, 3, 1)), 1000, reference="lc-1")

    def test_it_must_last_until_the_settlement(self, market, auction):
        # Business day 16 of January 2027 is the 25th.
        with pytest.raises(RuleError, match="25/01/2027"):
            market.guarantee(auction, 1000, kind="letter_of_credit", expires_on=date(2027, 1, 24))
        assert market.guarantee(auction, 1000, kind="letter_of_credit", expires_on=date(2027, 1, 25))

    def test_one_in_use_can_be_replaced_by_enough_but_not_withdrawn(self, market, auction):
        purchase = market.file(auction, 10, 100_000)
        with pytest.raises(RuleError, match="backs requests"):
            guarantees.withdraw(actor=market.trader, guarantee=purchase.guarantee)
        with pytest.raises(RuleError, match=r"20,000\.00"):
            market.guarantee(auction, 19_999, replaces=purchase.guarantee)
        new = market.guarantee(auction, 20_000, replaces=purchase.guarantee)
        assert list(guarantees.usable(auction=auction, agent=purchase.agent)) == [new]
        assert guarantees.committed(new) == 20_000


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"path": ("2", "3")}, "other nodes"),
        ({"valid_from": date(2027, 2, 2)}, "whole period"),
        ({"valid_to": date(2027, 2, 27)}, "whole period"),
        ({"max_mwh": Decimal("59.999")}, "allows only 59.999"),
    ],
)
def test_a_certificate_must_cover_the_request(market, auction, fields, cause):
    offer = market.offer(auction, 60, buyer_certificate=market.certificate("buy", **fields))
    assert cause in refusal(market, auction, offer)["buyer_certificate"]


def test_a_certificate_that_just_covers_it_will_do_before_it_is_confirmed(market, auction):
    exact = market.certificate(
        "buy", confirmed=False, valid_from=date(2027, 2, 1), valid_to=date(2027, 2, 28), max_mwh=Decimal(60)
    )
    assert market.file(auction, 60, buyer_certificate=exact).status == "filed"


def test_every_cause_is_reported_at_once(market, auction):
    agents.set_authorised(
        actor=market.analyst, agent=market.trader.agent, authorised=False, reason="Suspendido"
    )
    offer = filing.Offer("DF", "9", "9", Decimal(1), Decimal(5), seller_certificate=market.certificate("buy"))
    assert set(refusal(market, auction, offer)) == {
        "",
        "injection_node",
        "withdrawal_node",
        "guarantee",
        "seller_certificate",
        "buyer_certificate",
    }


def test_an_annual_auction_takes_no_dfpp(market):
    annual = market.call(date(2027, 7, 1), "annual")
    assert "DF only" in refusal(market, annual, market.offer(annual, 1, 9000, kind="DFPP"))["kind"]


def test_only_the_agent_s_trader_files_or_changes(market, auction):
    offer = market.offer(auction)
    for outsider in (market.analyst, make_user(Role.VIEWER, agent=market.trader.agent)):
        with pytest.raises(PermissionDenied):
            market.send(auction, offer, by=outsider)
    with pytest.raises(PermissionDenied):
        filing.withdraw_request(
            actor=market.rival, purchase=market.send(auction, offer).request, key="theirs"
        )


def test_a_key_sent_again_files_once_even_after_the_close(market, auction):
    offer = market.offer(auction)
    first = market.send(auction, offer, key="click")
    market.go_past(auction.closes_on)
    assert market.send(auction, offer, key="click") == first
    with pytest.raises(filing.KeyReusedError):
        market.send(auction, replace(offer, mw=Decimal(1)), key="click")
    assert Receipt.objects.count() == 1


@pytest.mark.parametrize(("keys", "refused"), [(["same"] * 4, 0), (["a", "b", "c", "d"], 3)])
def test_simultaneous_filings_neither_double_nor_overdraw_a_guarantee(committed_db, keys, refused):
    with time_machine.travel(0, tick=False) as traveller:
        market = Market(traveller)
        auction = market.call()
        offer = market.offer(auction, 10, 100_000, guarantee=market.guarantee(auction, 39_999))

        def send(key):
            try:
                return market.send(auction, offer, key=key).code
            except RuleError:
                return None
            finally:
                connection.close()

        with ThreadPoolExecutor(4) as pool:
            codes = list(pool.map(send, keys))
    assert (codes.count(None), set(codes) - {None}, PurchaseRequest.objects.count()) == (
        refused,
        {"R-M2702-0001"},
        1,
    )


def test_an_old_form_sent_again_after_a_withdrawal_is_not_reported_as_received(market, auction, client):
    form = {
        "kind": "DFPP",
        "injection_node": "1",
        "withdrawal_node": "2",
        "mw": 1,
        "amount_usd": 0,
        "key": "k",
    }
    address = reverse("auctions:new_request", args=[auction.code])
    client.force_login(market.trader)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    assert "Received on time" in client.post(address, form, follow=True).text
    filing.withdraw_request(actor=market.trader, purchase=auction.requests.get(), key="out")
    page = client.post(address, form, follow=True).text
    assert "Nothing was filed" in page and "Received on time" not in page
