"""M2702, from its award on Friday 8 January 2027."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core import mail
from openpyxl import load_workbook
from pypdf import PdfReader

from auctions import existing_rights, guarantees, timeline
from auctions.models import Auction, Guarantee
from market import documents, holidays, notifications
from market.calendar import Calendar
from market.errors import RuleError
from market.models import AuditEvent, Document, Notification
from settlement import (
    agenda,
    application,
    certificates,
    defaults,
    due_work,
    ivdt,
    ledger,
    payments,
    settling,
    standing,
)
from settlement.models import Account, Certificate, Debt, Dter, Entry, Voucher
from tests.auctions.scenario import FEBRUARY
from tests.settlement.scenario import state

DUE, AFTER = date(2027, 1, 19), date(2027, 1, 20)


def text_of(document):
    return " ".join(
        " ".join(p.extract_text() for p in PdfReader(BytesIO(documents.read(document))).pages).split()
    )


def counts():
    return [model.objects.count() for model in (Entry, Voucher, Document, Notification, AuditEvent)]


def test_each_step_comes_on_its_day_and_only_once(office, client):
    auction = office.awarded()
    office.work(date(2027, 1, 10))
    assert not auction.conciliations.exists()
    office.work(date(2027, 1, 11))
    assert auction.conciliations.get().ivdt_usd == 150_000
    assert not Voucher.objects.exists()
    office.work(date(2027, 1, 12))
    assert [(d.invoice.code, d.invoice.amount_usd, d.due_on) for d in Debt.objects.all()] == [
        ("FAC-000001", 90_000, DUE),
        ("FAC-000002", 60_000, DUE),
    ]
    sent = next(message for message in mail.outbox if "FAC-000001" in message.subject)
    assert (sent.to, sent.attachments[0][0]) == ([office.market.trader.email], "FAC-000001.pdf")
    assert "Pague US$ 90,000.00 a más tardar el 19 de enero de 2027" in text_of(
        Debt.objects.first().invoice.document
    )

    office.pay("pago fac000001", 90_000)
    assert Guarantee.objects.get(agent=office.market.trader.agent).state == "released"
    office.work(date(2027, 1, 15))
    reminded = [message.to for message in mail.outbox if "by the end of 19/01/2027" in message.subject]
    assert reminded == [[office.market.rival.email]]
    assert [duty.due for duty in agenda.duties(office.market.rival)] == [DUE]
    before = counts()
    office.work()
    assert counts() == before

    office.pay("M2702-0002", 60_000)
    with pytest.raises(RuleError, match=r"0\.01 less"):
        settling.settle(actor=office.analyst, bank_usd=Decimal("149999.99"))
    assert office.settle().paid_out_usd == 0
    with pytest.raises(RuleError, match="nothing new to settle since analyst"):
        office.settle()
    office.work()
    assert not Certificate.objects.exists()
    office.next_day()
    certificate = Certificate.objects.first()
    assert f"/certificates/{certificate}/" in text_of(certificate.document)
    assert (
        "The right stands"
        in client.get(certificate.get_absolute_url(), headers={"accept-language": "en"}).text
    )
    assert [step.state for step in timeline.all_steps(auction, Calendar.load())[-5:]] == ["done"] * 5


def test_partial_excess_repeated_and_unmatched_payments(office):
    first, second = office.invoiced()
    office.pay(first, "89999.99")
    assert state(first) == "awaited"
    excess, repeated = office.pay(first, 10), office.pay(first, 90_000)
    assert (state(first), application.unapplied(excess)) == ("paid", Decimal("9.99"))
    payments.refund(actor=office.analyst, payment=repeated)
    assert Voucher.objects.get(kind="DP").amount_usd == 90_000
    with pytest.raises(RuleError, match="Nothing is left"):
        payments.refund(actor=office.analyst, payment=repeated)
    with pytest.raises(RuleError, match="another agent"):
        payments.assign(actor=office.analyst, payment=excess, debt=second)
    with pytest.raises(RuleError, match="already recorded"):
        payments.record(
            actor=office.analyst,
            transfer=payments.Transfer(excess.bank_id.lower(), excess.value_date, Decimal(1)),
        )

    stray = office.pay(f"{first} {second}", 60_000)
    assert stray.agent is None
    office.go(AFTER)
    payments.assign(actor=office.analyst, payment=stray, debt=second)
    assert state(second) == "paid"
    assert ledger.balance(*ledger.IN_THE_BANK) == Decimal("150009.99")


def test_a_default_annuls_executes_notifies_republishes_and_frees(office, client):
    first, second = office.invoiced()
    office.pay(first, 90_000)
    part = office.pay(second, 1_000)
    office.go(DUE, 23, 59, 59)
    with pytest.raises(RuleError, match="until the end of 19/01/2027"):
        office.default(second)
    office.go(AFTER, 0)
    late = office.pay(second, 59_000)
    assert [found.debt for found in defaults.candidates()] == [second]
    office.default(second)
    with pytest.raises(RuleError, match="already annulled"):
        office.default(second)

    # 20% of an offer of 90,000 is executed; the rest of the deposit, and both payments, are the agent's.
    guarantee, rival = Guarantee.objects.get(agent=second.right.agent), Debt.objects.last().right.agent
    assert (guarantee.state, guarantee.executed_usd) == ("executed", 18_000)
    assert (application.unapplied(part), application.unapplied(late)) == (1_000, 59_000)
    assert ivdt.of_month(FEBRUARY) == ivdt.collected(FEBRUARY) == 108_000
    assert ledger.balance(Account.GUARANTEE_CASH) == 0
    assert guarantees.percent_needed(agent=rival, term="annual", on=AFTER) == 100
    annual = Auction(pk=0, term="annual", first_month=date(2027, 1, 1))
    assert [right.right for right in existing_rights.rights_for(annual)] == ["M2702-0001"]
    assert [c.ivdt_usd for c in first.right.auction.conciliations.all()] == [150_000, 90_000]
    assert office.market.regulator.notifications.first().attachment.name == "conciliacion-M2702-v2.pdf"
    for page in ("/rights/", "/auctions/M2702/"):
        assert "not made in time" in client.get(page, headers={"accept-language": "en"}).text

    office.work(date(2027, 2, 1))
    assert not Dter.objects.exists()
    office.work(date(2027, 2, 2))
    january = Dter.objects.get()
    assert january.sections["auctions"][0] == [
        "M2702",
        "1CDOS",
        "Agent 1CDOS",
        "60000.00",
        "60000.00",
        "0.00",
    ]
    rows = list(load_workbook(BytesIO(documents.read(january.workbook)))["Conciliaciones"].values)
    assert rows[-1][3:] == (150_000, 60_000, 90_000)
    assert january.sections["funds"][-1][1] == "168000.00"


def test_a_letter_of_credit_is_paid_out_only_once_its_bank_pays(office):
    first, second = office.invoiced(kind="letter_of_credit", expires_on=date(2027, 3, 1))
    office.pay(first, 90_000)
    office.go(AFTER)
    office.default(second)
    office.work(date(2027, 3, 2))
    office.share(FEBRUARY)
    office.settle()
    assert office.paid_out() == [60_000, 30_000]
    office.pay(Voucher.objects.get(kind="EG"), 18_000)
    office.settle()
    assert office.paid_out() == [72_000, 36_000]
    office.work()
    versions = Dter.objects.filter(month=FEBRUARY)
    assert [[row[-1] for row in dter.sections["operation"]] for dter in versions] == [
        ["72000.00", "36000.00"],
        [],
    ]
    with pytest.raises(RuleError, match="already been paid out"):
        payments.reverse(actor=office.analyst, payment=first.payments.get(), reason="Devuelto")


def test_an_expired_guarantee_leaves_the_agent_owing_the_forfeit(office):
    _, second = office.invoiced(kind="letter_of_credit", expires_on=date(2027, 1, 25))
    office.work(date(2027, 1, 26))
    assert Guarantee.objects.get(agent=second.right.agent).state == "expired"
    assert ledger.balance(Account.GUARANTEE_PAPER) == 0
    office.default(second)
    note = Voucher.objects.get(kind="ND")
    assert note.amount_usd == standing.of(second).owed_usd == 18_000
    office.pay(note, 18_000)
    assert standing.of(second).owed_usd == 0


def test_a_reversed_payment_is_owed_again_and_the_certificate_says_so(office):
    first, second = office.invoiced()
    mistaken, bounced = office.pay(first, 90_000), office.pay(second, 60_000)
    payments.reverse(actor=office.analyst, payment=mistaken, reason="Error")
    assert Guarantee.objects.get(agent=first.right.agent).state == "committed"
    office.settle()
    office.next_day()
    payments.reverse(actor=office.analyst, payment=bounced, reason="Devuelto")
    assert [note.amount_usd for note in Voucher.objects.filter(kind="ND")] == [60_000, 90_000]
    assert certificates.validity(Certificate.objects.get()) == "unsettled"
    office.go(AFTER)
    office.default(second)
    assert certificates.validity(Certificate.objects.get()) == "annulled"


def test_a_new_holiday_or_a_late_email_lengthens_the_window(office):
    auction = office.awarded()
    for step in ("conciliation", "invoices"):
        due_work.produce_now(actor=office.analyst, auction=auction, step=step)
    debt = Debt.objects.first()
    assert debt.due_on == date(2027, 1, 15)
    office.go(date(2027, 1, 18))
    with pytest.raises(RuleError, match="e-mail has not left"):
        office.default(debt)
    notifications.send_pending_mail()
    office.work()
    assert Debt.objects.first().due_on == date(2027, 1, 25)
    holiday = holidays.add_holiday(actor=office.analyst, day=date(2027, 1, 21), name="Asueto")
    holidays.remove_holiday(actor=office.analyst, holiday=holiday)
    office.go(date(2027, 1, 26), 23, 59, 59)
    assert state(debt) == "awaited"
    office.go(date(2027, 1, 27), 0)
    assert state(debt) == "missed"


def test_a_transfer_that_quotes_the_note_of_a_reversal_pays_the_invoice_again(office):
    first, _ = office.invoiced()
    payments.reverse(actor=office.analyst, payment=office.pay(first, 90_000), reason="Devuelto")
    note = Voucher.objects.get(kind="ND")
    office.pay(note, 90_000)
    assert state(first) == "paid"
    assert "FAC-000001" in text_of(note.document)


def test_a_released_guarantee_is_announced_and_listed_in_one_settlement(office):
    first, second = office.invoiced()
    office.pay(second, 60_000)
    deposit = Guarantee.objects.get(agent=second.right.agent)
    listed = text_of(office.settle().document).split("Garantías que se devuelven")[1]
    assert f"{deposit} 1CDOS Depósito en efectivo" in listed
    assert "20,000.00" in listed
    office.work()
    told = [message.to for message in mail.outbox if f"Guarantee {deposit} is released" in message.subject]
    assert told == [[office.market.rival.email]]
    office.pay(first, 90_000)
    assert deposit.code not in text_of(office.settle().document)
