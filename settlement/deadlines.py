"""When each step after the final award falls due. A deadline is the last day for it, in official time."""

from datetime import date

from django.db.models import Min
from django.utils.translation import gettext_noop

from market import audit, clock
from market.calendar import Calendar, add_months
from market.wording import message
from settlement import ledger
from settlement.models import Debt, Instalment


def conciliation_due(awarded_on: date, calendar: Calendar) -> date:
    """3.5.1"""
    return calendar.add(awarded_on, 1)


def invoices_due(conciliated_on: date, calendar: Calendar) -> date:
    """3.6.1"""
    return calendar.add(conciliated_on, 1)


def payment_due(sent_on: date, calendar: Calendar) -> date:
    """3.3.8 to 3.3.10: counted from the real sending."""
    return calendar.add(sent_on, 5)


def instalment_due(number: int, month: date, *, first_due: date, calendar: Calendar) -> date:
    """3.3.9: a later instalment falls due on its month's fifth business day, and never before the first.

    >>> instalment_due(2, date(2027, 2, 1), first_due=date(2026, 12, 18), calendar=Calendar(frozenset()))
    datetime.date(2027, 2, 5)
    """
    return first_due if number == 1 else max(first_due, calendar.business_day(month, 5))


def settlement_due(payment_due_on: date, calendar: Calendar) -> date:
    """3.7.1"""
    return calendar.add(payment_due_on, 2)


def certificates_due(settled_on: date, calendar: Calendar) -> date:
    """3.9.1"""
    return calendar.add(settled_on, 1)


def dter_due(month: date, calendar: Calendar) -> date:
    """3.5.2"""
    return calendar.business_day(add_months(month, 1), 2)


def note_sendings() -> None:
    """Record the day on which each invoice's e-mail left. One that left late has its five days from then."""
    waiting = Debt.objects.filter(sent_on=None, right__annulled_at=None)
    sent = waiting.annotate(left_at=Min("invoice__document__notifications__emailed_at")).exclude(left_at=None)
    for debt in sent:
        debt.sent_on = clock.day_of(debt.left_at)
        debt.save(update_fields=["sent_on"])
        _lengthen(debt, Calendar.load(), open_on=date.min)


def lengthen_open_windows() -> None:
    """Give agents back the day that a new holiday takes. Removing a holiday shortens nothing."""
    ledger.lock()
    calendar, today = Calendar.load(), clock.today()
    for debt in Debt.objects.filter(instalments__due_on__gte=today, right__annulled_at=None).distinct():
        _lengthen(debt, calendar, open_on=today)


def _lengthen(debt: Debt, calendar: Calendar, *, open_on: date) -> None:
    first_due = payment_due(debt.sent_on or clock.day_of(debt.opened_at), calendar)
    if open_on <= debt.due_on:
        debt.due_on = _on_a_business_day(max(first_due, debt.due_on), calendar)
        debt.save(update_fields=["due_on"])
    for instalment in debt.instalments.filter(due_on__gte=open_on):
        due = instalment_due(instalment.number, instalment.month, first_due=debt.due_on, calendar=calendar)
        due = _on_a_business_day(max(due, instalment.due_on), calendar)
        if due != instalment.due_on:
            Instalment.objects.filter(pk=instalment.pk).update(due_on=due, reminded_on=None)
            text = gettext_noop("The last day to pay instalment %(number)s of %(right)s moved to %(day)s.")
            summary = message(text, number=instalment.number, right=debt.right, day=due)
            scope = debt.right.auction.code
            audit.record(actor=None, action="window.lengthened", subject=debt, scope=scope, summary=summary)


def _on_a_business_day(day: date, calendar: Calendar) -> date:
    return day if calendar.is_business_day(day) else calendar.add(day, 1)
