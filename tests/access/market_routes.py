"""Sign-in, and the market's own data."""

from datetime import date
from decimal import Decimal

from market import clock, maintenance, network_drafts, tokens
from market.models import Holiday, Role
from tests.access.table import (
    EVERYONE,
    NOBODY,
    OPERATORS,
    OVERSIGHT,
    SIGNED_IN,
    STAFF,
    Route,
    World,
    api,
    post,
)
from tests.market.grids import MATPOWER
from tests.people import make_user

AGENT, VERSION, WORK = ("1CUNO",), ("@network",), ("@maintenance",)


def populate(market):
    work = maintenance.Work(
        place="Moyuta",
        starts_at=clock.at(date(2027, 2, 3), 6),
        ends_at=clock.at(date(2027, 2, 4), 6),
        restoration_hours=Decimal(2),
        description="trabajo-reservado",
        applicant="Jefatura",
        company="Transmisora",
    )
    request = maintenance.file(actor=make_user(Role.OPERATOR, area_id="GUA"), line="1-2-1", work=work)
    accepted, waiting = (
        network_drafts.upload(actor=market.analyst, name="AC", files=[("two.m", MATPOWER)]) for _ in range(2)
    )
    network_drafts.configure(
        actor=market.analyst, draft=accepted, area_map={"7": "GUA", "8": "ELS"}, reference_node="1"
    )
    ids = {
        "network": network_drafts.accept(
            actor=market.analyst, draft=accepted, in_force_from=date(2030, 1, 1)
        ).number,
        "draft": waiting.pk,
        "maintenance": request.code,
        "capacity": market.export_limit.pk,
        "holiday": Holiday.objects.create(date=date(2027, 3, 3), name="Asueto").pk,
        "user": make_user(Role.VIEWER, agent=market.buyer, email="reservado@example.org").pk,
        "regulator": market.regulator.pk,
        "token": tokens.create(actor=market.regulator, name="llave-reservada", scopes=["read"], days=1)[0].pk,
    }
    return World(
        ids,
        {
            "trabajo-reservado": OVERSIGHT | {"operator"},
            "reservado@example.org": OVERSIGHT,
            "llave-reservada": {"regulator"},
        },
    )


def each(allowed, names, args=(), method="GET"):
    return [Route(f"market:{name}", allowed, args, method) for name in names.split()]


ROUTES = [
    Route("account_login", EVERYONE),
    Route("account_logout", EVERYONE),
    Route("account_inactive", EVERYONE),
    Route("account_change_password", SIGNED_IN),
    Route("account_reset_password", EVERYONE),
    Route("account_reset_password_done", EVERYONE),
    Route("account_reset_password_from_key", EVERYONE, ("1", "expired")),
    Route("account_reset_password_from_key_done", EVERYONE),
    post("demo_clock", NOBODY),
    post("demo_account", NOBODY),
    post("market:language", EVERYONE),
    *each(EVERYONE, "holidays capacities capacities_export prices prices_export networks"),
    *each(OVERSIGHT, "agents users"),
    *each(STAFF, "add_agent import_agents agents_template add_agent_user add_holiday add_capacity"),
    *each(STAFF, "import_capacities capacities_template import_prices correct_price"),
    *each(STAFF, "monthly_prices_template hourly_prices_template network_upload network_template"),
    *each(OVERSIGHT, "agent", AGENT),
    *each(STAFF, "edit_agent authorise_agent suspend_agent record_default clear_default", AGENT),
    *each({"approver"}, "add_institution_user"),
    *each(STAFF, "edit_user", ("@user",)),
    *each(STAFF, "invite_user", ("@user",), "POST"),
    *each({"approver"}, "edit_user", ("@regulator",)),
    *each({"approver"}, "invite_user", ("@regulator",), "POST"),
    *each(STAFF, "load_holidays", (2028,), "POST"),
    *each(STAFF, "remove_holiday", ("@holiday",), "POST"),
    *each(STAFF, "edit_capacity", ("@capacity",)),
    *each(STAFF, "remove_capacity", ("@capacity",), "POST"),
    *each(EVERYONE, "node_prices", ("1",)),
    *each(EVERYONE, "network network_nodes network_lines network_groups network_rtr", VERSION),
    *each(EVERYONE, "network_rtr_xlsx network_xlsx network_zip", VERSION),
    *each(OVERSIGHT, "network_ac_data", VERSION),
    *each(OVERSIGHT, "network_draft network_source", ("@draft",)),
    *each(STAFF, "network_draft network_discard", ("@draft",), "POST"),
    *each(OVERSIGHT | OPERATORS, "maintenance"),
    *each(STAFF | OPERATORS, "maintenance_file"),
    *each(OVERSIGHT | {"operator"}, "maintenance_request", WORK),
    *each(STAFF, "maintenance_approve maintenance_refuse", WORK),
    *each(STAFF | {"operator"}, "maintenance_cancel", WORK),
    *each(SIGNED_IN, "tokens"),
    *each({"regulator"}, "revoke_token", ("@token",), "POST"),
    *api(EVERYONE, "areas holidays capacities capacities_workbook price_history"),
    *api(EVERYONE, "price_projection", query="?node=1"),
    *api(OVERSIGHT, "agents users network_drafts"),
    *api(OVERSIGHT, "agent", AGENT),
    *api(EVERYONE, "networks network_in_force"),
    *api(EVERYONE, "network network_nodes network_lines network_groups network_rtr", VERSION),
    *api(EVERYONE, "network_rtr_workbook network_workbook network_archive", VERSION),
    *api(OVERSIGHT, "network_ac_data", VERSION),
    *api(OVERSIGHT, "network_draft_source", ("@draft",)),
    *api(OVERSIGHT | OPERATORS, "maintenance_requests"),
    *api(OVERSIGHT | {"operator"}, "maintenance_request", WORK),
    *api(STAFF | OPERATORS, "file_maintenance", (), "POST"),
    *api(STAFF | {"operator"}, "cancel_maintenance", WORK, "POST"),
]
