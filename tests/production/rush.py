"""The closing rush: agents file across midnight while a web worker is killed. Then the books are checked."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from http.client import HTTPException

from django.urls import reverse

from auctions.models import PurchaseRequest, Receipt
from market import audit, clock
from market.models import AuditEvent, Role
from tests.auctions.scenario import Market
from tests.people import make_agent, make_user
from tests.production.visitor import Visitor

AMOUNT_USD, NEEDED_USD = 5_000, 1_000  # 3.2.7 g: 20 % of a monthly offer.
SHORT_GUARANTEE_COVERS = 3
KILL_AFTER, MIDNIGHT_AFTER = 0.3, 0.7  # Shares of the answers.
ATTEMPTS = 5


@dataclass
class Sending:
    agent: int
    key: str
    due: float = 0
    sent_at: datetime | None = None
    answered_at: datetime | None = None
    seconds: float = 0
    attempts: int = 0
    request: str | None = None  # None if it was refused.


class Rush:
    """Each agent sends two requests at a time, every fourth has too small a guarantee, and one request in
    twenty is sent twice at once."""

    def __init__(self, stack, *, agents, requests):
        self.stack, market = stack, Market(stack.clock)
        self.auction = market.call()
        self.midnight = clock.at(self.auction.closes_on + timedelta(days=1))
        market.go(self.auction.closes_on, 23, 30)
        users = [make_user(Role.TRADER, agent=make_agent(f"1CR{number:04}")) for number in range(agents)]
        self.guarantees = [
            market.guarantee(self.auction, NEEDED_USD * (requests if n % 4 else SHORT_GUARANTEE_COVERS), user)
            for n, user in enumerate(users)
        ]
        self.visitors = [Visitor(stack, user) for user in users]
        self.page = reverse("auctions:new_request", args=[self.auction.code])
        self.sendings = [
            Sending(agent=number // 2 % agents, key=f"rush-{number}")
            for number in range(requests)
            for _ in range(1 if number % 20 else 2)
        ]

    def run(self, *, rate=None):
        """Send `rate` requests a second whatever the answers, or all at once. Returns the seconds taken."""
        start = time.perf_counter()
        for sending in self.sendings:
            sending.due = start + (int(sending.key.split("-")[1]) // 2 * 2 / rate if rate else 0)
        with ThreadPoolExecutor(len(self.visitors)) as pool:
            answers = as_completed([pool.submit(self._send, sending) for sending in self.sendings])
            for count, answer in enumerate(answers):
                answer.result()
                if count == int(KILL_AFTER * len(self.sendings)):
                    self.stack.kill_a_web_worker()
                if count == int(MIDNIGHT_AFTER * len(self.sendings)):
                    self.stack.clock.move_to(self.midnight.timestamp() - 0.02)
        return time.perf_counter() - start

    def _send(self, sending):
        form = {
            "key": sending.key,
            "kind": "DFPP",
            "injection_node": "1",
            "withdrawal_node": "3",
            "mw": 1,
            "amount_usd": AMOUNT_USD,
            "guarantee": self.guarantees[sending.agent].code,
        }
        time.sleep(max(0, sending.due - time.perf_counter()))
        sending.sent_at = self.stack.clock.now()
        while True:
            sending.attempts += 1
            try:
                answer = self.visitors[sending.agent].open(self.page, form)
                break
            except (ConnectionError, HTTPException):  # As a person would: the same form again.
                assert sending.attempts < ATTEMPTS
        sending.seconds, sending.answered_at = time.perf_counter() - sending.due, self.stack.clock.now()
        if answer.status == 302:
            sending.request = answer.headers["Location"].strip("/").split("/")[-1]
        else:
            assert answer.status == 200 and "has only US$ 0.00 free" in answer.text, answer.text[-2000:]

    def check(self):
        """Asserts what must hold, and returns how many requests were on time, late and refused."""
        receipts = list(Receipt.objects.select_related("request"))
        stored = {receipt.idempotency_key: receipt for receipt in receipts}
        given = {(sending.key, sending.request) for sending in self.sendings if sending.request}
        assert given == {(key, receipt.request.code) for key, receipt in stored.items()}, (
            "lost or unannounced"
        )
        assert len(stored) == len(receipts) == PurchaseRequest.objects.count(), "stored twice"
        numbers = range(1, len(receipts) + 1)
        assert {receipt.code for receipt in receipts} == {f"R-{self.auction}-{n:04}" for n in numbers}
        assert {receipt.request.code for receipt in receipts} == {f"{self.auction}-{n:04}" for n in numbers}

        first_sent = {}
        for sending in sorted(self.sendings, key=lambda sending: sending.sent_at):
            first_sent.setdefault(sending.key, sending.sent_at)
            if sending.request:
                receipt = stored[sending.key]
                assert first_sent[sending.key] <= receipt.received_at <= sending.answered_at, "a false stamp"
                assert receipt.is_late == (receipt.received_at >= self.midnight)
                assert receipt.request.status == ("late" if receipt.is_late else "filed")

        held = Counter(receipt.request.guarantee_id for receipt in receipts if not receipt.is_late)
        refused = {sending.key: sending.agent for sending in self.sendings if sending.key not in stored}
        for agent, guarantee in enumerate(self.guarantees):
            free = guarantee.value_usd - Decimal(NEEDED_USD) * held[guarantee.pk]
            assert free >= 0, "over-committed"
            assert free == 0 or agent not in refused.values(), "refused with room to spare"

        assert AuditEvent.objects.filter(action="request.filing").count() == len(receipts)
        assert audit.first_broken_link() is None
        assert "database is locked" not in self.stack.output("")
        assert "SIGKILL" in self.stack.output("web")
        counts = {"on time": held.total(), "late": len(receipts) - held.total(), "refused": len(refused)}
        assert all(counts.values()), f"the rush did not try everything: {counts}"
        return counts
