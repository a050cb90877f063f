"""Who holds the rights on each path in a month, and how concentrated that is."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from auctions.models import PastRightMonth
from auctions.register import countries, sources
from auctions.register.selection import Selection
from market.access import require
from market.models import OVERSIGHT, User
from market.money import to_cents


@dataclass(frozen=True)
class Holding:
    agent: str
    agent_name: str
    mw: Decimal
    percent: Decimal


@dataclass(frozen=True)
class Path:
    origin: str
    destination: str
    mw: Decimal
    hhi: int
    holdings: list[Holding]  # the largest first


def hhi(holdings: Iterable[Decimal]) -> int:
    """The Herfindahl-Hirschman index: the sum of the squared percentages. One holder alone gives 10,000.

    >>> hhi([Decimal(60), Decimal(40)])
    5200
    """
    sizes = list(holdings)
    index = 10_000 * sum(size * size for size in sizes) / sum(sizes, Decimal(0)) ** 2
    return int(index.to_integral_value(ROUND_HALF_UP))


def by_path(*, actor: User, month: date, selection: Selection, by_nodes: bool = False) -> list[Path]:
    """Standing rights from country to country, or from node to node, the fullest path first.

    Shares are of the whole path, so only the selection's kind, countries, node and date apply.
    """
    require(actor, *OVERSIGHT)
    whole_paths = Selection(
        **{name: getattr(selection, name) for name in ("kind", "from_country", "to_country", "node", "as_of")}
    )
    country_of = countries.of_nodes()
    held: dict[tuple[str, str], dict[tuple[str, str], Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for months in sources.standing_months(whole_paths):
        is_stated = months.model is PastRightMonth and not by_nodes
        ends = ("from_country", "to_country") if is_stated else ("injection_node", "withdrawal_node")
        rows = months.filter(month=month.replace(day=1), mw__gt=0).values_list(
            *(f"right__{name}" for name in (*ends, "agent__code", "agent__name")), "mw"
        )
        for origin, destination, agent, name, mw in rows:
            if not (by_nodes or is_stated):
                origin, destination = country_of[origin], country_of[destination]
            held[origin, destination][agent, name] += mw
    paths = [_path(*ends, holders) for ends, holders in held.items()]
    return sorted(paths, key=lambda path: (-path.mw, path.origin, path.destination))


def _path(origin: str, destination: str, holders: dict[tuple[str, str], Decimal]) -> Path:
    total = sum(holders.values(), Decimal(0))
    largest_first = sorted(holders.items(), key=lambda holder: (-holder[1], holder[0]))
    holdings = [Holding(*agent, mw, to_cents(100 * mw / total)) for agent, mw in largest_first]
    return Path(origin, destination, total, hhi(holders.values()), holdings)
