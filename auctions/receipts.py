"""Receipts (3.2.5): numbered, stamped with the official time, and hashed."""

import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop

from auctions.models import FirmEnergyCertificate, PurchaseRequest, Receipt, ReceiptPaper
from auctions.notices import log
from auctions.papers.receipt import issue_receipt, receipt_wording
from market.hashing import content_hash
from market.models import Document, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from tables.messages import Message

SUMMARIES: dict[str, str] = {
    Receipt.Act.FILING: gettext_noop("Request %(request)s was filed"),
    Receipt.Act.REPLACEMENT: gettext_noop("Request %(request)s was replaced"),
    Receipt.Act.WITHDRAWAL: gettext_noop("Request %(request)s was withdrawn"),
}


def issue(
    *, actor: User, purchase: PurchaseRequest, act: str, at: datetime, is_late: bool, key: str
) -> Receipt:
    auction = purchase.auction
    code = f"R-{auction.code}-{next_number(f'receipt:{auction.code}'):04}"
    content = {
        "receipt": code,
        "act": str(act),
        "request": purchase.code,
        "received_at": at.isoformat(),
        "offer": offer_content(purchase),
        "salt": secrets.token_hex(16),
    }
    receipt = Receipt(
        code=code,
        request=purchase,
        act=act,
        is_late=is_late,
        received_at=at,
        sent_by=actor,
        idempotency_key=key,
        content=content,
        sha256=content_hash(content),
    )
    receipt.wording = receipt_wording(receipt)
    receipt.save()
    details = {"receipt": code, "sha256": receipt.sha256, "is_late": is_late}
    log(actor, f"request.{act}", _summary(receipt), auction=auction, subject=purchase, details=details)
    return receipt


def document_of(receipt: Receipt) -> Document:
    """The PDF, drawn when first asked for and then kept. Drawing it while filing would hold up the others."""
    papers = ReceiptPaper.objects.filter(receipt=receipt)
    if not papers.exists():
        with transaction.atomic():
            Receipt.objects.select_for_update(no_key=True).get(pk=receipt.pk)
            if not papers.exists():
                ReceiptPaper.objects.create(receipt=receipt, document=issue_receipt(receipt))
    return papers.get().document


def announce(issued: Sequence[Receipt]) -> None:
    """Tell the agent's users, in one message, of the receipts for one sending."""
    if not issued:
        return
    purchase = issued[0].request
    subject, url = _summary(issued[0]), purchase.get_absolute_url()
    if len(issued) > 1:
        late = gettext_noop("%(count)s requests for %(auction)s came after the close and are invalid")
        text = late if issued[0].is_late else gettext_noop("%(count)s requests for %(auction)s were filed")
        subject = message(text, count=len(issued), auction=purchase.auction)
        url = reverse("auctions:requests", args=[purchase.auction.code])
    hashes = "\n".join(f"{receipt.code} {receipt.sha256}" for receipt in issued)
    body = message(gettext_noop("Receipt and SHA-256:\n%(hashes)s"), hashes=hashes)
    notify(users=purchase.agent.users.all(), subject=subject, body=body, url=url)


def _summary(receipt: Receipt) -> Message:
    late = gettext_noop("What was sent for request %(request)s came after the close and is invalid")
    return message(late if receipt.is_late else SUMMARIES[receipt.act], request=receipt.request)


def is_for(receipt: Receipt, purchase: PurchaseRequest, act: str) -> bool:
    same_request = purchase.pk in (None, receipt.request_id)
    return same_request and receipt.act == act and receipt.content["offer"] == offer_content(purchase)


def offer_content(purchase: PurchaseRequest) -> dict[str, Any]:
    guarantee = purchase.guarantee
    return {
        "auction": purchase.auction.code,
        "agent": purchase.agent.code,
        "reference": purchase.reference,
        **bid_content(purchase),
        "guarantee": guarantee and {"code": guarantee.code, "proof_sha256": guarantee.proof.sha256},
        "seller_certificate": _certificate_content(purchase.seller_certificate),
        "buyer_certificate": _certificate_content(purchase.buyer_certificate),
    }


def bid_content(purchase: PurchaseRequest) -> dict[str, str]:
    """The part of a request that goes into the clearing."""
    return {
        "kind": str(purchase.kind),
        "injection_node": purchase.injection_node,
        "withdrawal_node": purchase.withdrawal_node,
        "mw": f"{purchase.mw:z.3f}",
        "amount_usd": f"{purchase.amount_usd:z.2f}",
    }


def _certificate_content(certificate: FirmEnergyCertificate | None) -> dict[str, str] | None:
    if certificate is None:
        return None
    return {
        "code": certificate.code,
        "holder": certificate.holder.code,
        "scan_sha256": certificate.scan.sha256,
    }
