"""A2707: 90,000 a month for the trader and 60,000 for its rival, first due on 16 June 2027."""

from datetime import date
from decimal import Decimal

import pytest

from market.errors import RuleError
from settlement import agenda, ivdt, ledger, payments, performance, standing
from settlement.models import Account, Debt, Voucher
from tests.settlement.scenario import JULY, state

AUGUST = date(2027, 8, 1)


@pytest.fixture
def debts(office):
    """The trader pays in instalments, and its rival at once, both on 9 June."""
    first, second = office.invoiced("annual")
    office.pay(first, 90_000)
    office.secure(first, 990_000)
    office.pay(second, 720_000)
    office.settle()
    return first, second


def test_the_first_instalment_needs_a_guarantee_for_all_the_rest(office):
    first, second = office.invoiced("annual")
    assert [i.due_on for i in first.instalments.all()[:3]] == [
        date(2027, 6, 16),
        date(2027, 8, 11),
        date(2027, 9, 7),
    ]
    office.pay(first, 90_000)
    office.pay(second, 60_000)
    with pytest.raises(RuleError, match="30/06/2028"):
        office.secure(first, 990_000, kind="bank_guarantee", expires_on=date(2028, 6, 29))
    short = office.secure(first, "989999.99")
    assert state(first) == "unsecured"
    unchecked = office.secure(second, 660_000, is_valid=None)
    office.go(date(2027, 6, 17))
    with pytest.raises(RuleError, match="time for it has passed"):
        office.secure(first, 1)
    with pytest.raises(RuleError, match="not been checked"):
        office.default(second)
    performance.review(actor=office.analyst, guarantee=unchecked, is_valid=True)
    assert state(second) == "instalments"

    office.default(first)
    short.refresh_from_db()
    assert (standing.of(first).debt.right.annulment_reason, short.state) == (
        "no_performance_guarantee",
        "released",
    )
    # 10% of an offer of 1,440,000, spread over twelve equal months.
    assert ivdt.of_month(AUGUST) == 60_000 + 12_000


def test_late_interest_waits_for_its_rate_and_goes_to_the_unpaid_creditors(office, debts):
    first, _ = debts
    office.go(date(2027, 9, 1))
    office.share(AUGUST)
    office.settle()
    assert (state(first), office.paid_out()) == ("overdue", [40_000, 20_000])
    office.pay(first, 90_000, on=date(2027, 8, 31))
    assert "Rights paid late whose interest waits for a late-interest rate: 1" in agenda.held_up()

    # 20 days: ten at 12% and ten at 18%, on 360 days.
    office.rate("late_interest", 12)
    office.rate("late_interest", 18, since=date(2027, 8, 22))
    office.work()
    assert Voucher.objects.get(kind="ND").amount_usd == 300 + 450
    office.pay(first, 750)
    office.rate("late_interest", 12, since=date(2027, 8, 22))
    office.work()
    assert Voucher.objects.get(kind="NC").amount_usd == 150
    office.settle()
    assert office.paid_out() == [100_000, 50_000]
    assert office.paid_out(Account.INTEREST_OWED) == [400, 200]
    assert standing.of(first).parts[2].unpaid_usd == 90_000 - 150


def test_one_transfer_for_two_rights_pays_the_next_month_of_each(office):
    market = office.market
    auction = market.call(JULY, "annual")
    for amount in (1_440_000, 1_080_000):
        market.file(auction, 60, amount)
    market.award(auction)
    office.next_day()
    office.next_day()
    first, second = Debt.objects.all()
    office.pay(f"{first} {second}", 150_000)
    office.secure(first, 990_000)
    assert (state(first), state(second)) == ("instalments", "unsecured")
    office.secure(first, 660_000)
    office.go(date(2027, 7, 28))
    office.pay(f"{first} {second}", 150_000)
    assert [standing.of(debt).next_part.instalment.number for debt in (first, second)] == [3, 3]


def test_a_missed_instalment_is_drawn_with_its_interest(office, debts):
    first, _ = debts
    office.rate("late_interest", 12)
    office.go(date(2027, 8, 11), 23, 59)
    with pytest.raises(RuleError, match="Nothing is overdue"):
        performance.draw(actor=office.analyst, debt=first)
    office.go(date(2027, 8, 21))
    assert performance.draw(actor=office.analyst, debt=first) == 90_300
    assert state(first) == "instalments"
    with pytest.raises(RuleError, match="cannot be reversed"):
        payments.reverse(actor=office.analyst, payment=first.payments.first(), reason="Error")
    office.pay(first, 900_000)
    office.work()
    assert (state(first), ledger.balance(Account.GUARANTEES_OWED)) == ("paid", 0)


def test_what_is_paid_at_once_is_released_month_by_month_with_its_yield(office, debts):
    office.work(AUGUST)
    assert "Months of rights paid at once whose yield waits for a rate: 1" in agenda.held_up()
    office.rate("yield", "3.6")
    office.work()
    # 60,000 for the 52 days to 31 July, at 0.01% a day.
    assert ivdt.of_month(JULY) == 150_000 + 312
    office.share(JULY)
    office.settle()
    assert office.paid_out() == [100_208, 50_104]
    assert ledger.balance(Account.FUNDS) == 660_000
    # The rival's deposit of 240,000 was held for the 190 days from 1 December.
    rival = Voucher.objects.get(kind="DP", agent=office.market.rival.agent)
    assert rival.amount_usd == Decimal("4560.00")


def test_paying_off_between_the_deadline_and_the_settlement_is_no_default(office):
    first, _ = office.invoiced("annual")
    office.pay(first, 90_000)
    guarantee = office.secure(first, 990_000)
    office.go(date(2027, 6, 17))
    office.pay(first, 990_000)
    guarantee.refresh_from_db()
    assert (guarantee.state, state(first)) == ("released", "paid")


def test_a_guarantee_that_went_back_before_the_deadline_secures_nothing(office):
    first, _ = office.invoiced("annual")
    office.pay(first, 90_000)
    office.secure(first, 990_000)
    payments.reverse(actor=office.analyst, payment=office.pay(first, 990_000), reason="Devuelto")
    assert state(first) == "unsecured"


def test_a_corrected_rate_corrects_the_yield_of_a_deposit_until_it_is_paid(office, debts):
    def owed_at(percent):
        office.rate("yield", percent)
        office.work()
        return -ledger.balance(Account.YIELD_OWED, agent=office.market.rival.agent)

    # 240,000 for 190 days of 360.
    assert [owed_at(36), owed_at("3.6")] == [45_600, 4_560]
    office.settle()
    assert [owed_at("1.8"), owed_at("7.2")] == [0, 4_560]
