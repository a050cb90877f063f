import secrets
from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from auctions.filing import MAX_AMOUNT_USD, MAX_MW
from market.forms import NumberField
from market.node_names import node_label, number_of
from solver.case import Node


class NodeField(forms.CharField):
    """Takes a node's number, or a name that only one node has. The page offers a `#nodes` list."""

    nodes: Mapping[str, Node] = {}

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.TextInput(
            {"list": "nodes", "autocomplete": "off", "placeholder": gettext_lazy("Number or name")}
        )
        super().__init__(max_length=100, widget=widget, **kwargs)

    def clean(self, value: Any) -> str:
        typed: str = super().clean(value)
        number = number_of(typed, self.nodes)
        if number and number not in self.nodes:
            raise forms.ValidationError(
                _("No node that you can choose is called “%(typed)s”. Pick one from the list.")
                % {"typed": typed}
            )
        return number


class PathForm(forms.Form):
    injection_node = NodeField(label=gettext_lazy("Injection node"))
    withdrawal_node = NodeField(label=gettext_lazy("Withdrawal node"))

    def __init__(self, *, nodes: Mapping[str, Node], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.node_options = [(node.node, node_label(node)) for node in nodes.values()]
        for field in self.fields.values():
            if isinstance(field, NodeField):
                field.nodes = nodes


def mw_field(**kwargs: Any) -> NumberField:
    defaults: dict[str, Any] = {"label": gettext_lazy("Power"), "unit": "MW"}
    return NumberField(min_value=MAX_MW / 10**7, max_value=MAX_MW, decimal_places=3, **defaults | kwargs)


def usd_field(**kwargs: Any) -> NumberField:
    return NumberField(max_value=MAX_AMOUNT_USD, decimal_places=2, unit="US$", **{"min_value": 0} | kwargs)


def new_key() -> str:
    return secrets.token_urlsafe(16)


class KeyedForm(forms.Form):
    """Carries the key that makes a double click, or a reload, count once."""

    key = forms.CharField(max_length=64, initial=new_key, widget=forms.HiddenInput)

    def renew_key(self) -> None:
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["key"] = new_key()


class YesNoField(forms.TypedChoiceField):
    def __init__(self, *, yes: Any, no: Any, **kwargs: Any) -> None:
        super().__init__(
            choices=[("yes", yes), ("no", no)], coerce="yes".__eq__, widget=forms.RadioSelect, **kwargs
        )
