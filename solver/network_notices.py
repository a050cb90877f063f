"""What someone should know about a network before they accept it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from solver.case import Line, Node
from solver.network import MIN_REACTANCE_PU, Network
from tables.messages import Message, gettext_noop

_MOST_LISTED = 10


def listing(template: str, names: Sequence[str]) -> Iterator[Message]:
    """One message with the count and the first names, or none if there are no names."""
    if names:
        shown = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
        yield Message(template, {"count": len(names), "names": shown})


def islands(nodes: Sequence[Node], lines: Sequence[Line]) -> list[list[str]]:
    """The nodes of each island, the largest first. Raises `ClearingError` if the flows are undetermined."""
    network = Network(nodes=(node.node for node in nodes), lines=lines, reference_node=nodes[0].node)
    members = defaultdict(list)
    for node, island in zip(network.nodes, network.island, strict=True):
        members[island].append(node)
    return sorted(members.values(), key=len, reverse=True)


def island_notices(parts: Sequence[Sequence[str]]) -> Iterator[Message]:
    yield from listing(
        gettext_noop("Nodes with no line in service, where no right can be awarded (%(count)s): %(names)s."),
        [part[0] for part in parts if len(part) == 1],
    )
    yield from listing(
        gettext_noop(
            "Islands apart from the main network, which no right can enter or leave (%(count)s): %(names)s."
        ),
        [f"[{' '.join(part[:3])}{' …' if len(part) > 3 else ''}]" for part in parts[1:] if len(part) > 1],
    )


def value_notices(nodes: Sequence[Node], lines: Sequence[Line]) -> Iterator[Message]:
    yield from listing(
        gettext_noop("Lines with zero reactance, taken as 0.000001 p.u. (%(count)s): %(names)s."),
        [line.line for line in lines if abs(line.x_pu) < MIN_REACTANCE_PU],
    )
    yield from listing(
        gettext_noop("Lines with negative reactance, which keep their sign (%(count)s): %(names)s."),
        [line.line for line in lines if line.x_pu <= -MIN_REACTANCE_PU],
    )
    yield from listing(
        gettext_noop("Lines with negative resistance, lossless in the auction (%(count)s): %(names)s."),
        [line.line for line in lines if line.r_pu < 0],
    )
    yield from listing(
        gettext_noop("Lines with no limit (%(count)s): %(names)s."),
        [line.line for line in lines if line.limit_mw is None and line.reverse_limit_mw is None],
    )
    yield from listing(
        gettext_noop("Names that several nodes share, told apart by their numbers (%(count)s): %(names)s."),
        [name for name, count in Counter(node.name for node in nodes).items() if name and count > 1],
    )
