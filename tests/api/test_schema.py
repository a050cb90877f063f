"""The schema, and Schemathesis on it. API_EXAMPLES=100 makes the run a deep one, and API_SEED another."""

import os
from copy import deepcopy
from functools import cache
from urllib.parse import parse_qsl

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import close_old_connections, connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from market.api.operations import Listing
from mer_portal.api_urls import urlpatterns
from tests.access.test_roles import TABLES, users_of
from tests.api.callers import OPERATIONS, Caller
from tests.api.sound_bodies import sound_bodies

EXAMPLES, SEED = int(os.environ.get("API_EXAMPLES", 2)), int(os.environ.get("API_SEED", 1))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
DATED = ("date", "date-time")
NAMES = {f"api:{name}" for name in OPERATIONS}
ROWS = {
    name: rows
    for name, table in TABLES.items()
    if (rows := [row for row in table.ROUTES if row.allowed and row.name in NAMES])
}
# Operations that the rules refuse in their row's world, and that test_acts.py carries out.
REFUSED = {"withdraw_guarantee", "file_challenge", "register_firm_contract"}


def test_the_schema_is_valid_and_is_generated_with_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "operationId: file_request\n" in (tmp_path / "schema.yaml").read_text()


def test_names_are_unique_and_each_operation_has_a_row_that_someone_may_call():
    assert len(urlpatterns) == len(OPERATIONS) + len(["reference", "schema"])
    assert {row.name.removeprefix("api:") for rows in ROWS.values() for row in rows} == set(OPERATIONS)


def test_fields_are_named_alike_everywhere(client, db):
    shapes = client.get("/api/v1/schema/").json()["components"]["schemas"].values()
    fields = [field for shape in shapes for field in shape.get("properties", {}).items()]
    days, moments = ({name for name, field in fields if field.get("format") == kind} for kind in DATED)
    assert {name for name in days if not name.endswith(("day", "_on", "_from"))} == {"value_date"}
    assert {name for name in moments if not name.endswith("_at")} == {"at", "now"}
    assert "status" not in dict(fields)
    assert not [name for name in OPERATIONS if name.endswith("_list")]


@cache
def served_schema():
    return schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())


@pytest.fixture
def unhindered(settings):
    """No throttling, and the test's transaction outlives each call, as it does under Django's client."""
    settings.API_CALLS_PER_MINUTE = dict.fromkeys(settings.API_CALLS_PER_MINUTE, 10**9)
    settings.ALLOWED_HOSTS = ["localhost"]
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def call(case, caller):
    with transaction.atomic():
        response = case.call(headers=caller.headers)
        transaction.set_rollback(True)
    case.validate_response(response, checks=CHECKS)
    return response


def sound_case(operation, row, world, body):
    names = [parameter.name for parameter in operation.path_parameters]
    values = [world.ids[arg[1:]] if str(arg).startswith("@") else arg for arg in row.args]
    address = dict(
        zip(sorted(names, key=lambda name: operation.path.index(f"{{{name}}}")), values, strict=True)
    )
    content = {"body": body, "media_type": operation.body[0].media_type} if body else {}
    return operation.Case(
        path_parameters={name: str(value) for name, value in address.items()},
        query=dict(parse_qsl(row.query.removeprefix("?"))),
        headers={"Idempotency-Key": "sound"},
        **content,
    )


def fuzz(sound, insiders, everyone):
    """Most cases keep the sound call's address and part of its body, or none would reach the rules."""
    cases = st.one_of(
        sound.operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode
    )

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases, st.randoms(use_true_random=True))
    def check(case, random):
        if random.random() < 0.25:
            call(case, random.choice(everyone))
            return
        case.path_parameters, case.headers = sound.path_parameters, sound.headers
        case.query = sound.query | some_of(case.query or {}, random)
        if isinstance(case.body, dict) and isinstance(sound.body, dict):
            case.body = deepcopy(sound.body) | some_of(case.body, random)
        call(case, random.choice(insiders))

    check()


def some_of(values, random):
    return dict(random.sample(list(values.items()), min(len(values), random.randint(1, 2))))


def queries_for(sound, caller, page_size):
    case = sound.operation.Case(
        path_parameters=sound.path_parameters, query=sound.query | {"page_size": page_size}
    )
    with CaptureQueriesContext(connection) as queries:
        case.call(headers=caller.headers)
    return len(queries)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ROWS)
def test_schemathesis_finds_no_server_error_or_mismatch(market, unhindered, name):
    world, bodies, fuzzed = TABLES[name].populate(market), sound_bodies(), set()
    callers = {visitor: Caller(user) for visitor, user in users_of(market).items()}
    for row in ROWS[name]:
        route = row.name.removeprefix("api:")
        sound = sound_case(served_schema().find_operation_by_id(route), row, world, bodies.get(route))
        insiders = [callers[visitor] for visitor in sorted(row.allowed)]
        answers = [call(sound, caller) for caller in (insiders[0], insiders[-1])]
        statuses = [answer.status_code for answer in answers]
        assert min(statuses) < 300 or (route in REFUSED and 422 in statuses), (route, answers[-1].text)
        if isinstance(OPERATIONS[route], Listing) and "regulator" in row.allowed:
            one, many = (queries_for(sound, callers["regulator"], size) for size in (1, 50))
            assert 0 < many <= one, f"the queries of {route} grow with its rows"
        if route not in fuzzed:
            fuzzed.add(route)
            fuzz(sound, insiders, list(callers.values()))
