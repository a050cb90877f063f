from dataclasses import dataclass, field

# `trader` and `viewer` work for the agent that owns the records, and `rival` for another. `authority` and
# `operator` are Guatemala's, and the foreign ones are Honduras's. The approver is also an administrator.
OWNER = frozenset({"trader", "viewer"})
TRADERS = frozenset({"trader", "rival"})
AGENTS = OWNER | TRADERS
STAFF = frozenset({"analyst", "approver"})
OVERSIGHT = STAFF | {"regulator"}
AUTHORITIES = frozenset({"authority", "foreign_authority"})
OPERATORS = frozenset({"operator", "foreign_operator"})
SIGNED_IN = AGENTS | OVERSIGHT | AUTHORITIES | OPERATORS
EVERYONE = SIGNED_IN | {"public"}
NOBODY = frozenset()


@dataclass(frozen=True)
class Route:
    """`args` are the address's arguments. One written `@name` is looked up in the world's `ids`."""

    name: str
    allowed: frozenset | set
    args: tuple = ()
    method: str = "GET"
    query: str = ""


def post(name, allowed, args=()):
    return Route(name, allowed, args, "POST")


def api(allowed, names, args=(), method="GET", query=""):
    """Rows for several API routes. tests/api/test_schema.py also starts its calls from them."""
    return [Route(f"api:{name}", allowed, args, method, query) for name in names.split()]


@dataclass(frozen=True)
class World:
    ids: dict = field(default_factory=dict)
    secrets: dict = field(
        default_factory=dict
    )  # text: who may read it. At least one of them must come across it.
