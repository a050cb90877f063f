from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction
from hypothesis import given
from hypothesis import strategies as st

from market.money import share_out
from settlement import ledger
from settlement.ledger import Line, OverdrawnError
from settlement.models import Account, Entry, Posting

MAY, JUNE = date(2027, 5, 1), date(2027, 6, 1)


def post(key, amount, month=MAY, other=None):
    amount = Decimal(amount)
    lines = [
        Line(Account.FUNDS, amount, month=month),
        Line(Account.IVDT, Decimal(other or -amount), month=month),
    ]
    return ledger.post(key=key, kind=Entry.Kind.YIELD, reference="", lines=lines)


def test_a_fact_is_posted_once_and_reversed_once(db):
    entry = post("a", "0.10")
    assert post("a", "0.10") == entry
    post("b", "0.20")
    assert ledger.reverse(entry) == ledger.reverse(entry)
    assert ledger.balance(Account.FUNDS) == Decimal("0.20")
    assert list(Entry.objects.values_list("number", flat=True)) == [1, 2, 3]


def test_an_entry_balances_in_whole_cents(db):
    with pytest.raises(ValueError, match="does not balance"):
        post("a", "1.00", other="-0.99")
    with pytest.raises(ValueError, match="fraction of a cent"):
        post("a", "1.005")


def test_one_months_money_never_pays_anothers_and_a_refusal_leaves_no_gap(db):
    post("a", 100)
    with pytest.raises(OverdrawnError):
        post("b", "-0.01", JUNE)
    assert post("c", -100).number == 2


def test_the_database_refuses_to_change_a_posting(db):
    post("a", 1)
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Posting.objects.update(cents=5)


@given(st.integers(-(10**12), 10**12), st.lists(st.integers(0, 10**9), min_size=1, max_size=8).filter(any))
def test_shares_add_up_stay_within_a_cent_and_ignore_order(cents, weights):
    total, weights = Decimal(cents) / 100, dict(enumerate(weights))
    parts = share_out(total, weights)
    assert sum(parts.values()) == total
    assert all(
        abs(parts[k] - total * w / sum(weights.values())) < Decimal("0.01") for k, w in weights.items()
    )
    assert share_out(total, dict(reversed(weights.items()))) == parts
