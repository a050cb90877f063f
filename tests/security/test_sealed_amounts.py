"""Every amount here holds the digits 7654, which nothing else in the market does."""

import logging
import re
from io import StringIO

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client
from django.urls import reverse

from auctions import receipts
from auctions.models import Guarantee, PurchaseRequest
from market import notifications
from market.models import AuditEvent, Job, Notification
from mer_portal.logs import JsonFormatter
from tests.access import register_routes, sealed_auction_routes
from tests.access.test_roles import readable
from tests.api.callers import Caller, offer

SEALED = re.compile(r"(?<![0-9a-f])\d?7,?654(\.\d|\d\d(?![0-9a-f]))")
CHANGES_BY_ITSELF = re.compile(r'name="(key|csrfmiddlewaretoken)" value="[\w-]+"|<dcterms:.*?</dcterms:\w+>')
HEADER = "reference,kind,injection_node,withdrawal_node,mw,amount_usd,guarantee\n"


@pytest.fixture
def log(caplog):
    """Everything that the portal would log at its most talkative, as it is written in production."""
    handler = logging.StreamHandler(lines := StringIO())
    handler.setFormatter(JsonFormatter())
    for name in ("", "market", "mer_portal", "django.request"):
        caplog.set_level(logging.DEBUG, name or None)
    logging.getLogger().addHandler(handler)
    yield lines
    logging.getLogger().removeHandler(handler)


def channels(market, auction, guarantee):
    """Three ways to send an amount. Each answers with a status."""
    browser, program = Client(raise_request_exception=False), Caller(market.trader)
    browser.force_login(market.trader)
    program.client = lambda: Client(raise_request_exception=False, headers=program.headers)

    def page(amount):
        form = offer(amount_usd=amount, guarantee=guarantee.code, key=f"k{next(market.serial)}")
        browser.post(reverse("auctions:quote", args=[auction.code]), form)
        return browser.post(reverse("auctions:new_request", args=[auction.code]), form).status_code

    def sheet(amount):
        key = f"k{next(market.serial)}"
        file = SimpleUploadedFile("s.csv", f"{HEADER}{key},DFPP,1,2,10,{amount},{guarantee.code}\n".encode())
        return browser.post(
            reverse("auctions:upload_requests", args=[auction.code]), {"sheet": file, "key": key}
        ).status_code

    def api(amount):
        body = offer(amount_usd=amount, guarantee=guarantee.code)
        return program.post("file_request", auction.code, body=body).status_code

    return page, sheet, api


def what_others_read(market):
    """Each page, export and API answer about the auction or the register that anyone else can open."""
    routes = [*sealed_auction_routes.ROUTES, *register_routes.ROUTES]
    addresses = {
        reverse(route.name, args=route.args)
        for route in routes
        if route.method == "GET" and "@" not in str(route.args) and route.name != "api:schema"
    } - {reverse("api:reference")}
    read = {}
    for user in (None, market.rival, market.approver, market.regulator):
        client = Client()
        if user:
            client.force_login(user)
        for address in sorted(addresses):
            answer = client.get(address)
            read[user, address] = text = readable(answer.getvalue())
            for query in ("export=csv", "export=xlsx", "sort=-amount_usd") if "export=" in text else ():
                read[user, f"{address}?{query}"] = readable(client.get(f"{address}?{query}").getvalue())
    return {place: CHANGES_BY_ITSELF.sub("", text) for place, text in read.items()}


@pytest.mark.sweep
def test_no_amount_leaves_its_agent_before_the_close(market, auction, log, mailoutbox, monkeypatch, settings):
    settings.ADMINS = [("Operations", "operations@example.org")]
    guarantee = market.guarantee(auction, "97654.99")
    page, sheet, api = ways = channels(market, auction, guarantee)
    assert [page("17654.11"), sheet("27654.22"), api("37654.33")] == [302, 302, 201]
    assert [send("47654.444") for send in (page, api)] + [sheet("47654.4x")] == [200, 400, 200]
    assert [send("765400") for send in ways] == [200, 200, 422], "more than the guarantee covers"
    faults = (
        lambda purchase, **_: int(f"{purchase.amount_usd}"),
        lambda purchase, **_: PurchaseRequest.objects.filter(pk=purchase.pk).update(mw=0),
    )
    for fault in faults:
        with monkeypatch.context() as patch:
            patch.setattr(receipts, "issue", fault)
            assert [send("57654.55") for send in ways] == [500] * 3
    notifications.send_pending_mail()

    assert log.getvalue().count("Traceback") >= 6 and len(mailoutbox) >= 3
    assert SEALED.search(str(list(PurchaseRequest.objects.values()))), (
        "the search finds an amount where it is"
    )
    places = what_others_read(market)
    assert sum("export=" in address for _user, address in places) > 10
    kept = {
        "log": log.getvalue(),
        "mail": "".join(mail.message().as_string() for mail in mailoutbox),
        **{model: str(list(model.objects.values())) for model in (AuditEvent, Notification, Job)},
    }
    assert not [place for place, text in (places | kept).items() if SEALED.search(text)]
    assert not apps.is_installed("django.contrib.admin")

    # A total, an average or an order would give the amounts away without quoting one.
    PurchaseRequest.objects.update(amount_usd=1_000_000 - F("amount_usd") * 20)
    Guarantee.objects.update(value_usd=1)
    assert not [place for place, text in what_others_read(market).items() if text != places[place]]
