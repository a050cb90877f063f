"""Awarded auctions with round figures, and each act on money as one call.

Guatemala may export 100 MW. In M2702 the trader bids 2,000 US$/MW for 60 MW and its rival 1,500 for 60, so
the price is 1,500: they owe 90,000 and 60,000. In A2707 they bid twelve times that, and owe it each month.
"""

from datetime import date
from decimal import Decimal

from auctions import guarantees
from market import clock, notifications
from market.calendar import Calendar
from market.models import Agent
from market.money import share_out
from settlement import defaults, due_work, ivdt, ledger, parameters, payments, performance, settling, standing
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry
from tests.auctions.scenario import scan
from tests.people import make_agent

JULY = date(2027, 7, 1)


class Office:
    def __init__(self, market):
        self.market, self.analyst, self.go = market, market.analyst, market.go
        self.transmitters = [make_agent(code, kind=Agent.Kind.TRANSMITTER) for code in ("1TUNO", "2TDOS")]

    def awarded(self, term="monthly", **instrument):
        """M2702 is awarded on 8 January 2027, and A2707 on 7 June."""
        market, months = self.market, 12 if term == "annual" else 1
        auction = market.call(JULY, "annual") if term == "annual" else market.call()
        market.file(auction, 60, 120_000 * months)
        backing = market.guarantee(auction, 20_000 * months, market.rival, **instrument)
        market.file(auction, 60, 90_000 * months, by=market.rival, guarantee=backing)
        market.award(auction)
        return auction

    def invoiced(self, term="monthly", **instrument):
        """The trader's debt and the rival's, due on 19 January (M2702) or 16 June (A2707)."""
        auction = self.awarded(term, **instrument)
        self.next_day()
        self.next_day()
        return list(Debt.objects.filter(right__auction=auction).order_by("right__code"))

    def next_day(self):
        self.work(Calendar.load().add(clock.today(), 1))

    def work(self, day=None):
        if day:
            self.go(day)
        due_work.produce()
        notifications.send_pending_mail()

    def pay(self, reference, amount, on=None):
        transfer = payments.Transfer(
            f"T{next(self.market.serial)}", on or clock.today(), Decimal(amount), str(reference)
        )
        return payments.record(actor=self.analyst, transfer=transfer)

    def secure(self, debt, value, is_valid=True, kind="cash", expires_on=None):
        instrument = guarantees.Instrument(
            kind, "Banco", f"C{next(self.market.serial)}", Decimal(value), scan(), expires_on
        )
        trader = debt.right.agent.users.get(role="trader")
        guarantee = performance.lodge(actor=trader, auction=debt.right.auction, instrument=instrument)
        if is_valid is not None:
            performance.review(actor=self.analyst, guarantee=guarantee, is_valid=is_valid, note="Visto")
        guarantee.refresh_from_db()
        return guarantee

    def rate(self, kind, percent, since=date(2026, 1, 1)):
        parameters.enter_rate(
            actor=self.analyst,
            kind=kind,
            in_force_from=since,
            percent=Decimal(percent),
            days_in_year=360,
            source="Prueba",
        )

    def default(self, debt):
        defaults.confirm(actor=self.analyst, debt=debt)

    def settle(self):
        return settling.settle(actor=self.analyst, bank_usd=ledger.balance(*ledger.IN_THE_BANK))

    def share(self, month):
        """Share a month's IVDT two to one between the transmission agents, as an operating month would."""
        for earlier in ledger.standing(kind=Entry.Kind.OPERATION, reference=f"{month:%Y-%m}"):
            ledger.reverse(earlier)
        total = ivdt.of_month(month)
        parts = share_out(total, {self.transmitters[0].pk: 2, self.transmitters[1].pk: 1})
        lines = [Line(Account.IVDT_OWED, -part, agent, month) for agent, part in parts.items()]
        ledger.post(
            key=ledger.next_key("operation"),
            kind=Entry.Kind.OPERATION,
            reference=f"{month:%Y-%m}",
            lines=[*lines, Line(Account.IVDT, total, month=month)],
        )

    def paid_out(self, account=Account.IVDT_OWED):
        return [
            ledger.balance(account, agent=agent, entry__kind=Entry.Kind.PAYOUT) for agent in self.transmitters
        ]


def state(debt):
    return standing.of(debt).state
