import pytest
from django.core.exceptions import ValidationError

from market import node_names
from solver.case import Node


def test_a_node_is_found_by_its_number_or_by_a_name_that_only_it_has():
    named = {"4403": "León I", "1": "Nejapa", "2": "Nejapa", "3": "4403", "4": ""}
    nodes = {number: Node(node=number, area="NIC", name=name) for number, name in named.items()}
    typed = ("LEON  i", "4403", "León", "?")
    assert [node_names.number_of(text, nodes) for text in typed] == ["4403", "4403", "León", "?"]
    with pytest.raises(ValidationError, match=r"1 Nejapa \(NIC\); 2 Nejapa"):
        node_names.number_of("nejapa", nodes)


def test_the_register_and_the_price_history_take_a_name(client, market, auction):
    market.file(auction, 5, path=("1", "3"))
    market.file(auction, 5, path=("2", "3"))
    market.list(auction)
    name = node_names.nodes_in_force()["2"].name.upper()
    assert [row.code for row in client.get("/register/", {"node": name}).context["page"]] == ["M2702-0002"]
    assert [row["node"] for row in client.get("/prices/", {"q": name}).context["page"]] == ["2"]
