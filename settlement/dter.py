"""The monthly DTER-DT (3.5.2), derived from the ledger. A later change to its month brings a new version."""

from datetime import date
from typing import Any

from django.db.models import Max, Min
from django.utils.translation import gettext_noop

from market import audit, clock
from market.calendar import Calendar, add_months
from market.models import AGENTS, Role, User
from market.money import ZERO
from market.notifications import notify
from market.wording import message
from settlement import conciliation, deadlines, ivdt, ledger, sections
from settlement.models import Account, Conciliation, Dter, Entry, Posting
from settlement.papers.publications import issue_dter, issue_dter_workbook

Kind = Entry.Kind
INCOME: dict[str, str] = {
    Kind.CHARGE: gettext_noop("Rights awarded"),
    Kind.ANNULMENT: gettext_noop("Rights annulled"),
    Kind.FORFEIT: gettext_noop("Guarantees executed"),
    Kind.YIELD: gettext_noop("Yield on rights paid at once"),
}
MOVEMENTS: dict[str, str] = {
    Kind.RECEIPT: gettext_noop("Payments received"),
    Kind.YIELD: gettext_noop("Yield on rights paid at once"),
    Kind.REFUND: gettext_noop("Refunds"),
    Kind.PAYOUT: gettext_noop("Paid to transmission agents"),
}


def next_month() -> date | None:
    """The first month that has no DTER, counting from that of the first conciliation."""
    if latest := Dter.objects.first():
        return add_months(latest.month, 1)
    first = Conciliation.objects.aggregate(at=Min("published_at"))["at"]
    return clock.day_of(first).replace(day=1) if first else None


def publish_due(*, actor: User | None = None, early: bool = False) -> None:
    """`early` publishes a month as soon as it is over. The caller holds the ledger's lock."""
    calendar, today = Calendar.load(), clock.today()
    seen = Dter.objects.aggregate(entry=Max("last_entry"))["entry"] or 0
    touched = Posting.objects.filter(entry__gt=seen, month__in=Dter.objects.values("month"))
    for changed in touched.dates("month", "month"):
        _publish(actor, changed)
    while (month := next_month()) and today >= (
        add_months(month, 1) if early else deadlines.dter_due(month, calendar)
    ):
        _publish(actor, month)


def _publish(actor: User | None, month: date) -> None:
    content, previous = sections.stored(_tables(month)), Dter.objects.filter(month=month).first()
    if previous and previous.sections == content:
        return
    dter = Dter(
        month=month,
        version=previous.version + 1 if previous else 1,
        sections=content,
        last_entry=ledger.last_number(),
        published_at=clock.now(),
    )
    dter.document, dter.workbook = issue_dter(dter), issue_dter_workbook(dter)
    dter.save()
    subject = message(
        gettext_noop("%(code)s, version %(version)s, is published"), code=dter, version=dter.version
    )
    notify(
        users=User.objects.filter(role__in=(*AGENTS, Role.REGULATOR)),
        subject=subject,
        body=message(gettext_noop("It is on the portal as a page, a PDF and a workbook (3.5.2).")),
        url=dter.get_absolute_url(),
    )
    details = {"sha256": dter.document.sha256}
    audit.record(actor=actor, action="dter.published", subject=dter, summary=subject, details=details)


def _tables(month: date) -> dict[str, list[list[Any]]]:
    """What an agent has paid is private, so the collection account is given in totals."""
    start, end = clock.at(month), clock.at(add_months(month, 1))
    during = {"entry__posted_at__gte": start, "entry__posted_at__lt": end}
    income = ledger.balances(
        Account.IVDT, by=("right__auction__code", "entry__kind"), month=month, entry__kind__in=ivdt.INCOME
    )
    moved = ledger.balances(*ledger.IN_THE_BANK, by="entry__kind", **during)
    opening = ledger.balance(*ledger.IN_THE_BANK, entry__posted_at__lt=start)
    auctions = sorted({auction for auction, _ in income})
    return {
        "auctions": conciliation.charges_and_credits(
            by=("right__auction__code", "agent__code", "agent__name"), **during
        ),
        "income": [
            [auction, message(label), -income[auction, kind]]
            for auction in auctions
            for kind, label in INCOME.items()
            if income[auction, kind]
        ],
        "funds": [
            [message(gettext_noop("Opening balance")), opening],
            *([message(label), moved[kind]] for kind, label in MOVEMENTS.items()),
            [message(gettext_noop("Closing balance")), opening + sum(moved.values(), ZERO)],
        ],
        "operation": _operation(month),
    }


def _operation(month: date) -> list[list[Any]]:
    accounts = (Account.RENT, Account.NET_CVT, Account.IVDT_OWED)
    by = ("agent__code", "agent__name", "account")
    credited = ledger.balances(*accounts, by=by, month=month, entry__kind=Kind.OPERATION)
    agents = sorted({(code, name) for code, name, _ in credited})
    return [[*agent, *(-credited[*agent, account] for account in accounts)] for agent in agents]
