"""What comes in as a file, what goes out as one, and what a page may run."""

import re

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from auctions.models import Guarantee
from market.views.network_drafts import UploadForm
from tests.api.callers import Caller

PAGE = b"<html><script>alert(1)</script></html>"
# What the policy would block, and so break.
INLINE = re.compile(
    r"""<style|\sstyle=|\son[a-z]+=["']|javascript:|hx-on|<script(?![^>]*(\ssrc=|application/json))|\ssrc=["'](https?:)?//"""
)


class Unreadable:
    def read(self, *args):
        raise AssertionError("The body was read")

    readline = read


def post_unread(client, address, length):
    extra = {
        "CONTENT_TYPE": "multipart/form-data; boundary=x",
        "CONTENT_LENGTH": length,
        "wsgi.input": Unreadable(),
    }
    return client.generic("POST", address, **extra)


def test_a_body_past_the_limit_is_refused_unread(client, trader):
    client.force_login(trader)
    page = post_unread(client, reverse("auctions:new_certificate"), "201000001")
    assert (page.status_code, "at most 200 MB" in page.text) == (413, True)
    call = post_unread(Caller(trader).client(), reverse("api:register_firm_energy_certificate"), "201000001")
    assert (call.status_code, call.json()["code"]) == (413, "too_large")


def test_the_upload_of_a_stranger_is_not_read(client, db):
    assert post_unread(client, reverse("auctions:new_certificate"), "2000000").url.startswith(
        "/accounts/login/"
    )
    assert post_unread(client, reverse("api:register_firm_energy_certificate"), "2000000").status_code == 401


def test_several_files_are_bounded_together():
    files = [SimpleUploadedFile(f"{n}.csv", b"x") for n in range(5)]
    for file in files:
        file.size = 41_000_000
    assert "at most 200 MB" in UploadForm({"name": "Red"}, {"uploads": files}).errors["uploads"][0]


def test_a_scan_is_judged_by_its_content_and_comes_back_only_as_an_attachment(market, auction, client):
    fields = {"kind": "cash", "issuer": "Banco", "reference": "D-1", "value_usd": "10.00"}
    lodge = Caller(market.trader).post
    disguised = SimpleUploadedFile("proof.pdf", PAGE, "application/pdf")
    assert lodge("lodge_guarantee", auction.code, body={**fields, "proof": disguised}).status_code == 400
    misnamed = SimpleUploadedFile("proof.html", b"%PDF-" + PAGE, "text/html")
    assert lodge("lodge_guarantee", auction.code, body={**fields, "proof": misnamed}).status_code == 201

    client.force_login(market.trader)
    guarantee = Guarantee.objects.get()
    answer = client.get(reverse("auctions:guarantee_proof", args=[guarantee.code]))
    assert answer["Content-Disposition"] == 'attachment; filename="proof.html.pdf"'
    assert (answer["Content-Type"], answer["X-Content-Type-Options"]) == ("application/pdf", "nosniff")
    for folder in ("", "media/", "documents/", "static/"):
        assert client.get(f"/{folder}{guarantee.proof.path}").status_code == 404


@pytest.mark.parametrize("address", ["/", "/accounts/login/", "/api/v1/", "/api/v1/auctions/", "/nowhere/"])
def test_the_policy_allows_nothing_inline_or_foreign(client, db, address):
    policy = dict(part.split(" ", 1) for part in client.get(address)["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'" and "script-src" not in policy
    assert {policy[name] for name in ("object-src", "base-uri", "frame-ancestors")} == {"'none'"}


def test_no_template_holds_what_the_policy_blocks():
    templates = list((settings.ASSETS_DIR / "templates").rglob("*.html"))
    assert templates
    markup = {str(path): re.sub(r"{% include .*?%}", "", path.read_text()) for path in templates}
    assert not {path: found[0] for path, text in markup.items() if (found := INLINE.search(text))}
