"""Finding a node by what a person types: its number, or its name in any case and without accents."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from market import clock, networks
from solver.case import Node


def node_label(node: Node) -> str:
    return " ".join(
        filter(None, [node.node, node.name, f"{node.kv:g} kV" if node.kv else "", f"({node.area})"])
    )


def nodes_in_force() -> Mapping[str, Node]:
    network = networks.in_force(clock.today())
    return networks.content(network).node_by_id if network else {}


def number_of(typed: str, nodes: Mapping[str, Node]) -> str:
    """The number of the one node with that name. Anything that is no node's name comes back as it is."""
    name = slugify(typed)
    if not name or typed in nodes:
        return typed
    named = [node for node in nodes.values() if slugify(node.name) == name]
    if len(named) > 1:
        raise ValidationError(
            _("Several nodes have that name: %(nodes)s. Type the number.")
            % {"nodes": "; ".join(map(node_label, named))}
        )
    return named[0].node if named else typed
