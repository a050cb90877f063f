"""The deployment under faults. One file, so that a parallel run starts its processes once."""

import json
import re
import signal
import subprocess
from datetime import date
from functools import partial
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.db import DatabaseError, connection
from django.urls import reverse

import solver
from auctions import ac_checks, filing, results, runs
from auctions.models import Receipt, Run
from market import audit, documents
from market.models import AuditEvent, Document, Job, JobPart, Notification, Role
from settlement import ledger
from settlement.models import Debt, Settlement, Voucher
from tests.auctions.scenario import Market
from tests.people import make_user
from tests.production import image
from tests.production.obstacles import at_once, stalled, waiting_for_locks
from tests.production.rush import Rush
from tests.production.stack import Stack, wait_until
from tests.production.visitor import SITE, Visitor
from tests.settlement.scenario import JULY, Office

RUN_JOB, PRODUCE_DUE = "market.tasks.run_job", "settlement.tasks.produce_due"


@pytest.fixture
def market(stack):
    return Market(stack.clock)


def listed(market, *call, months=1):
    """Two bids for 60 of 100 MW. The lower sets the price, 1,500 US$/MW a month."""
    auction = market.call(*call)
    market.file(auction, 60, 120_000 * months)
    market.file(auction, 60, 90_000 * months, by=market.rival)
    market.list(auction)
    return auction


def finished_once(months=1):
    job = Job.objects.all()
    wait_until(lambda: not job.get().is_pending)
    run = Run.objects.get()
    assert (job.get().status, job.get().error, run.is_proven) == ("done", None, True)
    assert results.result_of(run).ivdt_usd == 150_000 * months
    assert len(ac_checks.verifications_of(run)) == months
    assert AuditEvent.objects.filter(action="run.cleared").count() == 1
    assert not JobPart.objects.exists()
    return run


def invoiced_once():
    assert sorted(map(str, Voucher.objects.all())) == ["FAC-000001", "FAC-000002"]
    assert (Debt.objects.count(), audit.first_broken_link()) == (2, None)


def file_by_page(stack, auction, guarantee, key):
    offer = {"kind": "DFPP", "injection_node": "1", "withdrawal_node": "3", "mw": 1, "amount_usd": 4321.87}
    page = reverse("auctions:new_request", args=[auction.code])
    visitor = Visitor(stack, guarantee.agent.users.get())
    return visitor.submit(page, key=key, guarantee=guarantee.code, **offer)


def readiness(stack):
    answer = Visitor(stack).open("/ready/")
    return answer.status, json.loads(answer.content)["status"]


def everything():
    """Every row, and the bytes of every document."""
    rows = {model._meta.label: list(model.objects.order_by("pk").values()) for model in apps.get_models()}
    return rows, [documents.read(document) for document in Document.objects.order_by("pk")]


def restores_as_it_was(stack, folder, **empty):
    before, backup = everything(), folder / "backup.zip"
    stack.run("mer-portal", "backup", backup)
    empty["MER_DATA_DIR"] = str(folder / "restored")
    stack.run("mer-portal", "restore", backup, **empty)
    with stack.attached(**empty):
        assert everything() == before and before[1]
        assert audit.first_broken_link() is None
        assert make_user(Role.REGULATOR).pk > before[0]["market.User"][-1]["id"]
        with pytest.raises(DatabaseError, match="append-only"), connection.cursor() as cursor:
            cursor.execute("DELETE FROM market_auditevent")


def test_the_wheel_clears_a_case_with_no_setting_and_leaves_nothing_behind(site, tmp_path):
    case = site / "mer_portal/demo/mer-backbone"
    assert (case / "bids.csv").exists()
    command = [site / "bin/mer-portal", "clear_auction", image.ROOT / "tests/cases/losses", "--json"]
    before = set(site.rglob("*"))
    environment = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment)
    assert json.loads(printed)["months"][0]["awards"]
    assert (list(tmp_path.iterdir()), set(site.rglob("*"))) == ([], before)
    (wheel,) = site.parent.glob("*.whl")
    assert not [name for name in ZipFile(wheel).namelist() if name.startswith("tests/")]


def test_it_serves_pages_translations_and_static_files_over_https_only(stack):
    public = Visitor(stack)
    page = public.open(reverse("account_login"), Accept_Language="es")
    assert "Contraseña" in page.text and "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Subastas" in public.open("/", Accept_Language="es").text
    style = public.open(
        re.search(r"/static/portal/portal\.\w{12}\.css", page.text)[0], Accept_Encoding="gzip"
    )
    assert (style.headers["Content-Encoding"], "immutable" in style.headers["Cache-Control"]) == (
        "gzip",
        True,
    )
    assert public.open("/", X_Forwarded_Proto="http").headers["Location"] == f"https://{SITE}/"
    assert public.open(reverse("demo_clock"), {}).status == 404
    assert readiness(stack) == (200, "ok")
    line = wait_until(lambda: [ln for ln in stack.log("web") if ln.get("route") == "account_login"])[-1]
    assert (line["request_id"], line["status"]) == (page.headers["X-Request-ID"], 200)
    assert all(line.startswith("{") for line in stack.output("web").splitlines())


def test_the_first_administrator_is_the_only_account_and_can_sign_in(stack):
    email, password = "admin@example.org", "una clave bien larga"
    stack.run("mer-portal", "create_administrator", email, "Admin", input=password)
    assert list(apps.get_model("market.User").objects.values_list("email", flat=True)) == [email]
    answer = Visitor(stack).open(reverse("account_login"), {"login": email, "password": password})
    assert answer.status == 302 and "Secure" in answer.headers["Set-Cookie"]


def test_months_spread_over_workers_and_a_run_outlives_their_death(stack, market):
    auction = listed(market, JULY, "annual", months=12)
    with stalled(stack, "UPDATE ON market_jobpart", "NEW.key = '2027-07' AND NEW.outcome <> ''"):
        stack.deliver(RUN_JOB, runs.start_run(actor=market.analyst, auction=auction).job_id)
        wait_until(lambda: JobPart.objects.exclude(outcome="").count() == 11)
        assert len(set(JobPart.objects.values_list("worker", flat=True))) == 2
        stack.kill("worker-1", "worker-2")
    stack.start("worker-1", "worker-2")
    assert Job.objects.get().status == "running"
    stack.clock.advance(61)
    run = finished_once(months=12)
    assert run.job.attempt == 2
    assert results.result_of(run) == solver.clear(results.case_of(run))
    computed = [line["message"] for line in stack.log("worker")]
    assert computed.count("Computed auctions.clear_month 2028-01") == 1


def test_tasks_delivered_many_times_award_and_invoice_once(stack, market):
    auction = listed(market)
    job = runs.start_run(actor=market.analyst, auction=auction).job_id
    wait_until(stack.deliver(RUN_JOB, job, times=4))
    runs.publish_run(actor=market.approver, run=finished_once(), waiver="Prueba")
    auction.refresh_from_db()
    market.award(auction)
    for day in (11, 12):
        market.go(date(2027, 1, day))
        wait_until(stack.deliver(PRODUCE_DUE, times=4))
    assert (Job.objects.get().attempt, auction.rights.count(), auction.conciliations.count()) == (1, 2, 1)
    invoiced_once()


def test_work_cut_off_by_a_crash_of_postgresql_is_done_once_afterwards(stack, market, postgres):
    def crash_in_mid_transaction():
        wait_until(waiting_for_locks)
        postgres.stop()
        assert (readiness(stack), Visitor(stack).open("/health/").status) == ((503, "unavailable"), 200)
        postgres.start()
        connection.close()

    auction = listed(market)
    with stalled(stack, "INSERT ON market_auditevent", "NEW.action = 'run.cleared'"):
        has_ended = stack.deliver(RUN_JOB, runs.start_run(actor=market.analyst, auction=auction).job_id)
        crash_in_mid_transaction()
    wait_until(has_ended)
    assert Run.objects.get().result is None
    stack.clock.advance(61)
    runs.publish_run(actor=market.approver, run=finished_once(), waiver="Prueba")
    auction.refresh_from_db()
    market.award(auction)
    Office(market).next_day()
    market.go(date(2027, 1, 12))
    with stalled(stack, "INSERT ON settlement_voucher", "NEW.code = 'FAC-000002'"):
        stack.deliver(PRODUCE_DUE)
        crash_in_mid_transaction()
    assert not Voucher.objects.exists()
    wait_until(stack.deliver(PRODUCE_DUE))
    invoiced_once()
    assert readiness(stack) == (200, "ok")


def test_refused_mail_is_sent_once_later(stack, market, mail):
    auction = market.call()
    guarantee = market.guarantee(auction, 10_000)
    subject = "[MER] Request M2702-0001 was filed"
    mail.is_refusing = True
    mail.taken.clear()
    assert "Received on time" in file_by_page(stack, auction, guarantee, "key")
    wait_until(lambda: subject in mail.refused)
    mail.is_refusing = False
    stack.clock.advance(121)
    wait_until(lambda: not Notification.objects.filter(emailed_at=None).exists())
    stack.clock.advance(121)
    wait_until(stack.deliver("market.tasks.send_mail", times=2))
    assert mail.taken.count(subject) == 1


def test_of_two_people_at_once_one_wins_and_the_other_is_told(stack, market):
    def race(lock, route, *arguments, **form):
        page = reverse(route, args=arguments)
        return at_once(lock, *(partial(Visitor(stack, user).submit, page, **form) for user in approvers))

    def told(pages, *texts):
        return sorted(tuple(text in page for text in texts) for page in pages) == [
            (False, True),
            (True, False),
        ]

    approvers, auction = [market.approver, make_user(Role.APPROVER)], listed(market)
    market.clear(auction)
    pages = race(auction.locked, "auctions:publish_run", auction.code, 1)
    assert told(pages, "The preliminary results are published.", "This run is already published.")
    auction.refresh_from_db()
    pages = race(
        auction.locked, "auctions:rule", market.challenge(auction).code, is_upheld="no", reasons="No"
    )
    assert told(pages, "The ruling is issued.", "has already ruled on this challenge")
    market.award(auction)
    office = Office(market)
    office.next_day()
    office.next_day()
    office.pay(Debt.objects.earliest("right__code"), 90_000)
    pages = race(ledger.lock, "settlement:settle", bank_usd=90_000)
    assert told(pages, "the settlement is made.", "There is nothing new to settle since")
    assert (AuditEvent.objects.filter(action="run.published").count(), Settlement.objects.count()) == (1, 1)


def test_a_backup_of_postgresql_restores_whole(stack, market, postgres, tmp_path):
    Office(market).invoiced()
    Notification.objects.update(emailed_at=stack.clock.now())
    wait_until(stack.deliver("market.tasks.send_mail", times=2))
    restores_as_it_was(stack, tmp_path, DATABASE_URL=postgres.create("restored"))


def test_a_closing_rush_loses_nothing(stack):
    rush = Rush(stack, agents=10, requests=100)
    rush.run()
    rush.check()


def test_filing_goes_on_while_redis_hangs_or_is_down_and_jobs_catch_up(stack, market, redis):
    auction = market.call()
    guarantee = market.guarantee(auction, 10_000)
    redis.process.send_signal(signal.SIGSTOP)
    assert "Received on time" in file_by_page(stack, auction, guarantee, "hung")
    redis.stop()
    assert "Received on time" in file_by_page(stack, auction, guarantee, "down")
    assert readiness(stack) == (200, "degraded")
    assert "out of reach" in stack.output("web") and "4321.87" not in stack.output("")
    for receipt in Receipt.objects.all():
        filing.withdraw_request(actor=market.trader, purchase=receipt.request, key=receipt.code)
    market.file(auction, 60, 120_000)
    market.file(auction, 60, 90_000, by=market.rival)
    market.list(auction)
    page = Visitor(stack, market.analyst).submit(reverse("auctions:start_run", args=[auction.code]))
    assert "Waiting for a worker" in page
    redis.start()
    stack.clock.advance(11)
    assert finished_once().job.attempt == 1
    assert all(map(stack.is_healthy, stack.processes))


def test_sqlite_takes_a_smaller_rush_and_its_backup_restores_whole(site, mail, tmp_path, django_db_blocker):
    with Stack(site, tmp_path, email_url=mail.url, STATIC_ROOT="") as stack, django_db_blocker.unblock():
        stack.migrate()
        stack.start("web", "worker")
        with stack.attached():
            rush = Rush(stack, agents=8, requests=64)
            rush.run()
            rush.check()
            stack.kill("worker")
            restores_as_it_was(stack, tmp_path)
