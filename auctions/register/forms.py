"""The filters above the register's pages. A value that is not valid is pointed out, and finds nothing."""

from collections.abc import Sequence
from dataclasses import fields
from functools import lru_cache
from typing import Any, cast

from django import forms
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from auctions.models import Auction, Deadline, PastAuction, RightKind
from auctions.register.selection import Selection
from market import clock, networks
from market.access import has_role
from market.forms import DateField, MonthField, ReasonField
from market.models import OVERSIGHT, Area, NetworkVersion
from market.node_names import nodes_in_force, number_of

ANY = ("", pgettext_lazy("filter", "Any"))
Choices = Sequence[tuple[str, Any]]


def choice(label: Any, choices: Choices = ()) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[ANY, *choices])


@lru_cache(maxsize=2)
def _node_options(network: NetworkVersion, sha256: str) -> str:
    """Writing 2,000 options takes as long as the rest of the page. The hash is part of the key."""
    nodes = networks.content(network).nodes
    return format_html_join("", '<option value="{}">{}</option>', ((node.node, node.name) for node in nodes))


class FilterForm(forms.Form):
    def __init__(self, request: HttpRequest, *, without: Sequence[str] = ()) -> None:
        super().__init__(request.GET)
        for name in (*without, *(() if has_role(request.user, *OVERSIGHT) else ("as_of",))):
            self.fields.pop(name, None)

    def offer(self, name: str, choices: Choices) -> None:
        cast(forms.ChoiceField, self.fields[name]).choices = [ANY, *choices]


class SelectionForm(FilterForm):
    q = forms.CharField(label=_("Search"), required=False, max_length=200, widget=forms.SearchInput)
    auction = forms.CharField(
        label=_("Auction"), required=False, max_length=20, widget=forms.TextInput({"list": "auction-codes"})
    )
    agent = forms.CharField(label=_("Agent's code"), required=False, max_length=30)
    node = forms.CharField(
        label=_("Node"), required=False, max_length=100, widget=forms.TextInput({"list": "node-codes"})
    )
    from_country = choice(_("From country"))
    to_country = choice(_("To country"))
    kind = choice(_("Kind"), [(kind, kind) for kind in RightKind.values])
    state = choice(_("State"))
    as_of = DateField(label=_("As it stood on"), required=False)

    def __init__(self, request: HttpRequest, *, states: Choices = (), without: Sequence[str] = ()) -> None:
        super().__init__(request, without=without if states else (*without, "state"))
        self.country_names = dict(Area.objects.values_list("code", "name"))
        for name in ("from_country", "to_country"):
            self.offer(name, list(self.country_names.items()))
        if states:
            self.offer("state", states)

    def clean_node(self) -> str:
        typed = self.cleaned_data["node"]
        return number_of(typed, nodes_in_force()) if typed else ""

    def selection(self) -> Selection:
        names = {field.name for field in fields(Selection)}
        return Selection(**{name: value for name, value in self.cleaned_data.items() if name in names})

    def node_options(self) -> str:
        """Suggestions, so that a node can be picked by its name."""
        network = networks.in_force(clock.today())
        return _node_options(network, network.sha256) if network else ""

    def auction_codes(self) -> list[str]:
        own = Auction.objects.exclude(lists_published_at=None).values_list("code", flat=True)
        return [*own, *PastAuction.objects.values_list("code", flat=True)]


class ConcentrationForm(SelectionForm):
    month = MonthField(label=_("Month"), required=False)
    paths = forms.ChoiceField(
        label=_("Paths"),
        required=False,
        choices=[("", _("Between countries")), ("nodes", _("Between nodes"))],
    )
    field_order = ["month", "paths"]

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request, without=("q", "auction", "agent"))


class DeadlineForm(FilterForm):
    auction = forms.CharField(label=_("Auction"), required=False, max_length=20)
    outcome = choice(_("Outcome"), Deadline.Outcome.choices)


class TrailForm(FilterForm):
    auction = forms.CharField(label=_("Auction"), required=False, max_length=20)
    actor = forms.CharField(label=_("User's e-mail"), required=False, max_length=254)
    record = forms.CharField(label=_("Record's code"), required=False, max_length=120)

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request)
        if ":" in request.GET.get("record", ""):  # a link's reference, which means nothing to a reader
            self.fields["record"].widget = forms.HiddenInput()


class RemovalForm(forms.Form):
    reason = ReasonField(label=_("Reason"))
