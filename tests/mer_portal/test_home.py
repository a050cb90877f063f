from datetime import date

from auctions import firm_energy
from auctions.register import punctuality


def tasks(client, user):
    client.force_login(user)
    page = client.get("/", headers={"accept-language": "en"})
    return [(duty.text, duty.due, duty.days_left) for duty in page.context["duties"]]


def test_a_denied_certificate_is_its_agents_task_until_the_close(client, market, auction):
    purchase = market.file(auction)
    market.go(date(2027, 1, 4), 23, 59)
    filing = ("M2702 · File or change your requests", date(2027, 1, 5), 1)
    assert tasks(client, market.trader) == [filing]
    firm_energy.review(
        actor=market.authorities["GUA"], certificate=purchase.seller_certificate, is_valid=False, note="No"
    )
    denied = ("M2702-0001 · Replace its denied certificate", date(2027, 1, 5), 1)
    assert tasks(client, market.trader) == [denied, filing]
    assert tasks(client, market.rival) == [filing]
    market.go(date(2027, 1, 6))
    assert tasks(client, market.trader) == []


def test_the_regulator_is_shown_what_the_eor_has_let_pass(client, market, auction):
    """Requests close on Tuesday 5 January, so verification is due on the 7th."""
    market.file(auction)
    for day, expected in ((7, []), (8, [("M2702 · Overdue at the EOR: Verification", date(2027, 1, 7), -1)])):
        market.go(date(2027, 1, day))
        punctuality.record()
        assert tasks(client, market.regulator) == expected
