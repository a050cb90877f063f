import hashlib
import re
from datetime import date

import pytest
from django.core import serializers
from django.test import Client
from django.urls import reverse

from market import tokens, users
from market.errors import RuleError
from market.models import ApiToken, AuditEvent, Notification, Role, User
from tests.api.callers import Caller, offer

PAGE = "/api-tokens/"


def status_with(secret):
    return Client().get(reverse("api:caller"), headers={"Authorization": f"Bearer {secret}"}).status_code


def test_the_page_shows_a_token_once_and_keeps_only_its_hash(client, trader):
    client.force_login(trader)
    assert f'href="{PAGE}"' in client.get("/").text
    page = client.post(PAGE, {"name": "<b>Mesa</b>", "scopes": ["read", "filing"], "days": 30})
    secret = re.search(r'value="(mer_[\w-]{48})"', page.text)[1]

    assert "no-store" in page["Cache-Control"] and "<b>Mesa" not in page.text
    assert status_with(secret) == 200
    token = ApiToken.objects.get()
    assert (token.sha256, token.scopes) == (hashlib.sha256(secret.encode()).hexdigest(), ["read", "filing"])
    assert token.last_used_at is not None
    kept = serializers.serialize("json", [token, AuditEvent.objects.get(), Notification.objects.get()])
    assert secret not in kept + client.get(PAGE).text + str(dict(client.session)) + str(client.cookies)


def test_revoking_ends_it_and_is_audited_once(client, trader):
    token, secret = tokens.create(actor=trader, name="Mesa", scopes=["read"], days=1)
    client.force_login(trader)
    for _click in range(2):
        client.post(reverse("market:revoke_token", args=[token.pk]))
    assert status_with(secret) == 401
    assert list(AuditEvent.objects.values_list("action", flat=True)) == ["token.revoked", "token.created"]


def test_it_expires_at_its_moment(market):
    secret = tokens.create(actor=market.trader, name="Mesa", scopes=["read"], days=2)[1]
    market.go(date(2026, 12, 3), 9, 59, 59)
    assert status_with(secret) == 200
    market.go(date(2026, 12, 3), 10)
    assert status_with(secret) == 401


def test_closing_the_account_ends_it_for_good(trader, analyst):
    secret = tokens.create(actor=trader, name="Mesa", scopes=["read"], days=2)[1]
    for is_active in (False, True):
        users.update_user(
            actor=analyst, user=trader, name="T", role="trader", language="en", is_active=is_active
        )
        assert status_with(secret) == 401


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({"scopes": []}, "scopes"),
        ({"scopes": ["read", "maintenance"]}, "scopes"),
        ({"days": 0}, "days"),
        ({"days": 366}, "days"),
        ({"name": " "}, "name"),
    ],
)
def test_a_token_that_is_not_allowed_is_refused(trader, asked, field):
    with pytest.raises(RuleError) as refusal:
        tokens.create(actor=trader, **{"name": "Mesa", "scopes": ["read"], "days": 1} | asked)
    assert list(refusal.value.message_dict) == [field]


def test_a_user_holds_so_many(trader, monkeypatch):
    monkeypatch.setattr(tokens, "MAX_LIVE", 1)
    Caller(trader)
    with pytest.raises(RuleError, match="Revoke one"):
        Caller(trader)


def test_a_token_is_held_to_its_scopes_and_to_its_users_present_role(market, auction):
    reader, filer = Caller(market.trader, ["read"]), Caller(market.trader, ["filing"])
    assert "“filing”" in reader.post("file_request", "M2702", body=offer()).json()["message"]
    assert filer.get("purchase_requests").status_code == 403
    assert filer.post("file_request", "M2702", body=offer()).status_code == 201
    User.objects.filter(pk=market.trader.pk).update(role=Role.VIEWER)
    assert filer.post("file_request", "M2702", body=offer()).status_code == 403


def test_a_token_opens_no_page_and_so_cannot_make_another(trader):
    assert Caller(trader).client().get(PAGE)["Location"].startswith(reverse("account_login"))


def test_a_session_writes_only_with_its_csrf_token(market, auction):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(market.trader)
    csrf = re.search(r'data-csrf="(\w+)"', browser.get(reverse("api:reference")).text)[1]

    def file(**headers):
        address, headers = reverse("api:file_request", args=["M2702"]), {"Idempotency-Key": "a", **headers}
        return browser.post(address, offer(), "application/json", headers=headers)

    assert file().json()["code"] == "forbidden"
    assert file(**{"X-CSRFToken": csrf}).status_code == 201
