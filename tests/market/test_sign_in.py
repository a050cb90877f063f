import pytest
from django.test import Client
from django.urls import reverse

from market.models import User
from mer_portal.settings import LANGUAGE_CODE
from tests.market.pages import url

PASSWORD = "tres volcanes y un lago"


@pytest.fixture
def user(analyst):
    analyst.set_password(PASSWORD)
    analyst.save()
    return analyst


def sign_in(client, email, password=PASSWORD, **extra):
    return client.post(reverse("account_login"), {"login": email, "password": password, **extra})


def is_signed_in(client):
    return client.get(url("inbox")).status_code == 200


def language_of(client, accepted=""):
    return client.get(reverse("account_login"), headers={"accept-language": accepted})["Content-Language"]


def test_signing_in_returns_to_the_page_asked_for(client, user):
    assert client.get(url("agents")).url == f"{reverse('account_login')}?next={url('agents')}"
    assert sign_in(client, user.email.upper(), next=url("agents")).url == url("agents")
    assert "no-store" in client.get(url("agents"))["Cache-Control"]
    client.post(reverse("account_logout"))
    assert not is_signed_in(client)


def test_a_wrong_password_is_refused(client, user):
    assert "not correct" in sign_in(client, user.email, "wrong").text
    assert not is_signed_in(client)


def test_signing_in_never_leads_to_another_site(client, user):
    assert sign_in(client, user.email, next="https://example.org/").url == "/"


def test_closing_an_account_ends_its_session_and_bars_a_new_one(client, user):
    sign_in(client, user.email)
    User.objects.update(is_active=False)
    assert not is_signed_in(client)
    sign_in(client, user.email)
    assert not is_signed_in(client)


def test_nobody_signs_up_or_changes_an_address(client, user):
    client.force_login(user)
    assert [client.get(f"/accounts/{page}/").status_code for page in ("signup", "email")] == [404, 404]


def test_a_forgotten_password_does_not_reveal_who_has_an_account(client, user, mailoutbox):
    answers = [
        client.post(reverse("account_reset_password"), {"email": e}) for e in (user.email, "x@example.org")
    ]
    assert answers[0].url == answers[1].url
    assert [mail.to for mail in mailoutbox] == [[user.email]]


def test_a_stale_form_says_what_to_do(user):
    answer = sign_in(Client(enforce_csrf_checks=True), user.email)
    assert (answer.status_code, "reload the page" in answer.text) == (403, True)


@pytest.mark.parametrize(
    ("accepted", "language"),
    [("en-US,es;q=0.5", "en"), ("es-GT,en;q=0.5", "es"), ("fr,en;q=0.1", "en"), ("fr", "es"), ("", "es")],
)
def test_the_language_is_the_browsers_or_else_spanish(client, db, settings, accepted, language):
    settings.LANGUAGE_CODE = LANGUAGE_CODE
    assert language_of(client, accepted) == language


def test_the_switch_overrides_the_browser_and_sets_the_language_of_emails(client, user):
    client.force_login(user)
    assert client.post(url("language"), {"language": "es", "next": url("prices")}).url == url("prices")
    client.post(url("language"), {"language": "xx"})
    assert "Cerrar sesión" in client.get(url("prices"), headers={"accept-language": "en"}).text
    assert User.objects.get().language == "es"


def test_pages_carry_the_security_policy_and_a_nul_is_turned_away(client, db):
    assert "default-src 'self'" in client.get(url("prices"))["Content-Security-Policy"]
    assert client.get(url("prices"), {"q": "\x00"}).status_code == 400
