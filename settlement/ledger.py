"""Posting to the ledger and reading it. A debit is positive and a credit negative."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils.translation import gettext as _

from market import clock
from market.errors import RuleError
from market.hashing import content_hash
from market.models import Counter, User
from market.money import ZERO
from market.numbering import next_number
from settlement.models import Account, Entry, Posting

SERIES = "ledger"
IN_THE_BANK = (Account.BANK, Account.FUNDS, Account.INTEREST_FUNDS)
CASH = (*IN_THE_BANK, Account.GUARANTEE_CASH)


class OverdrawnError(RuleError):
    """An entry would take out more money than is there."""


@dataclass(frozen=True)
class Line:
    account: Account
    amount_usd: Decimal
    agent_id: int | None = None
    month: date | None = None
    right_id: int | None = None
    guarantee_id: int | None = None


def lock() -> int:
    """Take the one lock that every act on money takes first, and return the last entry's number."""
    return Counter.objects.select_for_update().get_or_create(name=SERIES)[0].value


def last_number() -> int:
    return Entry.objects.values_list("number", flat=True).last() or 0


@transaction.atomic
def post(
    *,
    key: str,
    kind: str,
    reference: str,
    lines: Iterable[Line],
    actor: User | None = None,
    value_date: date | None = None,
    reverses: Entry | None = None,
) -> Entry:
    """Post an entry, or return the one that already has this `key`. Lines of zero are left out."""
    lines = [line for line in lines if line.amount_usd]
    if any(line.amount_usd * 100 % 1 for line in lines):
        raise ValueError(f"Entry {key} has a fraction of a cent")
    if sum(line.amount_usd for line in lines):
        raise ValueError(f"Entry {key} does not balance")
    lock()
    if posted := Entry.objects.filter(key=key).first():
        return posted
    now = clock.now()
    entry = Entry(
        number=next_number(SERIES),
        key=key,
        kind=kind,
        reference=reference,
        value_date=value_date or now.date(),
        posted_at=now,
        posted_by=actor,
        reverses=reverses,
    )
    postings = [
        Posting(
            entry=entry,
            account=line.account,
            cents=int(line.amount_usd * 100),
            agent_id=line.agent_id,
            month=line.month,
            right_id=line.right_id,
            guarantee_id=line.guarantee_id,
        )
        for line in lines
    ]
    previous = Entry.objects.filter(number=entry.number - 1).values_list("sha256", flat=True).first()
    entry.sha256 = _chained_hash(entry, postings, previous or "")
    entry.save(force_insert=True)
    Posting.objects.bulk_create(postings)
    _refuse_overdraft(lines)
    return entry


def reverse(entry: Entry, *, actor: User | None = None) -> Entry:
    """Undo an entry, as of its own value date. Doing so twice undoes it once."""
    return post(
        key=f"reversal:{entry.number}",
        kind=entry.kind,
        reference=entry.reference,
        lines=[
            Line(Account(p.account), -p.amount_usd, p.agent_id, p.month, p.right_id, p.guarantee_id)
            for p in entry.postings.all()
        ],
        actor=actor,
        value_date=entry.value_date,
        reverses=entry,
    )


def next_key(subject: str) -> str:
    """For a fact that recurs, such as a difference found again. The caller holds the lock."""
    return f"{subject}:{last_number() + 1}"


def standing(**filters: Any) -> QuerySet[Entry]:
    """Entries that are neither reversed nor reversals."""
    return Entry.objects.filter(reverses=None, reversal=None, **filters).distinct()


def balance(*accounts: Account, **filters: Any) -> Decimal:
    """The sum of these accounts' postings; `filters` are lookups on `Posting`."""
    cents = Posting.objects.filter(account__in=accounts, **filters).aggregate(total=Sum("cents"))["total"]
    return Decimal(cents or 0).scaleb(-2)


def balances(*accounts: Account, by: str | tuple[str, ...], **filters: Any) -> defaultdict[Any, Decimal]:
    """`balance` for each value of the field or fields in `by`, in their order. Zeros are left out."""
    fields = (by,) if isinstance(by, str) else by
    postings = Posting.objects.filter(account__in=accounts, **filters).order_by(*fields)
    found: defaultdict[Any, Decimal] = defaultdict(lambda: ZERO)
    for *key, cents in postings.values_list(*fields).annotate(total=Sum("cents")).exclude(total=0):
        found[key[0] if isinstance(by, str) else tuple(key)] = Decimal(cents).scaleb(-2)
    return found


def unbalanced_entries() -> list[int]:
    totals = Posting.objects.order_by("entry").values("entry").annotate(total=Sum("cents"))
    return [row["entry"] for row in totals.exclude(total=0)]


def first_broken_link() -> int | None:
    """The number of the first entry that, with its postings, does not follow from the one before it."""
    previous = ""
    for entry in Entry.objects.prefetch_related("postings").iterator(chunk_size=500):
        if entry.sha256 != _chained_hash(entry, entry.postings.all(), previous):
            return entry.number
        previous = entry.sha256
    return None


def _chained_hash(entry: Entry, postings: Iterable[Posting], previous: str) -> str:
    fields = ("number", "key", "kind", "reference", "value_date", "posted_by_id", "reverses_id")
    return content_hash(
        {
            **{name: getattr(entry, name) for name in fields},
            "posted_at": entry.posted_at.astimezone(UTC).isoformat(),
            "postings": [
                [p.account, p.cents, p.agent_id, p.month, p.right_id, p.guarantee_id] for p in postings
            ],
            "previous": previous,
        }
    )


def _refuse_overdraft(lines: list[Line]) -> None:
    """3.7.1: the EOR pays out only what it has collected, and one month's money never pays another's."""
    for account, month in {
        (ln.account, ln.month) for ln in lines if ln.account in CASH and ln.amount_usd < 0
    }:
        if balance(account, month=month) < 0:
            raise OverdrawnError(_("That money has already been paid out, so it cannot be taken back."))
