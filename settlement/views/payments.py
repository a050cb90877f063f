from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from market import clock
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.models import AGENTS, OVERSIGHT, STAFF
from market.views.acts import form_page, outcome_shown, posted
from market.views.listing import Listing
from market.views.spreadsheets import ImportForm, workbook
from settlement import application, bank_statements, ledger, parties, payments
from settlement.forms import AssignForm, PaymentForm, ReversalForm
from settlement.models import Account, Entry, Payment
from settlement.views import columns


def _payment(request: SignedInRequest, code: str) -> Payment:
    return get_object_or_404(parties.payments_for(request.user), code=code)


@allow(*OVERSIGHT)
def payment_list(request: SignedInRequest) -> HttpResponseBase:
    found, credits = parties.payments_for(request.user).select_related("agent"), application.credits()
    search = ["code", "agent__code", "reference", "payer", "bank_id"]
    listing = Listing(request, found, columns.payments(credits), name=_("Payments"), search=search)
    return listing.response("settlement/payments.html", {"credits": credits})


@allow(*AGENTS, *OVERSIGHT)
def payment_page(request: SignedInRequest, code: str) -> HttpResponse:
    payment = _payment(request, code)
    applied = ledger.balances(
        *application.FUNDED_BY, by=("right__code", "month", "account"), entry__reference=code
    )
    context = {
        "payment": payment,
        "left": application.unapplied(payment),
        "applied": [
            (right, month, Account(account).label, -usd) for (right, month, account), usd in applied.items()
        ],
        "refunded": ledger.balance(Account.UNAPPLIED, entry__reference=code, entry__kind=Entry.Kind.REFUND),
    }
    return render(request, "settlement/payment.html", context)


@allow(*STAFF)
def record_payment(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        return payments.record(actor=request.user, transfer=payments.Transfer(**data)).get_absolute_url()

    form = PaymentForm(
        initial={"reference": request.GET.get("reference"), "value_date": clock.today()}, **posted(request)
    )
    page = {
        "title": _("Record a payment"),
        "submit": _("Record the payment"),
        "back": reverse("settlement:payments"),
    }
    return form_page(request, form=form, act=act, done=_("The payment is recorded."), context=page)


@allow(*STAFF)
def import_statement(request: SignedInRequest) -> HttpResponse:
    form, back = ImportForm(**posted(request)), reverse("settlement:payments")
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            imported = bank_statements.import_statement(actor=request.user, source=form.source())
            done = _(
                "Payments matched: %(matched)s. To match by hand: %(unmatched)s. Debits and rows already "
                "recorded: %(passed_over)s."
            )
            messages.success(request, done % vars(imported))
            return redirect(back)
    context = {
        "form": form,
        "title": _("Import a bank statement"),
        "lead": _(
            "Each credit is matched by the invoice number in its reference. Transactions already "
            "recorded are passed over."
        ),
        "templates": {_("Template"): reverse("settlement:statement_template")},
        "submit": _("Import"),
        "back": back,
    }
    return render(request, "settlement/statement.html", context)


@allow(*STAFF)
def statement_template(request: SignedInRequest) -> HttpResponseBase:
    return workbook(bank_statements.STATEMENT)


@allow(*STAFF)
def assign_payment(request: SignedInRequest, code: str) -> HttpResponse:
    payment = _payment(request, code)

    def act(data: dict[str, Any]) -> str:
        payments.assign(actor=request.user, payment=payment, **data)
        return payment.get_absolute_url()

    page = {
        "title": _("Assign payment %(code)s") % {"code": code},
        "lead": _("What is left of it goes to the invoice that you choose, as of its own value date."),
        "submit": _("Assign the payment"),
        "back": payment.get_absolute_url(),
    }
    form = AssignForm(payment=payment, **posted(request))
    return form_page(request, form=form, act=act, done=_("The payment is assigned."), context=page)


@allow(*STAFF)
@require_POST
def refund_payment(request: SignedInRequest, code: str) -> HttpResponse:
    payment = _payment(request, code)
    with outcome_shown(request, _("The refund is ordered.")):
        payments.refund(actor=request.user, payment=payment)
    return redirect(payment)


@allow(*STAFF)
def reverse_payment(request: SignedInRequest, code: str) -> HttpResponse:
    payment = _payment(request, code)

    def act(data: dict[str, Any]) -> str:
        payments.reverse(actor=request.user, payment=payment, **data)
        return payment.get_absolute_url()

    page = {
        "title": _("Reverse payment %(code)s") % {"code": code},
        "lead": _(
            "For a payment that was recorded wrongly, or that the bank took back. Record the right one "
            "afterwards."
        ),
        "warning": _("What it paid is owed again, and the agent gets a debit note. This cannot be undone."),
        "submit": _("Reverse the payment"),
        "back": payment.get_absolute_url(),
    }
    form = ReversalForm(**posted(request))
    return form_page(request, form=form, act=act, done=_("The payment is reversed."), context=page)
