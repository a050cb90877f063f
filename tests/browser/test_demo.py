"""The demo as its users meet it: a real web server, worker and scheduler, driven through Chromium."""

import socket
import time

import pytest
from playwright.sync_api import expect

from mer_portal.demo.accounts import ACCOUNTS, PASSWORD
from tests.browser import auction_steps as steps
from tests.browser import settlement_steps, use_steps


@pytest.fixture(scope="module")
def awarded(visitor):
    auction = steps.Annual()
    steps.call(visitor, auction)
    steps.file_by_hand(visitor, auction)
    steps.file_by_spreadsheet(visitor, auction)
    steps.verify(visitor, auction)
    steps.clear_and_publish(visitor, auction, 1)
    steps.challenge_and_correct(visitor, auction)
    steps.clear_and_publish(visitor, auction, 2)
    steps.award(visitor, auction)
    return auction


def test_it_starts_with_its_sign_ins_a_past_and_an_open_auction(demo, visitor):
    assert all(text in demo.output for text in (*ACCOUNTS, PASSWORD))
    public = visitor("public").open("/auctions/")
    expect(public.row("Open for requests")).to_have_count(1)
    expect(public.row("Final award").filter(has_text="Annual")).to_have_count(1)
    expect(public.row("Final award").filter(has_text="Monthly")).to_have_count(3)


def test_no_kind_of_page_has_a_serious_axe_finding_or_overflows_sideways(demo, visitor):
    assert use_steps.faults_of_each_kind_of_page(visitor, demo.url) == {}


def test_a_request_is_filed_and_withdrawn_by_keyboard_alone(visitor):
    use_steps.file_and_withdraw_by_keyboard(visitor("trader"))


def test_an_auction_goes_from_call_to_final_award_through_an_upheld_challenge(demo, visitor, awarded):
    public = visitor("public").open(f"/rights/?auction={awarded.code}")
    expect(public.row(awarded.code)).to_have_count(2)
    for number, mw, payment in (("0001", "30.000", "180,000.00"), ("0002", "20.000", "120,000.00")):
        for figure in (mw, payment):
            expect(public.row(f"{awarded.code}-{number}")).to_contain_text(figure)
    expect(public.open(awarded.page("runs/")).row("Run 1")).to_contain_text("Superseded")
    public.open(awarded.page("challenges/")).sees("Upheld", "40.000 → 30.000")
    assert public.open(awarded.page()).download("Final award (PDF)").startswith(b"%PDF")

    deadline = time.monotonic() + 60
    while "Excede-el-certificado" not in demo.mail:
        assert time.monotonic() < deadline, "the worker never e-mailed the rejection"
        time.sleep(0.5)


def test_one_agent_pays_in_instalments_and_one_defaults_through_to_the_dter(demo, visitor, awarded):
    settlement_steps.invoice(visitor, awarded, demo)
    settlement_steps.pay_in_instalments(visitor, awarded)
    settlement_steps.default_and_settle(visitor, awarded)

    public = visitor("public").open(settlement_steps.address_in_certificate(visitor, awarded))
    public.sees("The right stands", "1CDEMO1", "30.000")
    annulled = public.open(f"/rights/?auction={awarded.code}").row(f"{awarded.code}-0002")
    expect(annulled).to_contain_text("The payment was not made in time")
    visitor("regulator").open("/messages/").sees(f"Right {awarded.code}-0002 of 1CDEMO2 is annulled")
    visitor("rival").open("/my-account/").sees("must guarantee the whole of its offers")

    page, rows = settlement_steps.next_dter(visitor)
    expect(page.row(awarded.code).filter(has_text="1CDEMO1")).to_contain_text("180,000.00")
    assert {row[1]: row[3:] for row in rows if row[0] == awarded.code} == {
        "1CDEMO1": (180_000, 0, 180_000),
        "1CDEMO2": (120_000, 120_000, 0),
    }


def test_ctrl_c_stops_everything_and_a_second_start_keeps_the_data(demo, visitor, awarded):
    assert "Traceback" not in demo.output
    assert demo.interrupt() == 0
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", demo.port))
    demo.start()
    expect(visitor("trader").open("/auctions/").row(awarded.code)).to_contain_text("Final award")
