"""The register's public pages."""

from collections.abc import Callable, Sequence
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from auctions import parties
from auctions.models import Right
from auctions.register import entries, sources, trends
from auctions.register.forms import FilterForm, SelectionForm
from market import charts
from market.access import public
from market.views.listing import Column, Listing

REQUEST_STATES = {status.value: status.label for status in parties.LISTED}
RIGHT_STATES = {sources.AWARDED: pgettext_lazy("a right", "Awarded"), sources.ANNULLED: _("Annulled")}
ANNULMENT_REASONS = dict(Right.AnnulmentReason.choices)


def exported(key: str, label: Any, value: Callable[[Any], Any] | None = None) -> Column:
    return Column(key, label, value=value, sorts=False, is_shown=False)


SHARED_COLUMNS = (
    exported("auction", _("Auction")),
    Column("first_month", _("Valid from")),
    Column("agent", _("Agent")),
    exported("agent_name", _("Name")),
    Column("kind", _("Kind")),
    Column("injection_node", _("Injection node")),
    exported("from_country", _("From country")),
    Column("withdrawal_node", _("Withdrawal node")),
    exported("to_country", _("To country")),
)
IS_LOADED = exported("is_loaded", _("Loaded from a file"))
REQUEST_COLUMNS = (
    Column("code", _("Request")),
    *SHARED_COLUMNS,
    Column("mw", "MW", is_number=True),
    Column("amount_usd", _("Offer, US$"), is_number=True),
    Column("state", _("State"), value=lambda entry: REQUEST_STATES[entry.state]),
    exported("numeral", _("Numeral")),
    IS_LOADED,
)
RIGHT_COLUMNS = (
    Column("code", _("Right")),
    *SHARED_COLUMNS,
    exported("least_mw", _("MW in the leanest month")),
    Column("most_mw", "MW", is_number=True),
    Column("payment_usd", _("Payment, US$"), is_number=True),
    Column("state", _("State"), value=lambda entry: RIGHT_STATES[entry.state]),
    exported("annulled_on", _("Annulled on")),
    exported("annulment_reason", _("Reason"), lambda entry: ANNULMENT_REASONS.get(entry.annulment_reason)),
    IS_LOADED,
)
MONTH_COLUMNS = (
    Column("month", _("Month")),
    Column("asked_mw", _("Requested, MW"), is_number=True),
    Column("awarded_mw", _("Awarded, MW"), is_number=True),
    Column("offered_usd_per_mw", _("Offered, US$/MW"), is_number=True),
    Column("paid_usd_per_mw", _("Paid, US$/MW"), is_number=True),
)


@public
def requests(request: HttpRequest) -> HttpResponseBase:
    form = SelectionForm(request, states=list(REQUEST_STATES.items()))
    if not form.is_valid():
        return refused(request, form, "requests")
    rows = entries.requests(visitor=request.user, selection=form.selection(), order=_order(request))
    listing = Listing(request, rows, REQUEST_COLUMNS, name=str(_("Requests")))
    withdrawn = entries.withdrawn_count(visitor=request.user, selection=form.selection())
    context = {"tab": "requests", "form": form, "states": REQUEST_STATES, "withdrawn": withdrawn}
    return listing.response("auctions/register/requests.html", context)


@public
def rights(request: HttpRequest) -> HttpResponseBase:
    form = SelectionForm(request, states=list(RIGHT_STATES.items()))
    if not form.is_valid():
        return refused(request, form, "rights")
    rows = entries.rights(visitor=request.user, selection=form.selection(), order=_order(request))
    listing = Listing(request, rows, RIGHT_COLUMNS, name=str(_("Awarded rights")))
    context = {"tab": "rights", "form": form, "states": RIGHT_STATES, "reasons": ANNULMENT_REASONS}
    return listing.response("auctions/register/rights.html", context)


@public
def over_time(request: HttpRequest) -> HttpResponseBase:
    form = SelectionForm(request)
    if not form.is_valid():
        return refused(request, form, "trends")
    months = trends.by_month(visitor=request.user, selection=form.selection())
    listing = Listing(request, months[::-1], MONTH_COLUMNS, name=str(_("MW and prices over time")))
    drawn = [
        _chart(_("MW in each month of validity"), months, MONTH_COLUMNS[1:3], places=3),
        _chart(_("Mean price, US$ per MW for one month"), months, MONTH_COLUMNS[3:], places=2),
    ]
    return listing.response("auctions/register/trends.html", {"tab": "trends", "form": form, "charts": drawn})


def refused(request: HttpRequest, form: FilterForm, tab: str) -> HttpResponseBase:
    """The page with its filters' errors and no rows: a filter that was left out would mislead."""
    return render(request, "auctions/register/frame.html", {"tab": tab, "form": form})


def _order(request: HttpRequest) -> str:
    return request.GET.get("sort", "")


def _chart(
    title: Any, months: Sequence[trends.MonthFigures], columns: Sequence[Column], *, places: int
) -> charts.Chart:
    series = [
        charts.Series(str(column.label), [column.stored(month) for month in months], "line")
        for column in columns
    ]
    categories = [date_format(month.month, "YEAR_MONTH_FORMAT") for month in months]
    return charts.chart(title=str(title), categories=categories, series=series, places=places)
