"""A token or a calendar address made with a stolen password must not outlive the theft."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from market import calendar_keys, second_factor, users
from market.models import Role
from tests.api.callers import Caller
from tests.people import make_user
from tests.security.signing_in import PASSWORD, set_up_factor, with_password

pytestmark = pytest.mark.usefixtures("as_deployed")


@pytest.fixture
def user(committed_db, trader):
    return with_password(trader)


def make_keys(user):
    """Returns a function that tries both."""
    program, feed = Caller(user), reverse("own_calendar_feed", args=[calendar_keys.issue(actor=user)])

    def answers():
        return program.get("caller").status_code, Client().get(feed).status_code

    assert answers() == (200, 200)
    return answers


def test_a_password_reset_revokes_them_and_says_so(user, client, mailoutbox):
    answers = make_keys(user)
    client.post(reverse("account_reset_password"), {"email": user.email})
    assert answers() == (200, 200), "anyone can ask for a link"
    link = re.search(r"http://127.0.0.1:8000(/\S+)", mailoutbox[-1].body)[1]
    client.post(client.get(link).url, {"password1": PASSWORD[::-1], "password2": PASSWORD[::-1]})
    assert answers() == (401, 404)
    assert "were revoked" in mailoutbox[-1].subject


def test_so_do_setting_up_the_second_factor_and_resetting_it(user):
    made_without_it = make_keys(user)
    set_up_factor(user)
    assert made_without_it() == (401, 404)
    made_with_it = make_keys(user)
    second_factor.reset(actor=None, user=user)
    assert made_with_it() == (401, 404)


def test_reopening_an_account_brings_neither_back(user):
    answers, analyst = make_keys(user), make_user(Role.ANALYST)
    for is_active in (False, True):
        users.update_user(
            actor=analyst, user=user, name=user.name, role=user.role, language="en", is_active=is_active
        )
    assert answers() == (401, 404)
