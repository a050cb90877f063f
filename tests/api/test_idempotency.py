from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from auctions.models import Guarantee
from market.api.throttling import count_call
from market.models import Role, StoredAnswer
from tests.api.callers import Caller, faults, offer
from tests.auctions.scenario import Market
from tests.people import make_user


def lodge(caller, key, content=b"%PDF-1.4 one", reference="D-1"):
    body = {"kind": "cash", "issuer": "Banco", "reference": reference, "value_usd": "77001.23"}
    return caller.post(
        "lodge_guarantee", "M2702", body=body | {"proof": SimpleUploadedFile("a.pdf", content)}, key=key
    )


def at_once(acts):
    barrier = Barrier(len(acts))

    def in_its_own_connection(act):
        barrier.wait()
        try:
            return act()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(acts)) as pool:
        return list(pool.map(in_its_own_connection, acts))


def test_a_replay_gives_the_first_answer_even_after_the_close_and_with_another_token(market, auction):
    first = Caller(market.trader).post("file_request", "M2702", body=offer(), key="a")
    market.go_past(auction.closes_on)
    reordered = dict(reversed(offer().items()))
    again = Caller(market.trader).post("file_request", "M2702", body=reordered, key="a")
    assert (again.status_code, again.content) == (201, first.content)
    assert (first["Idempotent-Replayed"], again["Idempotent-Replayed"]) == ("false", "true")
    assert auction.requests.count() == 1


def test_the_same_key_for_another_body_file_or_address_is_refused(market, auction):
    caller, other = Caller(market.trader), market.call(date(2027, 3, 1))
    caller.post("file_request", "M2702", body=offer(), key="a")
    assert caller.post("file_request", "M2702", body=offer(mw="11"), key="a").json()["code"] == "key_reused"
    assert caller.post("file_request", other.code, body=offer(), key="a").status_code == 409
    assert lodge(caller, "b").content == lodge(caller, "b").content
    assert lodge(caller, "b", b"%PDF-1.4 two").status_code == 409
    assert (auction.requests.count(), other.requests.count(), Guarantee.objects.count()) == (1, 0, 1)


def test_only_its_sender_gets_a_stored_answer(market, auction):
    colleague = make_user(Role.TRADER, agent=market.trader.agent)
    assert lodge(Caller(market.trader), "a").json()["code"] == "G-00001"
    assert lodge(Caller(market.rival), "a").json()["agent"] == "1CDOS"
    assert faults(lodge(Caller(colleague), "a")) == (422, ["reference"])
    assert lodge(Caller(market.analyst), "a").status_code == 403


def test_a_refusal_leaves_the_key_free(market, auction):
    caller = Caller(market.trader)
    assert caller.post("file_request", "M2702", body=offer(mw="0"), key="a").status_code == 422
    assert caller.post("file_request", "M2702", body=offer(), key="a").status_code == 201


def test_a_write_whose_answer_cannot_be_stored_is_undone(market, auction, monkeypatch):
    monkeypatch.setattr("auctions.api.requests.ReceiptSerializer.to_representation", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Caller(market.trader).post("file_request", "M2702", body=offer())
    assert not auction.requests.exists() and not StoredAnswer.objects.exists()


def test_a_filing_is_not_made_late_by_waiting_for_the_database(market, auction, monkeypatch):
    def count_slowly(*args, **kwargs):
        market.go_past(auction.closes_on)
        return True

    caller = Caller(market.trader)
    market.go(auction.closes_on, 23, 59, 59)
    monkeypatch.setattr("market.api.throttling.count_call", count_slowly)
    receipt = caller.post("file_request", "M2702", body=offer()).json()
    assert (receipt["is_late"], receipt["received_at"]) == (False, "2027-01-05T23:59:59-06:00")


def test_a_write_needs_a_sound_key(market, auction):
    caller = Caller(market.trader)
    for key in ("", "a b", "x" * 101, "ñ"):
        assert faults(caller.post("file_request", "M2702", body=offer(), key=key)) == (
            400,
            ["Idempotency-Key"],
        )


def test_one_key_sent_at_once_acts_once(committed_db):
    with time_machine.travel(0, tick=False) as traveller:
        market = Market(traveller)
        market.call()
        caller = Caller(market.trader)
        twins = at_once([lambda: lodge(caller, "a")] * 6)
        rivals = at_once([lambda n=n: lodge(caller, "b", reference=f"E-{n}") for n in range(4)])
        places = at_once([lambda: count_call("read:0", minute=1, limit=3)] * 8)
    assert {(answer.status_code, answer.content) for answer in twins} == {(201, twins[0].content)}
    assert sorted(answer["Idempotent-Replayed"] for answer in twins) == ["false", *["true"] * 5]
    assert sorted(answer.status_code for answer in rivals) == [201, 409, 409, 409]
    assert Guarantee.objects.count() == 2
    assert sum(places) == 3
