"""Numerals of the procedure for transmission rights that no feature's own tests reach."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from auctions import filing, timeline, verification
from auctions.call_terms import Rules
from auctions.models import Right
from auctions.results import case_of
from market import agents, clock
from market.calendar import Calendar
from market.errors import RuleError
from tests.market.grids import LINES, make_network, network_files
from tests.settlement.scenario import Office

JANUARY = date(2027, 1, 1)


def published_text(client, route, *args):
    pages = PdfReader(BytesIO(client.get(reverse(f"auctions:{route}", args=args)).getvalue())).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def notes(purchase):
    return [str(check.text) for check in verification.checklist_of(purchase).checks if check.state == "note"]


def test_a_certificate_from_another_country_than_its_node_is_noted(market, auction):
    at_home, abroad = market.file(auction, 10), market.file(auction, 10, path=("1", "4"))
    market.list(auction)

    assert notes(at_home) == []
    assert notes(abroad) == [f"Certificate {abroad.buyer_certificate} is from ELS, but node 4 is in HON."]
    assert auction.requests.filter(status="accepted").count() == 2


def test_rights_already_awarded_count_against_their_certificate(market):
    market.go(date(2026, 11, 3))
    annual = market.call(JANUARY, "annual")
    shared = market.certificate("buy", max_mwh=Decimal(90))
    market.file(annual, 70, 1_200_000, buyer_certificate=shared)
    market.go(date(2026, 12, 1))
    monthly = market.call()
    market.award(annual)
    fits, exceeds = (market.file(monthly, mw, buyer_certificate=shared) for mw in (20, "0.001"))
    market.go_past(monthly.closes_on)

    assert notes(fits) == []
    [note] = notes(exceeds)
    assert "rights already awarded, 90.001 MW in all" in note

    Right.objects.update(annulled_at=clock.now(), annulment_reason="unpaid")
    assert notes(exceeds) == []


def test_a_line_that_enters_service_after_the_call_is_not_auctioned(market):
    doubled = network_files(lines=f"{LINES}3-4-2,3,4,0.01,0.1,100\n")
    make_network(market.analyst, files=doubled, in_force_from=date(2026, 12, 2))
    auction = market.call()
    market.file(auction, 150, 450_000, path=("3", "4"))
    market.award(auction)

    assert Right.objects.get().months.get().mw == 100


def test_the_call_publishes_each_item(market, client):
    market.call(rules=Rules(4.5), nodes=["1", "4"], indicative_prices={"4": {"2027-02": Decimal("97.25")}})

    text = published_text(client, "call_document", "M2702", 0)
    capacities, prices = text.split("Nodos habilitados")
    projected, indicative = prices.split("Precios indicativos")
    assert "Máximo porcentaje de pérdidas 4.5 %" in capacities
    assert "100.0" in capacities.split("Capacidad Operativa")[1]
    assert "(GUA) 80.00" in projected and "(HON) 82.50" in projected and "(ELS)" not in projected
    assert "(HON) 97.25" in indicative


def test_a_suspended_agent_files_no_dfpp(market, auction):
    offer = market.offer(auction, kind="DFPP")
    agents.set_authorised(actor=market.analyst, agent=market.trader.agent, authorised=False, reason="Deuda")

    with pytest.raises(RuleError, match="1CUNO is not authorised"):
        market.send(auction, offer)


def test_the_public_lists_give_a_rejections_numeral_but_not_its_reason(market, auction, client):
    kept, rejected = market.file(auction), market.file(auction, by=market.rival)
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="Falta el sello")
    verification.publish_lists(actor=market.approver, auction=auction)

    accepted, others = published_text(client, "lists_document", "M2702").split("Solicitudes rechazadas")
    assert kept.code in accepted and rejected.code not in accepted
    assert rejected.code in others and "3.2.8" in others and "sello" not in others


def test_only_purchases_are_filed_and_cleared_with_no_contingency(market, auction):
    with pytest.raises(RuleError, match="Choose DF or DFPP"):
        market.send(auction, filing.Offer("SALE", "1", "3", Decimal(10), Decimal(0)))
    market.file(auction)

    case = case_of(market.publish(auction))
    assert (len(case.bids), case.sales, case.contingencies) == (1, (), ())


def test_the_settlement_is_due_two_business_days_after_the_payment(market):
    debt, _ = Office(market).invoiced()

    due = {step.key: step.due for step in timeline.all_steps(debt.right.auction, Calendar.load())}
    assert (due["payment"], due["settlement"]) == (date(2027, 1, 19), date(2027, 1, 21))
