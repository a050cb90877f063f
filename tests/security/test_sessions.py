from datetime import timedelta
from smtplib import SMTPException
from types import SimpleNamespace

import pytest
import time_machine
from django.test import Client
from django.urls import reverse

from market.models import AuditEvent
from tests.security.signing_in import give_password, is_in, with_password

pytestmark = pytest.mark.usefixtures("as_deployed")


@pytest.fixture
def user(trader):
    return with_password(trader)


@pytest.fixture
def wait():
    with time_machine.travel(1_800_000_000, tick=False) as traveller:
        yield lambda minutes: traveller.shift(timedelta(minutes=minutes))


def test_an_idle_hour_ends_a_session_on_pages_and_on_the_api(user, wait):
    page, api, part = (give_password(user) for _ in range(3))
    wait(61)
    assert "Your session has ended" in page.get(reverse("market:inbox"), follow=True).text
    assert api.get(reverse("api:caller")).status_code == 401
    assert part.get(reverse("market:inbox"), headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_a_busy_session_lasts_twelve_hours(user, wait):
    client, states = give_password(user), []
    for _ in range(13):
        wait(59)
        states.append(is_in(client))
    assert states == [True] * 12 + [False]


def test_five_wrong_passwords_bar_the_account_for_five_minutes(user, wait):
    assert [give_password(user, "wrong").answer.status_code for _ in range(5)] == [200] * 5
    barred = give_password(user)
    assert (barred.answer.status_code, "Too many attempts" in barred.answer.text) == (429, True)
    assert not is_in(barred)
    wait(6)
    page = give_password(user).get(reverse("account_page")).text
    assert (page.count("was refused"), page.count("signed in.")) == (5, 1)


def test_an_account_is_barred_under_every_name_of_the_portal(user, wait):
    for _ in range(5):
        give_password(user, "wrong")
    for host in ("localhost", "127.0.0.1:8001"):
        assert give_password(user, client=Client(headers={"Host": host})).answer.status_code == 429


def test_one_address_trying_many_accounts_is_barred_and_what_it_typed_is_not_kept(db, wait):
    strangers = [SimpleNamespace(email=f"n{n}@example.org") for n in range(11)]
    assert [give_password(one).answer.status_code for one in strangers] == [200] * 10 + [429]
    assert not AuditEvent.objects.exists()


def test_asking_for_links_is_throttled(user, client, wait, mailoutbox):
    assert reverse("account_reset_password") in client.get(reverse("account_login")).text
    answers = [client.post(reverse("account_reset_password"), {"email": user.email}) for _ in range(6)]
    assert (len(mailoutbox), answers[-1].status_code) == (5, 429)


def test_a_mail_server_that_refuses_does_not_reveal_an_account(user, client, monkeypatch):
    def refuse(*args, **kwargs):
        raise SMTPException

    monkeypatch.setattr("django.core.mail.EmailMessage.send", refuse)
    answer = client.post(reverse("account_reset_password"), {"email": user.email})
    assert answer.url == reverse("account_reset_password_done")
