import pkgutil
from importlib import import_module
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from pypdf import PdfReader

import tests.access
from market.models import Role
from tests.people import make_user

TABLES = {
    module.name: import_module(f"tests.access.{module.name}")
    for module in pkgutil.iter_modules(tests.access.__path__)
    if module.name.endswith("_routes")
}


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(
                pattern.url_patterns, f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            )
        else:
            yield f"{namespace}{pattern.name}"


def test_every_route_has_a_row():
    listed = {route.name for table in TABLES.values() for route in table.ROUTES}
    assert set(route_names(get_resolver().url_patterns)) == listed


def users_of(market):
    return {
        "public": None,
        "trader": market.trader,
        "viewer": make_user(Role.VIEWER, agent=market.trader.agent),
        "rival": market.rival,
        "analyst": market.analyst,
        "approver": market.approver,
        "regulator": market.regulator,
        "authority": market.authorities["GUA"],
        "foreign_authority": make_user(Role.AUTHORITY, area_id="HON"),
        "operator": make_user(Role.OPERATOR, area_id="GUA"),
        "foreign_operator": make_user(Role.OPERATOR, area_id="HON"),
    }


def visitors(market):
    for name, user in users_of(market).items():
        client = Client()
        if user:
            client.force_login(user)
        yield name, client


def readable(content):
    """All the text in an answer, whatever its format."""
    if content.startswith(b"%PDF") and b"%%EOF" in content:
        return "".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            return "".join(readable(archive.read(name)) for name in archive.namelist())
    return content.decode(errors="replace")


def ask(client, route, world):
    """Whether the visitor got in, and what they read. Whatever the request did is undone."""
    args = [world.ids[arg[1:]] if str(arg).startswith("@") else arg for arg in route.args]
    cookies = client.cookies.output(header="", sep=";", attrs=[])
    with transaction.atomic():
        response = client.generic(route.method, reverse(route.name, args=args) + route.query)
        transaction.set_rollback(True)
    content = response.getvalue()
    flash = response.cookies.get("messages")
    shown = " ".join(str(message) for message in response.wsgi_request._messages) if flash else ""
    client.cookies.clear()
    client.cookies.load(cookies)
    assert response.status_code != 405, f"{route.name} does not take {route.method}"
    sent_to_sign_in = response.get("Location", "").startswith(reverse("account_login"))
    return response.status_code not in (401, 403, 404) and not sent_to_sign_in, readable(content) + shown


@pytest.mark.sweep
@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_each_role_opens_its_routes_and_reads_no_secret_of_another(market, table):
    world, wrong, seen = table.populate(market), [], set()
    for visitor, client in visitors(market):
        for route in table.ROUTES:
            got_in, text = ask(client, route, world)
            if got_in != (visitor in route.allowed):
                wrong.append(
                    f"{visitor} {'got into' if got_in else 'was kept out of'} {route.name}{route.args}"
                )
            found = {secret for secret in world.secrets if secret in text or secret in text.replace(",", "")}
            seen |= found
            wrong += [
                f"{visitor} read {secret} in {route.name}{route.args}"
                for secret in found
                if visitor not in world.secrets[secret]
            ]
    assert not wrong, "\n".join(wrong)
    assert seen == set(world.secrets), "a secret that nobody came across shows nothing"
