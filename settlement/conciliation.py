"""The conciliation of an auction (3.5.1): each right's price becomes a charge, and their sum the IVDT."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_noop

from auctions.models import Auction, Right
from auctions.notices import log, with_role
from market import clock
from market.calendar import month_key
from market.models import Role, User
from market.money import ZERO
from market.notifications import notify
from market.wording import message
from settlement import ledger, sections
from settlement.ledger import Line
from settlement.models import Account, Conciliation, Entry
from settlement.papers.publications import issue_conciliation
from tables.messages import Message

AWARDED = (Entry.Kind.CHARGE, Entry.Kind.ANNULMENT)
REASONS: dict[str, str] = {
    Right.AnnulmentReason.UNPAID: gettext_noop("The payment was not made in time (3.3.11)"),
    Right.AnnulmentReason.NO_GUARANTEE: gettext_noop("No performance guarantee was given in time (3.3.11)"),
}


def conciliate(*, actor: User | None, auction: Auction) -> Conciliation:
    """The caller holds the ledger's lock."""
    for right in auction.rights.prefetch_related("months"):
        lines = [
            Line(account, sign * month.payment_usd, right.agent_id, month.month, right.pk)
            for month in right.months.all()
            for account, sign in ((Account.RIGHTS_DUE, 1), (Account.IVDT, -1))
        ]
        if any(line.amount_usd for line in lines):
            ledger.post(
                key=f"charge:{right}", kind=Entry.Kind.CHARGE, reference=right.code, lines=lines, actor=actor
            )
    conciliation = publish(actor=actor, auction=auction)
    notify(
        users=User.objects.filter(agent__in=auction.rights.values("agent")) | with_role(Role.REGULATOR),
        subject=message(gettext_noop("The conciliation of %(auction)s is published"), auction=auction),
        body=message(gettext_noop("Invoices follow on the next business day (3.6.1).")),
        url=reverse("settlement:auction", args=[auction.code]),
    )
    return conciliation


def publish(*, actor: User | None, auction: Auction) -> Conciliation:
    """Publish the auction's charges and credits as the ledger now has them, as the next version."""
    of_auction = {"right__auction": auction, "entry__kind__in": AWARDED}
    months = ledger.balances(Account.IVDT, by="month", **of_auction)
    tables: dict[str, list[list[Any]]] = {
        "agents": charges_and_credits(by=("agent__code", "agent__name"), right__auction=auction),
        "months": [[month_key(month), -months[month]] for month in auction.months],
    }
    if annulled := auction.annulled_rights:
        cancelled = ledger.balances(
            Account.IVDT, by="right", right__auction=auction, entry__kind=Entry.Kind.ANNULMENT
        )
        tables["annulments"] = [[r.code, r.agent.code, reason_of(r), cancelled[r.pk]] for r in annulled]
    conciliation = Conciliation(
        auction=auction,
        version=auction.conciliations.count() + 1,
        sections=sections.stored(tables),
        ivdt_usd=ZERO - sum(months.values(), ZERO),
        published_at=clock.now(),
    )
    conciliation.document = issue_conciliation(conciliation)
    conciliation.save()
    text = gettext_noop("Published version %(version)s of the conciliation of %(auction)s.")
    summary = message(text, version=conciliation.version, auction=auction)
    details = {"sha256": conciliation.document.sha256}
    log(actor, "conciliation.published", summary, auction=auction, subject=conciliation, details=details)
    return conciliation


def reason_of(right: Right) -> Message:
    return message(REASONS[right.annulment_reason])


def charges_and_credits(*, by: tuple[str, ...], **filters: Any) -> list[list[Any]]:
    """A row for each value of `by`: its charges, its credits from annulments, and the net charge."""
    found: defaultdict[tuple[str, ...], dict[str, Decimal]] = defaultdict(
        lambda: dict.fromkeys(AWARDED, ZERO)
    )
    totals = ledger.balances(Account.RIGHTS_DUE, by=(*by, "entry__kind"), entry__kind__in=AWARDED, **filters)
    for (*key, kind), amount in totals.items():
        found[tuple(key)][kind] = amount
    return [
        [*key, amounts[Entry.Kind.CHARGE], -amounts[Entry.Kind.ANNULMENT], sum(amounts.values())]
        for key, amounts in found.items()
    ]
