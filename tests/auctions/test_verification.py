from datetime import date
from decimal import Decimal

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied

from auctions import firm_energy, guarantees, verification
from auctions.models import PurchaseRequest
from market import agents, notifications
from market.errors import RuleError


def unmet(purchase):
    purchase.refresh_from_db()
    return [(check.numeral, check.state) for check in verification.checklist_of(purchase).unmet]


def test_the_checklist_leaves_only_what_needs_a_person(market, auction):
    certificate = market.certificate("buy", confirmed=False)
    purchase = market.file(auction, buyer_certificate=certificate)
    market.go_past(auction.closes_on)
    assert unmet(purchase) == [("3.2.7 d", "pending"), ("3.2.9", "pending")]
    with pytest.raises(RuleError, match="not been checked yet"):
        verification.accept(actor=market.analyst, purchase=purchase)

    guarantees.review(actor=market.analyst, guarantees=[purchase.guarantee], is_valid=True)
    firm_energy.review(actor=market.authorities["ELS"], certificate=certificate, is_valid=True)
    verification.accept(actor=market.analyst, purchase=purchase)
    assert PurchaseRequest.objects.get().status == "accepted"


def test_it_sees_what_changed_after_filing(market, auction):
    purchase = market.file(auction, guarantee=market.guarantee(auction, 24_000))
    agents.set_authorised(actor=market.analyst, agent=market.buyer, authorised=False, reason="Suspendido")
    agents.record_default(actor=market.analyst, agent=purchase.agent, on=date(2026, 11, 20), reason="Impago")
    PurchaseRequest.objects.update(mw=61)
    market.verify(auction)
    assert unmet(purchase) == [("3.2.5", "failed"), ("3.3.12", "failed"), ("3.2.7 c", "failed")]
    assert purchase.status == "filed"


def test_a_certificate_shared_past_its_energy_is_noted(market, auction):
    shared = market.certificate("buy", max_mwh=Decimal(100))
    _first, second = (market.file(auction, 60, buyer_certificate=shared) for _ in range(2))
    market.verify(auction)
    [note] = verification.checklist_of(second).remarks
    assert note.state == "note" and "120.000 MW in all" in str(note.text)


def test_only_its_own_authority_answers_for_a_certificate_and_staff_cannot_overrule_it(market):
    certificate = market.certificate("buy", confirmed=False)
    with pytest.raises(PermissionDenied):
        firm_energy.review(actor=market.authorities["GUA"], certificate=certificate, is_valid=True)
    with pytest.raises(RuleError, match="how and when"):
        firm_energy.review(actor=market.analyst, certificate=certificate, is_valid=True)
    firm_energy.review(
        actor=market.authorities["ELS"], certificate=certificate, is_valid=False, note="No es nuestro"
    )
    with pytest.raises(RuleError, match="only it can change"):
        firm_energy.review(actor=market.analyst, certificate=certificate, is_valid=True, note="Por teléfono")


def test_the_lists_wait_for_every_decision_to_hold(market, auction):
    purchase = market.file(auction)
    market.go_past(auction.closes_on)
    with pytest.raises(RuleError, match="still to accept or reject: 1"):
        verification.publish_lists(actor=market.approver, auction=auction)
    market.verify(auction)
    with pytest.raises(PermissionDenied):
        verification.publish_lists(actor=market.analyst, auction=auction)
    firm_energy.review(
        actor=market.authorities["ELS"],
        certificate=purchase.buyer_certificate,
        is_valid=False,
        note="Revocado",
    )
    with pytest.raises(RuleError, match="no longer passes"):
        verification.publish_lists(actor=market.approver, auction=auction)


def test_a_rejection_is_notified_with_the_lists_and_frees_its_guarantee(market, auction):
    purchase, kept = market.file(auction), market.file(auction, by=market.rival)
    market.verify(auction)
    with pytest.raises(RuleError, match="numeral and its reason"):
        verification.reject(actor=market.analyst, purchase=purchase, numeral="3.2.8", reason=" ")
    verification.reject(actor=market.analyst, purchase=purchase, numeral="3.2.8", reason="Falta el sello")
    assert PurchaseRequest.objects.get(pk=purchase.pk).published_status == "filed"

    verification.publish_lists(actor=market.approver, auction=auction)
    notifications.send_pending_mail()
    [sent] = [message for message in mail.outbox if "Falta el sello" in message.body]
    assert sent.to == [market.trader.email] and "3.2.8" in sent.body and purchase.code in sent.subject
    assert market.trader.notifications.filter(
        subject__values__request=purchase.code, body__values__numeral="3.2.8"
    ).exists()
    assert list(auction.guarantees.filter(released_at=None)) == [kept.guarantee]
    with pytest.raises(RuleError, match="already published"):
        verification.accept(actor=market.analyst, purchase=purchase)
