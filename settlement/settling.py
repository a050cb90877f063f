"""The funds check and the settlement of what was collected (3.7.1)."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, User
from market.money import ZERO, share_out, written
from market.numbering import next_number
from market.wording import message
from settlement import custody, ivdt, ledger, standing, vouchers
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry, Settlement, Voucher
from settlement.papers.settlement import issue_settlement
from settlement.papers.vouchers import payout_body
from settlement.standing import Standing

PAID_FROM = {
    Account.IVDT_OWED: Account.FUNDS,
    Account.INTEREST_OWED: Account.INTEREST_FUNDS,
    Account.YIELD_OWED: Account.GUARANTEE_CASH,
}


@dataclass(frozen=True)
class Plan:
    """What a settlement would do now."""

    ledger_usd: Decimal
    debts: list[Standing]
    payouts: dict[Agent, list[Line]]
    has_new_payments: bool

    @property
    def totals(self) -> list[tuple[Agent, Decimal]]:
        return [
            (agent, sum((line.amount_usd for line in lines), ZERO)) for agent, lines in self.payouts.items()
        ]

    @property
    def paid_out_usd(self) -> Decimal:
        return sum((amount for _, amount in self.totals), ZERO)

    @property
    def is_empty(self) -> bool:
        return not (self.debts or self.payouts or self.has_new_payments)


def plan() -> Plan:
    unsettled = standing.of_all(Debt.objects.filter(settlement=None, right__annulled_at=None))
    lines: defaultdict[int | None, list[Line]] = defaultdict(list)
    for line in [
        *_ivdt([found.debt.pk for found in unsettled if not found.is_met]),
        *_interest(),
        *_yields(),
    ]:
        if line.amount_usd:
            lines[line.agent_id].append(line)
    return Plan(
        ledger.balance(*ledger.IN_THE_BANK),
        [found for found in unsettled if found.is_met],
        {agent: lines[agent.pk] for agent in Agent.objects.filter(pk__in=list(lines))},
        Entry.objects.filter(number__gt=_last_checked(), kind=Entry.Kind.APPLICATION).exists(),
    )


@transaction.atomic
def settle(*, actor: User, bank_usd: Decimal) -> Settlement:
    """`bank_usd` is the collection account's balance as the bank states it."""
    require(actor, *STAFF)
    ledger.lock()
    custody.keep_books()
    planned = plan()
    if planned.is_empty:
        raise RuleError(_nothing_to_settle())
    if bank_usd < planned.ledger_usd:
        text = _(
            "The bank holds US$ %(short)s less than the ledger. Find the difference before anything is "
            "paid out."
        )
        raise RuleError({"bank_usd": text % {"short": written(planned.ledger_usd - bank_usd)}})

    code = f"L-{next_number('settlement'):05}"
    orders = [_pay(actor, code, agent, lines) for agent, lines in planned.payouts.items()]
    settlement = Settlement(
        code=code,
        bank_usd=bank_usd,
        ledger_usd=planned.ledger_usd,
        paid_out_usd=planned.paid_out_usd,
        last_entry=ledger.last_number(),
        settled_at=clock.now(),
        settled_by=actor,
    )
    settlement.document = issue_settlement(
        settlement,
        debts=planned.debts,
        orders=orders,
        returned=custody.returned_since(_last_checked()),
        left_usd=ledger.balance(*ledger.IN_THE_BANK),
    )
    settlement.save()
    Debt.objects.filter(pk__in=[found.debt.pk for found in planned.debts]).update(settlement=settlement)
    summary = message(gettext_noop("Checked the funds and made settlement %(code)s."), code=code)
    details = {"rights": [found.debt.right.code for found in planned.debts]}
    audit.record(actor=actor, action="settlement.made", subject=settlement, summary=summary, details=details)
    return settlement


def _last_checked() -> int:
    return Settlement.objects.values_list("last_entry", flat=True).first() or 0


def _nothing_to_settle() -> str:
    if last := Settlement.objects.first():
        text = _("There is nothing new to settle since %(name)s made settlement %(code)s.")
        return text % {"name": last.settled_by, "code": last}
    return _("There is nothing to settle yet.")


def _ivdt(unmet: list[int]) -> list[Line]:
    """A shortfall is borne in proportion. Part payments of rights that may yet be annulled are kept back."""
    owed: defaultdict[date, dict[int, Decimal]] = defaultdict(dict)
    for (month, agent), amount in ledger.balances(Account.IVDT_OWED, by=("month", "agent")).items():
        if amount < 0:
            owed[month][agent] = -amount
    funds = ledger.balances(Account.FUNDS, by="month")
    kept_back = ledger.balances(Account.FUNDS, by="month", right__in=unmet)
    return [
        Line(Account.IVDT_OWED, amount, agent, month)
        for month, creditors in owed.items()
        for agent, amount in share_out(
            max(ZERO, min(funds[month] - kept_back[month], sum(creditors.values(), ZERO))), creditors
        ).items()
    ]


def _interest() -> list[Line]:
    """3.6.2: a month's creditors went unpaid in proportion to their shares of it."""
    lines = []
    for month, collected in ledger.balances(Account.INTEREST_FUNDS, by="month").items():
        if creditors := {agent: share for agent, share in ivdt.shares(month).items() if share > 0}:
            parts = share_out(collected, creditors)
            lines += [Line(Account.INTEREST_OWED, part, agent, month) for agent, part in parts.items()]
    return lines


def _yields() -> list[Line]:
    owed = ledger.balances(Account.YIELD_OWED, by=("agent", "guarantee"))
    return [
        Line(Account.YIELD_OWED, -amount, agent, guarantee_id=held) for (agent, held), amount in owed.items()
    ]


def _pay(actor: User, code: str, agent: Agent, lines: list[Line]) -> Voucher:
    sources = [
        Line(PAID_FROM[ln.account], -ln.amount_usd, None, ln.month, None, ln.guarantee_id) for ln in lines
    ]
    entry = ledger.post(
        key=f"payout:{code}:{agent.code}",
        kind=Entry.Kind.PAYOUT,
        reference=code,
        lines=[*lines, *sources],
        actor=actor,
    )
    return vouchers.issue(
        actor=actor,
        kind=Voucher.Kind.PAYMENT_ORDER,
        agent=agent,
        entry=entry,
        amount_usd=sum((line.amount_usd for line in lines), ZERO),
        body=partial(payout_body, accounts=list(PAID_FROM)),
        notice=message(
            gettext_noop("Settlement %(code)s pays you what has been collected for you."), code=code
        ),
    )
