"""Acts and figures through the API. test_schema.py also carries out each write once."""

import hashlib
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from auctions import calls, verification
from auctions.models import Receipt, Stage
from market import jobs
from market.models import Job, User
from tests.api.callers import Caller, faults, offer
from tests.auctions.scenario import scan
from tests.deviations.scenario import DAY, NORMAL, Borders
from tests.deviations.test_outages import lose_the_main_meter
from tests.settlement.operation.scenario import Operation


def test_a_firm_right_from_its_papers_to_its_award(market, auction):
    trader, path = Caller(market.trader), {"injection_node": "1", "withdrawal_node": "3"}
    # 60 MW × 672 h × US$ 1/MWh, and a fifth of the offer.
    assert trader.post("quote", "M2702", body={**path, "mw": "60", "amount_usd": "120000.01"}).json() == {
        "minimum_amount_usd": "40320.00",
        "guarantee_percent": 20,
        "guarantee_needed_usd": "24000.01",
    }
    instrument = {"kind": "cash", "issuer": "Banco", "reference": "D", "value_usd": "30000", "proof": scan()}
    papers = {"guarantee": trader.post("lodge_guarantee", "M2702", body=instrument).json()["code"]}
    for side, field, holder, area in (("sell", "seller", "1CUNO", "GUA"), ("buy", "buyer", "2DTRES", "ELS")):
        content = {"side": side, "holder": holder, "reference": "C", "issued_in": "Ciudad", "max_mwh": "60"}
        days = {"issued_on": "2026-11-02", "first_day": "2027-01-01", "last_day": "2027-12-31"}
        registered = trader.post(
            "register_firm_energy_certificate", body={**content, **days, **path, "scan": scan()}
        )
        papers[f"{field}_certificate"] = code = registered.json()["code"]
        authority = Caller(market.authorities[area])
        answer = authority.post("review_firm_energy_certificate", code, body={"is_confirmed": True})
        assert answer.json()["review"] == "valid"

    bid = offer(kind="DF", mw="50", amount_usd="100000", **path, **papers)
    trader.post("file_request", "M2702", body=bid)
    receipt = trader.post(
        "replace_request", "M2702-0001", body=bid | {"mw": "60", "amount_usd": "120000"}
    ).json()
    assert (
        hashlib.sha256(trader.get("receipt_content", receipt["code"]).getvalue()).hexdigest()
        == receipt["sha256"]
    )
    assert trader.get("guarantee", "G-00001").json()["committed_usd"] == "24000.00"
    assert trader.post("withdraw_guarantee", "G-00001").status_code == 422

    # Of 100 MW, the rival takes 40 at its own US$ 1,000 per MW, which sets the price.
    market.file(auction, 60, 60_000, by=market.rival)
    market.publish(auction)
    result = trader.get("request_result", "M2702-0001").json()
    (month,) = result["months"]
    assert (result["is_final"], result["payment_usd"], month["mw"]) == (False, "60000.00", "60.000")
    assert month["price_to_beat_usd_per_mw"] == "1000.000000"
    assert [row["months"][0]["mw"] for row in Caller().rows("awards", "M2702", 1)] == ["60.000", "40.000"]
    assert Caller().rows("run_directions", "M2702", 1) == [
        {"from_area": "GUA", "to_area": "ELS", "month": "2027-02", "mw": "100.000", "ivdt_usd": "100000.00"}
    ]

    regulator = Caller(market.regulator)
    wider = {
        "kind": "export",
        "element": "GUA",
        "direction": "north_south",
        "limit_mw": "110",
        "month": "2027-02",
    }
    asked = regulator.post("rerun", "M2702", 1, body={"changes": [wider]}).json()
    assert regulator.get("simulation_result", asked["id"]).status_code == 404
    jobs.run(Job.objects.latest("pk").pk)
    (shift,) = regulator.get("simulation_result", asked["id"]).json()["shifts"]
    assert (shift["bid"]["agent"], shift["mean_mw_before"], shift["mean_mw_after"]) == (
        "1CDOS",
        "40.000",
        "50.000",
    )

    objection = {"ground": "request_data", "statement": "Mal cargada"}
    assert faults(trader.post("file_challenge", "M2702", body=objection)) == (422, ["request"])
    filed = trader.post(
        "file_challenge", "M2702", body=objection | {"request": "M2702-0001", "evidence": scan()}
    )
    assert (filed.json()["code"], filed.json()["evidence"]["name"]) == ("I-M2702-01", "scan.pdf")


def test_a_batch_is_filed_whole_or_not_at_all(market, auction):
    trader, guarantee = Caller(market.trader), market.guarantee(auction, 30).code

    def send(*offers):
        return trader.post("file_requests", "M2702", body={"requests": list(offers)})

    backed = offer(amount_usd="100", guarantee=guarantee)
    assert faults(send(backed, offer(withdrawal_node="1"), backed)) == (
        422,
        ["requests.1.withdrawal_node", "requests.2.guarantee"],
    )
    assert faults(send(offer(), offer(mw=1))) == (400, ["requests.1.mw"])
    assert faults(send()) == faults(send(*[offer()] * 201)) == (400, ["requests"])
    assert not Receipt.objects.exists()
    receipts = send(backed, offer(mw="7.5")).json()["receipts"]
    assert [(r["request"], r["offer"]["mw"]) for r in receipts] == [
        ("M2702-0001", "10.000"),
        ("M2702-0002", "7.500"),
    ]


def test_a_fault_in_an_uploaded_form_names_its_row_and_column(market, auction):
    rows = b"reference,guarantee,kind,injection_node,withdrawal_node,mw,amount_usd\n"
    rows += b"a,,DFPP,1,2,10,0\nb,,DFPP,1,2,ten,0\n"
    answer = Caller(market.trader).post(
        "upload_requests", "M2702", body={"file": SimpleUploadedFile("a.csv", rows)}
    )
    assert [(p["field"], p["row"], p["column"]) for p in answer.json()["problems"]] == [("file", 3, "mw")]
    assert not auction.requests.exists()


def test_anothers_guarantee_is_as_unknown_as_a_wrong_code(market, auction):
    trader, body = Caller(market.trader), offer(guarantee="G-00001")
    before = trader.post("file_request", "M2702", body=body)
    market.guarantee(auction, 10, by=market.rival)
    assert trader.post("file_request", "M2702", body=body).content == before.content
    assert Caller(market.rival).post("withdraw_guarantee", "G-00001").json()["state"] == "released"


def test_neither_a_record_nor_a_filter_tells_what_is_sealed_or_undisclosed(market, auction):
    purchase = market.file(auction, reference="plan")
    trader, analyst = Caller(market.trader), Caller(market.analyst)
    (sealed,) = analyst.rows("purchase_requests")
    assert sealed["is_sealed"] and {sealed[name] for name in ("amount_usd", "guarantee", "reference")} == {
        None
    }
    assert [len(caller.rows("purchase_requests", reference="plan")) for caller in (trader, analyst)] == [1, 0]

    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=purchase, numeral="3.2.8", reason="Vencido")
    assert trader.rows("purchase_requests", state="rejected") == []
    (own,) = trader.rows("purchase_requests", state="filed")
    assert (own["state"], own["rejection_numeral"], own["rejection_reason"]) == ("filed", "", "")
    verification.publish_lists(actor=market.approver, auction=auction)
    assert trader.rows("purchase_requests", state="rejected")[0]["rejection_reason"] == "Vencido"


def test_the_filter_by_stage_follows_an_auction_through_each(market):
    staff, auction = Caller(market.analyst), market.draft()

    def stages():
        return [
            (stage, row["stage"]) for stage in Stage.values for row in staff.rows("auctions", stage=stage)
        ]

    assert stages() == [("draft", "draft")]
    auction = calls.publish_call(actor=market.approver, draft=auction.draft).auction
    market.file(auction)
    assert stages() == [("open", "open")]
    steps = {
        "verification": market.verify,
        "clearing": market.list,
        "preliminary": market.publish,
        "final": market.award,
    }
    for stage, step in steps.items():
        step(auction)
        assert stages() == [(stage, stage)]


def test_a_firm_contract_is_registered_and_removed_and_the_removal_replays(market):
    right, trader = Operation(market).right, Caller(market.trader)
    terms = {"right": right.code, "code": "CF1", "first_day": "2027-02-10", "last_day": "2027-02-28"}
    market.go(date(2027, 2, 1))
    contract = trader.post("register_firm_contract", body=terms).json()
    assert trader.rows("firm_contracts") == [contract] and terms.items() <= contract.items()
    for _sending in range(2):
        ended = trader.post("end_firm_contract", contract["id"], body={"from_day": "2027-02-10"}, key="a")
        assert (ended.status_code, ended.content) == (204, b"")
    assert trader.rows("firm_contracts") == []


def test_an_operator_mends_a_reading_and_reads_only_its_own_area(market):
    borders = Borders(market)
    borders.fill(DAY)
    conciliation, operator = borders.publish().conciliation, Caller(borders.operators["GUA"])
    (area,) = operator.rows("conciliated_periods", conciliation.pk, DAY)[0]["areas"]
    assert (area["area"], area["total_usd"]) == ("GUA", str(NORMAL["GUA"]))
    (total,) = operator.get("deviation_conciliation", conciliation.pk).json()["totals"]
    assert total["total_usd"] == str(24 * NORMAL["GUA"])

    mended = {"day": str(DAY), "period": 9, "main_mwh": "36.5", "reason": "Relectura"}
    assert operator.post("correct_figures", borders.north.pk, body=mended).json()["corrected"] == 1
    periods = operator.rows("point_periods", borders.north.pk, DAY)
    assert [row["metered_mwh"] for row in periods[8:10]] == ["44", "36.5"]


def test_an_operator_reads_the_outages_of_its_main_meter(market):
    borders = Borders(market)
    lose_the_main_meter(borders)  # from Thursday, so it has until Tuesday
    operator = Caller(borders.operators["GUA"])
    outage = {"began": {"day": "2026-11-26", "period": 22}, "repair_due_on": "2026-12-01"}
    assert operator.rows("meter_outages", borders.north.pk) == [
        outage | {"ended": None, "is_measurement_error": False}
    ]
    borders.go(date(2026, 12, 3))
    borders.set(0, day=date(2026, 12, 2), main=5)
    assert operator.rows("meter_outages", borders.north.pk) == [
        outage | {"ended": {"day": "2026-12-02", "period": 0}, "is_measurement_error": True}
    ]
    assert operator.rows("meter_outages", borders.north.pk, from_day="2026-12-03") == []


def test_an_operator_learns_that_the_ends_of_its_line_disagree(market):
    borders = Borders(market)
    borders.fill(DAY)
    operator = Caller(borders.operators["GUA"])

    def disagreements():
        rows = operator.rows("periods_to_mend", month="2026-11", page_size=1000)
        return [(row["area"], row["kind"], row["periods"]) for row in rows if row["kind"].endswith("differ")]

    assert disagreements() == []
    borders.set(9, day=DAY, main=90)
    assert disagreements() == [("GUA", "readings_differ", [9])]


def test_the_regulator_finds_the_trail_of_a_record_by_its_code(market, auction):
    purchase, _other = market.file(auction), market.file(auction, by=market.rival)
    regulator = Caller(market.regulator)

    def actions(record):
        return [row["action"] for row in regulator.rows("audit_trail", record=record)]

    assert actions(purchase.code) == []  # sealed until the close
    market.go_past(auction.closes_on)
    assert actions("m2702-0001") == actions(f"auctions.purchaserequest:{purchase.pk}") == ["request.filing"]
    assert actions("M2702-0099") == []


def test_the_regulator_verifies_the_records_against_a_checkpoint(market):
    regulator = Caller(market.regulator, ["read"])
    first = regulator.post("verify_records").json()
    assert regulator.post("verify_records", body={"checkpoint": first["checkpoint"]}).json()["is_sound"]
    other = regulator.post("verify_records", body={"checkpoint": f"audit:1:{64 * 'a'}/ledger:0:{64 * '0'}"})
    assert (other.json()["is_sound"], other.json()["checkpoint"]) == (False, None)
    assert faults(regulator.post("verify_records", body={"checkpoint": "audit"})) == (400, ["checkpoint"])


def test_a_user_chooses_a_language_and_reads_the_messages_still_unread(market):
    trader = Caller(market.trader)  # Making the token sends a message.
    for language in ("en", "es"):
        trader.post("set_language", body={"language": language})
        assert User.objects.get(pk=market.trader.pk).language == language
    newest, *others = trader.rows("messages", is_read="false")
    trader.post("mark_messages", body={"ids": [newest["id"]]})
    assert [row["id"] for row in trader.rows("messages", is_read="true")] == [newest["id"]]
    assert trader.rows("messages", is_read="false") == others
