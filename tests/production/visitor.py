from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client

from tests.people import sign_in_fully

SITE = "portal.example.org"
CSRF_TOKEN = "t" * 32


class Answer(NamedTuple):
    status: int
    headers: object
    content: bytes

    @property
    def text(self):
        return self.content.decode()


class Visitor:
    """A browser as the web server sees it from behind a proxy that ends TLS. It connects to loopback only."""

    def __init__(self, stack, user=None):
        self.port, self.cookies = stack.port, {settings.CSRF_COOKIE_NAME: CSRF_TOKEN}
        if user:
            client = Client()
            sign_in_fully(client, user)
            self.cookies |= {name: cookie.value for name, cookie in client.cookies.items()}

    def open(self, path, form=None, **headers):
        headers = {
            "Host": SITE,
            "Origin": f"https://{SITE}",
            "X-Forwarded-Proto": "https",
            "Accept-Language": "en",
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items()),
            "X-CSRFToken": self.cookies[settings.CSRF_COOKIE_NAME],
        } | {name.replace("_", "-"): value for name, value in headers.items()}
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request("GET" if form is None else "POST", path, urlencode(form or {}), headers)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def submit(self, path, **form):
        """The text of the page that the form ends on."""
        answer = self.open(path, form)
        for header in answer.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: cookie.coded_value for name, cookie in SimpleCookie(header).items()}
        return (self.open(answer.headers["Location"]) if answer.status == 302 else answer).text
