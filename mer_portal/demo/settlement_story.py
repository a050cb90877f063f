"""What follows the demo's awards: invoices, payments, a default, late interest, certificates and DTERs."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial

from django.db.models import F

from auctions import guarantees
from auctions.models import Auction, Guarantee, Term
from market import clock
from market.calendar import Calendar, add_months
from market.errors import RuleError
from market.models import Notification
from market.money import to_cents
from mer_portal.demo.cast import TRADERS, Cast
from mer_portal.demo.papers import invented_scan
from mer_portal.demo.script import Script
from settlement import (
    custody,
    defaults,
    due_work,
    interest,
    parameters,
    payments,
    performance,
    settling,
    standing,
    yields,
)
from settlement.models import Debt, Rate, Voucher
from settlement.standing import Standing

INVENTED = "Tasa inventada para la demostración"
LAST_BUSINESS_DAY_OF_AN_AWARD = 9


@dataclass
class SettlementStory:
    """In the annual auction, one agent pays at once and the rest in instalments, one of them late.

    In the monthly auction for `default_month`, one agent pays only a part, defaults and is refunded. The
    demo's two traders always pay.
    """

    script: Script
    cast: Cast
    calendar: Calendar
    default_month: date
    seen: set[int] = field(default_factory=set)
    has_paid_late: bool = False

    def plan(self) -> None:
        self.enter_parameters()
        month = clock.today()
        while (month := add_months(month, 1)) <= self.script.now.date():
            on = partial(self.calendar.business_day, month)
            self.script.at(on(2), 6, self.open_month)
            self.script.at(on(4), 9, self.pay_instalments)
            self.script.at(on(7), 9, self.settle)
            for business_day in (7, LAST_BUSINESS_DAY_OF_AN_AWARD):
                self.script.at(on(business_day), 16, self.follow_awards)
        self.script.at(self.script.now.date(), self.script.now.hour, due_work.produce)

    def enter_parameters(self) -> None:
        analyst = self.cast.analyst
        for kind, percent in ((Rate.Kind.LATE_INTEREST, 12), (Rate.Kind.YIELD, 3)):
            parameters.enter_rate(
                actor=analyst,
                kind=kind,
                in_force_from=clock.today(),
                percent=Decimal(percent),
                days_in_year=365,
                source=INVENTED,
            )
        parameters.enter_instructions(
            actor=analyst,
            bank="Banco ficticio",
            account="000-000000-0 (inventada)",
            beneficiary="Ente Operador Regional",
        )

    def open_month(self) -> None:
        if self.seen:
            due_work.produce()

    def follow_awards(self) -> None:
        for auction in Auction.objects.exclude(awarded_at=None).exclude(pk__in=self.seen):
            self.seen.add(auction.pk)
            after = partial(self.calendar.add, clock.today())
            for business_days, step in ((1, "conciliation"), (2, "invoices"), (10, "certificates")):
                self.script.at(after(business_days), 7, partial(self.produce, auction, step))
            self.script.at(after(1), 8, custody.keep_books)
            self.script.at(after(2), 15, partial(self.pay_invoices, auction))
            self.script.at(after(2), 16, custody.keep_books)
            self.script.at(after(8), 9, self.confirm_defaults)
            self.script.at(after(9), 9, self.settle)

    def pay_invoices(self, auction: Auction) -> None:
        Notification.objects.filter(emailed_at=None).update(emailed_at=F("created_at"))
        owing = [
            found for found in standing.of_all(Debt.objects.filter(right__auction=auction)) if found.total_usd
        ]
        others = [found for found in owing if found.debt.right.agent.code not in TRADERS]
        chosen = max(others, key=lambda found: found.total_usd, default=None)
        if auction.term == Term.MONTHLY:
            defaulter = chosen if auction.first_month == self.default_month else None
            self.pay([(found, found.total_usd) for found in owing if found is not defaulter])
            self.pay([(defaulter, to_cents(defaulter.total_usd / 4))] if defaulter else [])
            return
        self.pay([(found, found.parts[0].amount_usd) for found in owing if found is not chosen])
        self.pay([(chosen, chosen.total_usd)] if chosen else [])
        for agent in sorted({found.debt.right.agent for found in owing}, key=str):
            if lacking := performance.lacking(agent, auction):
                self.secure(agent.code, auction, lacking)

    def secure(self, agent: str, auction: Auction, value_usd: Decimal) -> None:
        reference = f"DEMO-{auction}-{agent}"
        instrument = guarantees.Instrument(
            kind=Guarantee.Kind.BANK_GUARANTEE,
            issuer="Banco ficticio",
            reference=reference,
            value_usd=value_usd,
            expires_on=auction.last_day,
            proof=invented_scan("cumplimiento.pdf", f"Garantía de debido cumplimiento {reference}"),
        )
        guarantee = performance.lodge(actor=self.cast.traders[agent], auction=auction, instrument=instrument)
        performance.review(actor=self.cast.analyst, guarantee=guarantee, is_valid=True)

    def pay_instalments(self) -> None:
        today, on_time = clock.today(), []
        for found in standing.of_all(standing.open_debts().exclude(settlement=None)):
            if not (part := found.next_part) or part.instalment.month > today:
                continue
            is_late = (
                part.instalment.month == self.default_month and found.debt.right.agent.code not in TRADERS
            )
            if is_late and not self.has_paid_late:
                self.has_paid_late = True
                self.script.at(self.calendar.add(today, 8), 10, partial(self.pay_late, found.debt))
            else:
                on_time.append((found, part.unpaid_usd))
        self.pay(on_time)

    def pay_late(self, debt: Debt) -> None:
        found = standing.of(debt)
        self.pay([(found, found.overdue_usd + (interest.running(found) or 0))])

    def confirm_defaults(self) -> None:
        for found in defaults.candidates():
            defaults.confirm(actor=self.cast.approver, debt=found.debt)
            for part_payment in found.debt.payments.filter(demand=None):
                payments.refund(actor=self.cast.analyst, payment=part_payment)
            for demand in found.debt.right.vouchers.filter(kind=Voucher.Kind.DEMAND):
                pay = partial(self.transfer, demand.amount_usd, demand.code, "Banco ficticio")
                self.script.at(self.calendar.add(clock.today(), 3), 11, pay)

    def settle(self) -> None:
        yields.post_earned()
        if not (plan := settling.plan()).is_empty:
            settling.settle(actor=self.cast.analyst, bank_usd=plan.ledger_usd)

    def produce(self, auction: Auction, step: str) -> None:
        with suppress(RuleError):  # The scheduled work may have got there first that morning.
            due_work.produce_now(actor=self.cast.analyst, auction=auction, step=step)

    def pay(self, amounts: list[tuple[Standing, Decimal]]) -> None:
        """Each agent makes one transfer, which names all its invoices."""
        for agent in sorted({found.debt.right.agent for found, amount in amounts if amount}, key=str):
            own = {str(found.debt): amount for found, amount in amounts if found.debt.right.agent == agent}
            self.transfer(sum(own.values(), Decimal(0)), " ".join(own), agent.name)

    def transfer(self, amount_usd: Decimal, reference: str, payer: str) -> None:
        today = clock.today()
        transfer = payments.Transfer(
            f"{today:%y%m%d}-{reference.split()[0]}", today, amount_usd, f"Pago {reference}", payer
        )
        payments.record(actor=self.cast.analyst, transfer=transfer)
