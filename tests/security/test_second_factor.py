import re

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from market.models import AuditEvent, Role
from tests.access.test_roles import TABLES
from tests.api.callers import Caller
from tests.people import make_user, sign_in_fully
from tests.security.signing_in import (
    PASSWORD,
    code_of,
    give_code,
    give_password,
    is_in,
    set_up_factor,
    with_password,
)

pytestmark = pytest.mark.usefixtures("as_deployed")
NEEDED_TO_SET_IT_UP = {"mfa_activate_totp", "account_reauthenticate", "account_logout", "market:language"}


@pytest.fixture
def user(committed_db):
    """allauth tells of a new factor only once it is committed."""
    return with_password(make_user(Role.ANALYST))


def actions():
    return list(AuditEvent.objects.order_by("number").values_list("action", flat=True))


def every_address():
    """The role table has a row for each route. The guard answers before any record is looked up."""
    routes = {(route.name, route.method): route for table in TABLES.values() for route in table.ROUTES}
    for route in routes.values():
        yield route, reverse(route.name, args=[1 if str(arg)[0] == "@" else arg for arg in route.args])


@pytest.mark.parametrize("role", [Role.ANALYST, Role.APPROVER, Role.REGULATOR])
def test_a_password_alone_opens_no_route(db, role):
    client, let_through = give_password(with_password(make_user(role))), set()
    for route, address in every_address():
        answer = client.generic(route.method, address) if route.name not in NEEDED_TO_SET_IT_UP else None
        if answer is None:
            continue
        if route.name.startswith("api:"):
            is_held = answer.status_code == 403 and answer.json()["code"] == "forbidden"
        else:
            is_held = answer.get("Location") == reverse("mfa_activate_totp")
        if not is_held:
            let_through.add(route.name)
    assert not let_through


def test_once_set_up_every_sign_in_needs_a_fresh_code(user):
    first, key, codes = set_up_factor(user)
    assert is_in(first) and len(codes) == 10
    assert first.get(reverse("api:caller")).json()["user"]["email"] == user.email
    assert codes[0] not in first.get(reverse("mfa_view_recovery_codes")).text

    second, code = give_password(user), code_of(key)
    assert second.answer.url == reverse("mfa_authenticate")
    assert not is_in(second) and second.get(reverse("api:caller")).status_code == 401
    assert not is_in(give_code(second, "abcdef"))
    assert is_in(give_code(second, code))
    assert not is_in(give_code(give_password(user), code))
    assert actions()[:4] == [
        "user.signed_in",
        "user.second_factor_added",
        "user.second_factor_failed",
        "user.signed_in",
    ]


def test_a_recovery_code_works_once_and_its_owner_is_told(user, mailoutbox):
    _client, _key, codes = set_up_factor(user)
    client = give_code(give_password(user), codes[0])
    assert "Recovery codes left: 9" in client.get(reverse("account_page")).text
    assert "used a recovery code" in mailoutbox[-1].subject
    assert not is_in(give_code(give_password(user), codes[0]))


def test_guessing_codes_locks_out_even_the_right_one(user):
    _client, key, _codes = set_up_factor(user)
    client = give_password(user)
    for _ in range(5):
        give_code(client, "abcdef")
    assert not is_in(give_code(client, code_of(key)))


def test_a_session_that_never_showed_the_factor_is_ended_and_cannot_remove_it(user):
    older = give_password(user)
    set_up_factor(user)
    assert older.get(reverse("market:inbox")).url.startswith(reverse("account_login"))
    older.force_login(user)
    assert older.post(reverse("mfa_deactivate_totp")).url.startswith(reverse("account_login"))
    assert user.authenticator_set.count() == 2


def test_removing_it_holds_staff_until_there_is_a_new_one(user):
    client, _key, _codes = set_up_factor(user)
    client.post(reverse("mfa_deactivate_totp"))
    assert client.get(reverse("market:inbox")).url == reverse("mfa_activate_totp")
    assert actions()[-1] == "user.second_factor_removed"


def test_a_password_reset_does_not_get_round_it(user, mailoutbox, client):
    earlier, key, _codes = set_up_factor(user)
    client.post(reverse("account_reset_password"), {"email": user.email})
    link = re.search(r"http://127.0.0.1:8000(/\S+)", mailoutbox[-1].body)[1]
    new = "otra frase bien larga"
    client.post(client.get(link).url, {"password1": new, "password2": new})
    assert not is_in(client) and not is_in(earlier)
    assert not is_in(give_password(user, new, client))
    assert is_in(give_code(client, code_of(key)))
    assert "user.password_set" in actions()


def test_it_is_offered_to_an_agent_and_binds_once_chosen(committed_db, trader):
    before = give_password(with_password(trader))
    assert reverse("mfa_activate_totp") in before.get(reverse("account_page")).text
    _client, key, _codes = set_up_factor(trader)
    after = give_password(trader)
    assert not is_in(before) and not is_in(after)
    assert is_in(give_code(after, code_of(key)))


def test_an_administrator_resets_a_lost_one_with_its_sessions_and_tokens(user, client):
    session, _key, _codes = set_up_factor(user)
    program, administrator = Caller(user), make_user(Role.APPROVER, is_administrator=True)
    sign_in_fully(client, administrator)
    assert client.post(reverse("market:reset_second_factor", args=[user.pk])).status_code == 302

    event = AuditEvent.objects.first()
    assert (event.action, event.actor, event.subject_id) == (
        "user.second_factor_reset",
        administrator,
        str(user.pk),
    )
    assert not is_in(session) and program.get("caller").status_code == 401
    assert give_password(user, PASSWORD).get(reverse("home")).url == reverse("mfa_activate_totp")
    assert (
        "Another administrator"
        in client.post(reverse("market:reset_second_factor", args=[administrator.pk])).text
    )


def test_the_command_resets_that_of_the_last_administrator(user):
    set_up_factor(user)
    call_command("reset_second_factor", user.email.upper())
    assert not user.authenticator_set.exists() and actions()[-1] == "user.second_factor_reset"
    for email, cause in ((user.email, "second factor"), ("nobody@example.org", "No account")):
        with pytest.raises(CommandError, match=cause):
            call_command("reset_second_factor", email)


def test_the_set_up_page_is_not_cached(user):
    client = give_password(user, client=Client())
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    assert "no-store" in client.get(reverse("mfa_activate_totp"))["Cache-Control"]
