"""The demo's invented agents, and an account for each part."""

from dataclasses import dataclass
from typing import Any

from market import agents, users
from market.models import Agent, Area, Role, User
from mer_portal.demo.accounts import ACCOUNTS, PASSWORD
from solver import Case

TRADERS = {"1CDEMO1": "trader", "1CDEMO2": "rival"}


@dataclass(frozen=True)
class Cast:
    analyst: User
    approver: User
    traders: dict[str, User]  # by agent's code
    authorities: dict[str, User]  # by area
    operators: dict[str, User]  # by area
    distributors: dict[str, Agent]  # by area


def create_cast(case: Case) -> Cast:
    analyst = _account("analyst", "Analista del EOR", Role.ANALYST)
    approver = _account("approver", "Aprobador del EOR", Role.APPROVER, is_administrator=True)
    _account("regulator", "Regulador", Role.REGULATOR)
    traders = {}
    for code in sorted({bid.agent for bid in case.bids}):
        agent = agents.save_agent(
            actor=analyst,
            code=code,
            name=f"Comercializadora ficticia {code[0]}-{code[-1]}",
            kind=Agent.Kind.TRADER,
        )
        traders[code] = _account(
            TRADERS.get(code, f"trader.{code.lower()}"), f"Operador de {code}", Role.TRADER, agent=agent
        )
    _account("viewer", "Consulta de 1CDEMO1", Role.VIEWER, agent=traders["1CDEMO1"].agent)

    cast = Cast(analyst, approver, traders, {}, {}, {})
    for area in Area.objects.all():
        suffix = "" if area.code == "GUA" else f".{area.code.lower()}"
        cast.authorities[area.code] = _account(
            f"authority{suffix}", f"Autoridad de {area}", Role.AUTHORITY, area=area
        )
        cast.operators[area.code] = _account(
            f"operator{suffix}", f"OS/OM de {area}", Role.OPERATOR, area=area
        )
        cast.distributors[area.code] = agents.save_agent(
            actor=analyst,
            code=f"{area.position}DDEMO1",
            name=f"Distribuidora ficticia de {area}",
            kind=Agent.Kind.DISTRIBUTOR,
        )
    return cast


def _account(mailbox: str, name: str, role: Role, **fields: Any) -> User:
    email = f"{mailbox}@demo.example"
    password = PASSWORD if email in ACCOUNTS else None
    return users.create_user(actor=None, email=email, name=name, role=role, password=password, **fields)
