import hmac
import re
import time
from base64 import b32decode

from django.test import Client
from django.urls import reverse

PASSWORD = "tres volcanes y un lago"


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def code_of(key):
    """RFC 6238, as a telephone works it out."""
    digest = hmac.digest(b32decode(key), (int(time.time()) // 30).to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"


def give_password(user, password=PASSWORD, client=None):
    client = client or Client()
    client.answer = client.post(reverse("account_login"), {"login": user.email, "password": password})
    return client


def give_code(client, code):
    client.answer = client.post(reverse("mfa_authenticate"), {"code": code})
    return client


def is_in(client):
    return client.get(reverse("market:inbox")).status_code == 200


def set_up_factor(user):
    """Through the pages. Returns the signed-in client, the app's key and the recovery codes."""
    client, page = give_password(user), reverse("mfa_activate_totp")
    assert client.get(page).url.startswith(reverse("account_reauthenticate"))
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    key = re.search(r'id="key">(\w+)<', client.get(page).text)[1]
    codes = client.post(page, {"code": code_of(key)}, follow=True).text
    return client, key, re.findall(r"<code>(\d{8})</code>", codes)
