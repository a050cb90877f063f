import io
import re

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from market import users
from market.errors import RuleError
from market.models import Area, AuditEvent, Notification, Role, User
from market.wording import translated
from tests.market.mail import REFUSING
from tests.market.pages import query_count, url
from tests.people import make_agent, make_user

PASSWORD = "tres volcanes y un lago"


def update(actor, user, **changes):
    fields = {name: getattr(user, name) for name in users.EDITABLE}
    return users.update_user(actor=actor, user=user, **{**fields, **changes})


def add_colleague(client, email):
    data = {"agent": "1CUNO", "email": email, "name": "New user", "role": "viewer", "language": "en"}
    return client.post(url("add_agent_user"), data, follow=True)


def test_a_new_user_sets_a_password_from_a_link_that_staff_never_see(client, analyst, trader, mailoutbox):
    client.force_login(analyst)
    page = add_colleague(client, "New@Example.org")
    (mail,) = mailoutbox
    assert mail.to == ["new@example.org"]
    link, key = re.search(r"(/accounts/password/reset/key/\w+-(\S+)/)", mail.body).groups()
    assert key not in page.text + str([*AuditEvent.objects.values(), *Notification.objects.values()])
    assert not User.objects.get(email="new@example.org").has_usable_password()

    browser = Client()
    browser.post(browser.get(link).url, {"password1": PASSWORD, "password2": PASSWORD})
    browser.post(reverse("account_login"), {"login": "new@example.org", "password": PASSWORD})
    assert browser.get(url("inbox")).status_code == 200
    assert "expired or was already used" in Client().get(link, follow=True).text


def test_a_refusing_mail_server_does_not_lose_the_account(client, settings, analyst, trader, mailoutbox):
    client.force_login(analyst)
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, REFUSING
    assert "did not take the link" in add_colleague(client, "refused@example.org").text
    assert not AuditEvent.objects.filter(action="user.invited").exists()

    settings.EMAIL_BACKEND = working
    client.post(url("invite_user", User.objects.get(email="refused@example.org").pk))
    assert [mail.to for mail in mailoutbox] == [["refused@example.org"]]


def test_an_agents_users_are_told_of_each_change_in_who_can_sign_in(analyst, trader):
    stranger = make_user(Role.TRADER, agent=make_agent("2CDOS"))
    new = users.create_user(actor=analyst, email="n@example.org", name="N", role="viewer", agent=trader.agent)
    assert not new.notifications.exists()
    for change in ({"name": "M"}, {"role": "trader"}, {"is_active": False}, {"is_active": True}):
        new = update(analyst, new, **change)
    told = [translated(note.body).split(" Every")[0] for note in trader.notifications.order_by("pk")]
    assert told == [
        "An account was opened for N (n@example.org).",
        "The role of M (n@example.org) was changed.",
        "The account of M (n@example.org) was closed.",
        "The account of M (n@example.org) was reopened.",
    ]
    assert not stranger.notifications.exists()


def test_an_agents_only_user_is_told_that_the_account_was_closed(analyst, trader):
    update(analyst, trader, is_active=False)
    assert "was closed" in translated(trader.notifications.get().body)
    with pytest.raises(RuleError, match="closed"):
        users.invite(actor=analyst, user=User.objects.get(pk=trader.pk))


def test_staff_cannot_choose_a_password(approver, trader):
    with pytest.raises(PermissionDenied):
        users.create_user(
            actor=approver,
            email="n@example.org",
            name="N",
            role="trader",
            agent=trader.agent,
            password=PASSWORD,
        )


def test_only_an_administrator_keeps_the_institutions_accounts(client, analyst, approver, regulator):
    with pytest.raises(PermissionDenied):
        users.create_user(actor=analyst, email="n@example.org", name="N", role="approver")
    with pytest.raises(PermissionDenied):
        update(analyst, analyst, is_administrator=True)
    with pytest.raises(PermissionDenied):
        users.invite(actor=analyst, user=regulator)
    client.force_login(analyst)
    assert client.get(url("add_institution_user")).status_code == 403
    assert client.get(url("edit_user", regulator.pk)).status_code == 404
    assert client.post(url("invite_user", regulator.pk)).status_code == 404

    client.force_login(approver)
    data = {"email": "n@example.org", "name": "N", "role": "authority", "area": "HON", "language": "es"}
    client.post(url("add_institution_user"), data)
    assert User.objects.get(role="authority").area_id == "HON"


def test_an_account_keeps_its_party_and_its_email(client, approver, analyst, trader):
    for user, role in ((trader, "analyst"), (analyst, "trader"), (analyst, "regulator")):
        with pytest.raises(RuleError, match="stays with"):
            update(approver, user, role=role)
    client.force_login(approver)
    data = {"name": "Renamed", "role": "viewer", "language": "es", "is_active": "on"}
    client.post(
        url("edit_user", trader.pk), {**data, "email": "x@example.org", "agent": make_agent("2CDOS").code}
    )
    saved = User.objects.get(pk=trader.pk)
    assert (saved.name, saved.role, saved.email, saved.agent) == (
        "Renamed",
        "viewer",
        trader.email,
        trader.agent,
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"role": "analyst"}, "your own role"),
        ({"is_active": False}, "your own account"),
        ({"is_administrator": False}, "last administrator"),
    ],
)
def test_what_the_only_administrator_cannot_do_to_themselves(approver, change, cause):
    make_user(Role.ANALYST, is_administrator=True, is_active=False)
    with pytest.raises(RuleError, match=cause):
        update(approver, approver, **change)


def test_two_administrators_cannot_remove_each_other(approver):
    other = make_user(Role.ANALYST, is_administrator=True)
    update(approver, other, is_administrator=False)
    with pytest.raises(PermissionDenied):
        update(other, approver, is_administrator=False)  # `other` was loaded before losing the power


def test_an_account_must_suit_its_role(approver, trader):
    faults = [
        ("agent", {"role": "trader"}),
        ("agent", {"role": "analyst", "agent": trader.agent}),
        ("area", {"role": "operator"}),
        ("area", {"role": "regulator", "area": Area.objects.first()}),
        ("is_administrator", {"role": "regulator", "is_administrator": True}),
        ("email", {"role": "analyst", "email": trader.email.upper()}),
        ("email", {"role": "analyst", "email": "nobody"}),
        ("role", {"role": "owner"}),
    ]
    for field, given in faults:
        with pytest.raises(RuleError) as refusal:
            users.create_user(actor=approver, **{"email": "n@example.org", "name": "N", **given})
        assert list(refusal.value.message_dict) == [field]


def test_the_list_takes_a_fixed_number_of_queries(client, approver, trader):
    client.force_login(approver)
    few = query_count(client, url("users"))
    make_user(Role.VIEWER, agent=make_agent("2CDOS"))
    make_user(Role.OPERATOR, area=Area.objects.first())
    assert query_count(client, url("users")) == few
    assert list(client.get(url("users"), {"q": "1cuno"}).context["page"]) == [trader]


def test_the_command_opens_the_first_account(db, monkeypatch, mailoutbox):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"short\n{PASSWORD}\n"))
    with pytest.raises(CommandError, match="password: This password is too short"):
        call_command("create_administrator", "first@example.org", "First")
    call_command("create_administrator", "first@example.org", "First", stdout=io.StringIO())
    user = User.objects.get()
    assert (user.role, user.is_administrator, user.check_password(PASSWORD)) == ("approver", True, True)
    assert AuditEvent.objects.get().actor is None
    assert not mailoutbox
