from typing import Any

from django import forms
from django.conf import settings
from django.db.models import Count, Max, Min
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_list_or_404, render
from django.urls import reverse
from django.utils.text import slugify
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from market import clock, documents, prices
from market.access import SignedInRequest, allow, public
from market.calendar import add_months, month_key
from market.forms import MonthField, NumberField, ReasonField
from market.models import STAFF, MonthlyPrice
from market.models.reference import PRICE_PLACES
from market.node_names import node_label, nodes_in_force, number_of
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing
from market.views.spreadsheets import ImportForm, import_page, workbook
from solver.price_history import HOURLY_PRICES, MONTHLY_PRICES
from tables import Source, write_csv


class PriceImportForm(ImportForm):
    replace = forms.BooleanField(
        label=gettext_lazy("Replace prices held"),
        required=False,
        help_text=gettext_lazy("Without this, a file that disagrees with the history is refused."),
    )


class CorrectionForm(forms.Form):
    node = forms.CharField(
        label=gettext_lazy("Node"),
        max_length=64,
        widget=forms.TextInput({"placeholder": gettext_lazy("Number or name")}),
    )
    month = MonthField(label=gettext_lazy("Month"))
    price = NumberField(
        label=gettext_lazy("Mean price of the whole month"),
        unit="US$/MWh",
        max_digits=12,
        decimal_places=PRICE_PLACES,
        required=False,
        help_text=gettext_lazy("Leave it empty to remove the price held."),
    )
    reason = ReasonField(label=gettext_lazy("Reason"))

    def clean_node(self) -> str:
        return number_of(self.cleaned_data["node"], nodes_in_force())


def _address(node: str) -> str:
    held = MonthlyPrice.objects.filter(node=node).exists()
    return reverse("market:node_prices", args=[node]) if held else reverse("market:prices")


@public
def node_list(request: HttpRequest) -> HttpResponseBase:
    nodes = MonthlyPrice.objects.values("node").annotate(
        first=Min("month"), last=Max("month"), months=Count("pk")
    )
    names = {number: node.name for number, node in nodes_in_force().items()}
    words = slugify(request.GET.get("q", "")).split("-")
    rows = [{**row, "name": names.get(row["node"], "")} for row in nodes.order_by("node")]
    rows = [row for row in rows if all(word in slugify(f"{row['node']} {row['name']}") for word in words)]
    columns = (
        Column("node", _("Node")),
        Column("name", _("Name")),
        Column("first", _("First month")),
        Column("last", _("Last month")),
        Column("months", _("Months held"), is_number=True),
        Column(
            "price",
            _("Last price (US$/MWh)"),
            value=lambda row: last_prices[row["node"]].price,
            is_number=True,
            sorts=False,
        ),
    )
    listing = Listing(request, rows, columns, name=_("Price history"))
    last_months = {row["node"]: row["last"] for row in listing.rows}
    candidates = MonthlyPrice.objects.filter(month__in=set(last_months.values()), node__in=last_months)
    last_prices = {row.node: row for row in candidates if row.month == last_months[row.node]}
    return listing.response(
        "market/prices/list.html", {"title": _("Price history"), "last_prices": last_prices}
    )


@public
def node_detail(request: HttpRequest, node: str) -> HttpResponse:
    held = get_list_or_404(MonthlyPrice.objects.order_by("-month"), node=node)
    this_month = clock.today().replace(day=1)
    projection = prices.projection(
        nodes=[node],
        months=[add_months(this_month, ahead) for ahead in range(1, 13)],
        history_end=add_months(this_month, -1),
    ).get(node)
    known = nodes_in_force().get(node)
    title = _("Prices of node %(node)s") % {"node": node_label(known) if known else node}
    context = {"title": title, "held": held, "projection": projection}
    return render(request, "market/prices/node.html", {**context, "node": node})


@public
def export(request: HttpRequest) -> FileResponse:
    """Every mean held, in a table that `import_file` and `manage.py project_prices` read back."""
    language = get_language() or settings.LANGUAGE_CODE
    header = [column.label(language) for column in MONTHLY_PRICES.columns]
    held = MonthlyPrice.objects.values_list("node", "month", "price", "hours").iterator()
    rows = ((node, month_key(month), price, hours) for node, month, price, hours in held)
    return documents.attachment(
        name=f"{MONTHLY_PRICES.label(language)}.csv",
        content=write_csv([*header, _("hours")], rows, bom=True),
        content_type="text/csv; charset=utf-8",
    )


@allow(*STAFF)
def import_file(request: SignedInRequest) -> HttpResponse:
    form = PriceImportForm(**posted(request))

    def act(source: Source) -> tuple[int, int]:
        stored = prices.import_prices(actor=request.user, source=source, replace=form.cleaned_data["replace"])
        return stored.added, stored.replaced

    return import_page(
        request,
        form=form,
        act=act,
        title=_("Import prices"),
        lead=_(
            "Give monthly means or hourly ex-ante prices, in one file or a ZIP of several. "
            "A month that lacks hours is kept as partial, and never replaces a whole one."
        ),
        templates={
            _("Monthly template"): reverse("market:monthly_prices_template"),
            _("Hourly template"): reverse("market:hourly_prices_template"),
        },
        back=reverse("market:prices"),
    )


@allow(*STAFF)
def template(request: SignedInRequest, hourly: bool) -> FileResponse:
    return workbook(HOURLY_PRICES if hourly else MONTHLY_PRICES)


@allow(*STAFF)
def correct(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        prices.correct_price(actor=request.user, **data)
        return _address(data["node"])

    return form_page(
        request,
        form=CorrectionForm(**posted(request), initial=request.GET.dict()),
        act=act,
        done=_("The price history was corrected."),
        context={
            "title": _("Correct a price"),
            "lead": _("A published call keeps the prices that it was published with."),
            "submit": _("Save"),
            "back": _address(request.GET.get("node", "")),
        },
    )
