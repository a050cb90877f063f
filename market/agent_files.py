"""Agents in a spreadsheet."""

from collections.abc import Iterator

from django.db import transaction
from django.utils.translation import gettext_noop

from market import agents
from market.access import require
from market.area_column import area_keyword
from market.models import STAFF, Agent, Area, User
from market.wording import message
from tables import Column, Identifier, Keyword, Problem, Rows, Source, Table, TableError, Text, read_table
from tables.messages import Message

MAX_AGENTS = 2_000
KIND = Keyword(
    {
        "trader": ("comercializador", "comercializadora", "trading company"),
        "distributor": ("distribuidor", "distribuidora"),
        "generator": ("generador", "generadora"),
        "large_user": ("gran_usuario", "gran consumidor"),
        "transmitter": ("transmisor", "transmisora", "agente transmisor", "transmission agent"),
    }
)


def table() -> Table:
    code_help = gettext_noop("The country's digit, a letter and the national code, such as 1GNORTE.")
    columns = (
        Column("code", "código", Identifier(max_length=30), aliases=("agent", "agente"), help=code_help),
        Column("name", "nombre", Text(max_length=200)),
        Column("kind", "tipo", KIND, aliases=("type",)),
        Column("country", "país", area_keyword(Area.objects.all()), required=False, aliases=("area",)),
    )
    return Table("agents", "agentes", columns, key=("code",), max_rows=MAX_AGENTS)


def import_agents(*, actor: User, source: Source) -> tuple[int, int]:
    """Add new agents and update the name and kind of known ones, all or nothing. Returns both counts."""
    require(actor, *STAFF)
    problems: list[Problem] = []
    rows = read_table(source, table(), problems=problems)
    problems += _code_problems(rows)
    if not rows and not problems:
        problems.append(rows.problem(Message(gettext_noop("There are no rows under the header."))))
    if problems:
        raise TableError(problems)
    with transaction.atomic():
        # Locked before the first audit record, as every rule does.
        known = {agent.code: agent for agent in Agent.objects.select_for_update(no_key=True)}
        added = updated = 0
        for row in rows:
            agent = known.get(row["code"].upper())
            saved = agents.save_agent(
                actor=actor, code=row["code"], name=row["name"], kind=row["kind"], agent=agent
            )
            added += agent is None
            updated += agent is not None and (agent.name, agent.kind) != (saved.name, saved.kind)
    return added, updated


def _code_problems(rows: Rows) -> Iterator[Problem]:
    areas = Area.objects.in_bulk()
    first_spelling: dict[str, str] = {}
    for row in rows.valid():
        if row["code"] is None:
            continue
        code, area = row["code"].upper(), areas.get(row["country"])
        if fault := agents.code_fault(code=code, kind=row["kind"], area=area, areas=list(areas.values())):
            yield row.problem("code", fault)
        elif (earlier := first_spelling.setdefault(code, row["code"])) != row["code"]:
            text = gettext_noop("This is the same code as %(code)s, in an earlier row.")
            yield row.problem("code", message(text, code=earlier))
