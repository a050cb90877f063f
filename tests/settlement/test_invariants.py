"""Random payments, defaults and corrections, checked against a bank account kept outside the ledger."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from market import clock
from market.calendar import add_months
from market.errors import RuleError
from settlement import application, defaults, ledger, payments, performance, settling
from settlement.models import Account, Entry, Payment, Voucher
from tests.settlement.scenario import JULY

AMOUNTS = st.sampled_from([60_000, 90_000, 720_000]) | st.decimals("0.01", "200000", places=2)
EITHER = st.integers(0, 1)


def test_the_ledger_balances_and_never_pays_out_more_than_came_in(office):
    debts = office.invoiced("annual", kind="letter_of_credit", expires_on=date(2027, 8, 31))
    office.rate("late_interest", "11.5")
    office.rate("yield", "2.75")
    start, staff, reached = clock.today(), {"actor": office.analyst}, set()

    class Books(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.savepoint, self.received, self.paid_out, self.payments = transaction.savepoint(), 0, 0, []
            office.go(start)

        def teardown(self):
            reached.update(Entry.objects.values_list("kind", flat=True))
            transaction.savepoint_rollback(self.savepoint)

        @initialize(
            plans=st.permutations(["instalments", "nothing"]) | st.permutations(["instalments", "at once"]),
            head_start=st.sampled_from([4, 0, 0, 2]),
        )
        def first_payments(self, plans, head_start):
            for which, (plan, monthly) in enumerate(zip(plans, (90_000, 60_000), strict=True)):
                if plan != "nothing":
                    self.pay(which, monthly * (12 if plan == "at once" else 1), 0)
                if plan == "instalments":
                    office.secure(debts[which], 11 * monthly)
            # Hypothesis tries the first of each choice first, so one walk always starts with a default, late
            # interest and a payout behind it. Its other draws change whenever the source's constants do.
            opening = [
                partial(self.let_time_pass, 8, confirms=True),
                partial(self.let_time_pass, 70, confirms=False),
                partial(self.pay, 0, 90_000, 0),
                self.share_out_and_settle,
            ]
            for step in opening[:head_start]:
                step()
                self.the_books_are_sound()

        @rule(which=st.integers(0, 2), amount=AMOUNTS, days_ago=st.sampled_from([0, 0, 30]))
        def pay(self, which, amount, days_ago):
            reference = [*debts, Voucher.objects.filter(kind="EG", proceeds=None).first() or "?"][which]
            self.payments.append(
                office.pay(reference, amount, max(start, clock.today() - timedelta(days_ago)))
            )
            self.received += Decimal(amount)

        @precondition(lambda self: self.payments)
        @rule(index=st.integers(0, 9), act=st.sampled_from(["reverse", "refund", "assign"]), which=EITHER)
        def correct(self, index, act, which):
            payment = self.payments[index % len(self.payments)]
            left = application.unapplied(payment)
            with suppress(RuleError):
                if act == "reverse":
                    payments.reverse(**staff, payment=payment, reason="Error")
                    self.received -= payment.amount_usd
                elif act == "refund":
                    payments.refund(**staff, payment=payment)
                    self.paid_out += left
                else:
                    payments.assign(**staff, payment=payment, debt=debts[which])

        @rule(days=st.sampled_from([8, 35, 70]), confirms=st.booleans())
        def let_time_pass(self, days, confirms):
            office.work(clock.today() + timedelta(days))
            for found in defaults.candidates() if confirms else ():
                office.default(found.debt)

        @rule(which=EITHER)
        def draw(self, which):
            with suppress(RuleError):
                performance.draw(**staff, debt=debts[which])

        @rule()
        def share_out_and_settle(self):
            for month in (add_months(JULY, n) for n in range(3)):
                if add_months(month, 1) <= clock.today():
                    office.share(month)
            before = set(Voucher.objects.values_list("pk", flat=True))
            with suppress(RuleError):
                settling.settle(**staff, bank_usd=self.bank())
            orders = Voucher.objects.filter(agent__in=office.transmitters).exclude(pk__in=before)
            self.paid_out += sum(order.amount_usd for order in orders)

        def bank(self):
            executed = Payment.objects.filter(bank_id__startswith="EG-")
            earned = ledger.balance(Account.FUNDS, entry__kind=Entry.Kind.YIELD)
            return self.received + sum(p.amount_usd for p in executed) + earned - self.paid_out

        @invariant()
        def the_books_are_sound(self):
            assert not ledger.unbalanced_entries()
            assert ledger.balance(*ledger.IN_THE_BANK) == self.bank() >= 0
            found = ledger.balances(*Account, by=("account", "month"))
            never_negative = (*ledger.CASH, *application.FUNDED_BY)
            assert all(amount > 0 for (account, _), amount in found.items() if account in never_negative)
            assert found[Account.BANK, None] == -found[Account.UNAPPLIED, None]
            assert all(left > 0 for left in application.credits().values())
            for month in {month for _, month in found if month}:
                claims = found[Account.IVDT, month] + found[Account.IVDT_OWED, month]
                assert (
                    sum(found[a, month] for a in (Account.FUNDS, Account.RIGHTS_DUE, Account.FORFEIT_DUE))
                    == -claims
                )

    options = settings(
        max_examples=9,
        stateful_step_count=12,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(Books, settings=options)
    assert reached >= {"annulment", "execution", "interest", "payout", "yield"}
