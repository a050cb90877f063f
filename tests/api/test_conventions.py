"""What holds for every endpoint: errors, values, lists and limits."""

from datetime import date

import pytest
from django.test import Client

from market.api.throttling import count_call
from tests.api.callers import Caller, faults, offer

FILING = "/api/v1/auctions/M2702/requests/"


def code_of(response):
    assert response["Content-Type"] == "application/json"
    assert list(response.json()) == ["code", "message", "problems"] and response.json()["message"]
    return response.status_code, response.json()["code"]


def test_every_kind_of_error_has_the_one_shape(market, auction, monkeypatch):
    public, trader = Client(raise_request_exception=False), Caller(market.trader).client()

    def send(body, content_type="application/json", address=FILING):
        return trader.post(address, body, content_type, headers={"Idempotency-Key": "a"})

    for address in (
        "/api/",
        "/api/v2/",
        "/api/v1/nothing/",
        "/api/v1/auctions/M9999/",
        "/api/v1/areas/?page=9",
    ):
        assert code_of(public.get(address, headers={"Accept": "text/html"})) == (404, "not_found")
    assert code_of(send(offer(), address=FILING.rstrip("/"))) == (404, "not_found")
    assert code_of(public.get("/api/v1/areas/?x=%00")) == (400, "invalid")
    assert code_of(public.get("/api/v1/areas/", headers={"Host": "example.org"})) == (400, "invalid")
    assert code_of(public.get("/api/v1/me/")) == (401, "not_authenticated")
    for header in ("Bearer mer_x", "Bearer", "Basic eDp5", "Bearer ñ"):
        refused = public.get("/api/v1/areas/", headers={"Authorization": header})
        assert (code_of(refused), refused["WWW-Authenticate"]) == ((401, "not_authenticated"), "Bearer")
    assert code_of(trader.get("/api/v1/users/")) == (403, "forbidden")
    for response in (trader.get(FILING), public.delete("/api/v1/areas/"), public.post("/api/v1/schema/")):
        assert code_of(response) == (405, "method_not_allowed") and response["Allow"]
    for body in (
        "{",
        "[]",
        "null",
        '{"mw": NaN}',
        "[" * 500 + "]" * 500,
        "[" * 10**5,
        b"\xff",
        r'{"\ud800": 1}',
    ):
        assert code_of(send(body)) == (400, "invalid")
    assert code_of(send(" " * 2**21 + "{}")) == (413, "too_large")
    assert code_of(send("mw=1", "text/plain")) == (415, "unsupported_media_type")
    monkeypatch.setattr("auctions.parties.auctions_for", lambda visitor: 1 / 0)
    assert code_of(public.get("/api/v1/auctions/")) == (500, "server_error")


def test_a_value_that_could_be_misread_is_refused_by_its_field(market, auction):
    caller = Caller(market.trader)
    for mw in (10, 10.5, "10,5", "1e1", "10.0001", "NaN", "١٠", "10\n", "", None):
        assert faults(caller.post("file_request", "M2702", body=offer(mw=mw))) == (400, ["mw"])
    assert faults(caller.post("file_request", "M2702", body=offer(guarantie="G-1"))) == (400, ["guarantie"])
    assert not auction.requests.exists()


def test_lists_are_paged_and_filtered(market):
    public = Caller()
    page = public.get("price_history", node="4", from_month="2026-01", page_size=5, page=3).json()
    assert (page["count"], page["next"]) == (11, None) and "page=2" in page["previous"]
    assert page["results"] == [
        {"node": "4", "month": "2026-11", "price_usd_per_mwh": "82.500000", "hours": 720}
    ]
    assert faults(public.get("price_history", from_month="soon")) == (400, ["from_month"])
    for size in ("x", 0, 1001):
        assert faults(public.get("price_history", page_size=size)) == (400, ["page_size"])
    assert faults(public.get("registered_rights", from_area="gua", to_area="SLV")) == (400, ["to_area"])
    assert faults(public.get("price_history", nodo="4")) == (400, ["nodo"])
    assert faults(Caller(market.regulator).get("agents", is_authorised="maybe")) == (400, ["is_authorised"])


def test_an_answer_is_never_cached_and_is_in_the_language_asked_for(client, db):
    answer = client.get("/api/v1/holidays/?from_day=x", headers={"Accept-Language": "es"})
    assert "no-store" in answer["Cache-Control"]
    assert "fecha" in answer.json()["problems"][0]["message"]


@pytest.mark.parametrize("kind", ["public", "read"])
def test_a_caller_past_its_limit_waits_for_the_next_minute_and_hinders_nobody(
    market, auction, settings, kind
):
    settings.API_CALLS_PER_MINUTE = {"public": 2, "read": 2, "write": 2}
    user = market.trader if kind == "read" else None
    market.go(date(2026, 12, 1), 10, 0, 45)
    answers = [Caller(user).get("areas") for _call in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (code_of(answers[2]), answers[2]["Retry-After"]) == ((429, "throttled"), "15")
    forged = Caller(user).client().get("/api/v1/areas/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert forged.status_code == 429
    assert Caller(market.rival).get("areas").status_code == 200
    assert Caller(market.trader).post("file_request", "M2702", body=offer()).status_code == 201
    market.go(date(2026, 12, 1), 10, 1)
    assert Caller(user).get("areas").status_code == 200


def test_a_process_whose_clock_lags_does_not_reopen_a_minute(db):
    assert [count_call("a", minute=minute, limit=2) for minute in (5, 4, 5, 6)] == [True, True, False, True]
