"""What staff enter and the portal never invents: the RMER's rates, and the collection account."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.money import to_cents
from market.validation import check_fields
from market.wording import message
from settlement import ledger
from settlement.models import PaymentInstructions, Rate

Period = tuple[Decimal, date, date]  # an amount, the day before the first that counts, and the last


@dataclass(frozen=True)
class Rates:
    """One kind of rate through time."""

    rates: tuple[Rate, ...]

    @classmethod
    def load(cls, kind: Rate.Kind) -> "Rates":
        return cls(tuple(Rate.objects.filter(kind=kind)))

    def between(self, after: date, until: date) -> list[Rate]:
        """Those in force on some day after the first and up to the last."""
        by_start = {rate.in_force_from: rate for rate in self.rates if rate.in_force_from <= until}
        first = max((start for start in by_start if start <= after + timedelta(days=1)), default=date.min)
        return [rate for start, rate in by_start.items() if start >= first]

    def interest(self, periods: list[Period]) -> Decimal | None:
        """Simple interest, day by day at each day's rate and rounded once. None if a day has no rate.

        >>> rates = Rates((Rate(in_force_from=date(2027, 1, 1), percent=Decimal(9), days_in_year=360),))
        >>> rates.interest([(Decimal(10_000), date(2027, 2, 5), date(2027, 2, 15))])
        Decimal('25.00')
        """
        total = Fraction(0)
        for amount, after, until in periods:
            for rate in reversed(self.between(after, until)):
                days = max(0, min((until - after).days, (until - rate.in_force_from).days + 1))
                total += Fraction(amount * rate.percent) * days / (100 * rate.days_in_year)
                until -= timedelta(days)
            if until > after:
                return None
        return to_cents(Decimal(total.numerator) / total.denominator)


@transaction.atomic
def enter_rate(
    *, actor: User, kind: str, in_force_from: date, percent: Decimal, days_in_year: int, source: str
) -> Rate:
    """A rate for days already charged is a correction: the difference is charged or credited."""
    require(actor, *STAFF)
    rate = Rate(
        kind=kind,
        in_force_from=in_force_from,
        percent=percent,
        days_in_year=days_in_year,
        source=source.strip(),
    )
    check_fields(rate)
    if not 0 <= percent <= 100:
        raise RuleError({"percent": _("Give a percentage from 0 to 100.")})
    ledger.lock()
    rate.save()
    text = gettext_noop("Entered a rate of %(percent)s%% a year from %(day)s. Source: %(source)s")
    summary = message(text, percent=percent, day=in_force_from, source=rate.source)
    audit.record(actor=actor, action="rate.entered", subject=rate, summary=summary, details={"kind": kind})
    return rate


@transaction.atomic
def enter_instructions(*, actor: User, bank: str, account: str, beneficiary: str, swift: str = "") -> None:
    require(actor, *STAFF)
    instructions = PaymentInstructions(bank=bank, account=account, beneficiary=beneficiary, swift=swift)
    check_fields(instructions)
    instructions.save()
    summary = message(gettext_noop("Set the collection account to %(account)s."), account=instructions)
    audit.record(actor=actor, action="collection_account.set", subject=instructions, summary=summary)


def instructions() -> PaymentInstructions | None:
    return PaymentInstructions.objects.order_by("pk").last()
