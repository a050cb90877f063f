"""An agent's invoices, payments and account are its own, and the EOR's and the regulator's to read."""

from django.db.models import Q, QuerySet

from market.models import User
from settlement.models import Certificate, Debt, Payment, Voucher


def debts_for(user: User) -> QuerySet[Debt]:
    return Debt.objects.filter(_own(user, "right__agent"))


def vouchers_for(user: User) -> QuerySet[Voucher]:
    return Voucher.objects.filter(_own(user, "agent"))


def payments_for(user: User) -> QuerySet[Payment]:
    return Payment.objects.filter(_own(user, "agent"))


def certificates_for(user: User) -> QuerySet[Certificate]:
    return Certificate.objects.filter(_own(user, "right__agent"))


def _own(user: User, agent: str) -> Q:
    if user.has_oversight:
        return Q()
    return Q(**{agent: user.agent_id}) if user.agent_id else Q(pk__in=[])
