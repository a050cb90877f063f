from contextlib import contextmanager
from datetime import datetime
from io import StringIO
from pathlib import Path
from uuid import uuid4

import pytest
import time_machine
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.urls import resolve, reverse

from auctions import receipt_tracing
from auctions.models import Auction, PurchaseRequest, Run
from market import documents
from market.access import may_open
from market.models import Role, User
from mer_portal.navigation import MENU
from settlement import ledger
from settlement.models import Account
from solver.bundle import read_bundle
from solver.proof import check
from tests.api.callers import Caller, offer
from tests.kept_data import archive

DATA_SETS = sorted(Path(__file__).parent.glob("*.zip"))


@contextmanager
def empty_database(folder):
    """On the engine that the suite runs on, in place of the suite's own database."""
    usual, name = connection.settings_dict["NAME"], f"kept_{uuid4().hex}"
    is_server = connection.vendor == "postgresql"
    connection.close()
    if is_server:
        with connection._nodb_cursor() as cursor:
            cursor.execute(f"CREATE DATABASE {name}")
    connection.settings_dict["NAME"] = name if is_server else str(folder / name)
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual
        ContentType.objects.clear_cache()
        if is_server:
            with connection._nodb_cursor() as cursor:
                cursor.execute(f"DROP DATABASE {name}")


def test_there_is_a_data_set_and_each_is_small():
    assert DATA_SETS and all(path.stat().st_size < 1_500_000 for path in DATA_SETS)


@pytest.mark.database
@pytest.mark.parametrize("path", DATA_SETS, ids=lambda path: path.stem)
def test_this_release_opens_it_whole(path, tmp_path, settings, django_db_blocker):
    settings.MEDIA_ROOT = tmp_path / "documents"
    with django_db_blocker.unblock(), empty_database(tmp_path):
        manifest = archive.load(path)
        call_command("migrate", verbosity=0)
        with time_machine.travel(datetime.fromisoformat(manifest["now"]).timestamp(), tick=False):
            every_row_is_there(manifest)
            call_command("verify_records", checkpoint=manifest["checkpoint"], stdout=StringIO())
            every_run_is_proven()
            every_kind_of_page_renders()
            work_goes_on()
            call_command("verify_records", checkpoint=manifest["checkpoint"], stdout=StringIO())


def every_row_is_there(manifest):
    assert {label: apps.get_model(label)._base_manager.count() for label in manifest["rows"]} == manifest[
        "rows"
    ]
    assert {name: str(usd) for name, usd in ledger.balances(*Account, by="account").items()} == manifest[
        "balances"
    ]


def every_run_is_proven():
    runs = Run.objects.exclude(published_at=None)
    assert runs
    for run in runs:
        bundle = read_bundle((run.bundle.name, documents.read(run.bundle)))
        assert check(bundle.case, bundle.result, bundle.certificate).passed
        assert bundle.case.sha256() == run.snapshot_sha256
    states = {
        step.state for purchase in PurchaseRequest.objects.all() for step in receipt_tracing.trace(purchase)
    }
    assert states == {"passed", "note"}


def every_kind_of_page_renders():
    """The whole menu, and the oldest record of each kind that has a page."""
    menu = [
        reverse(name) for _heading, entries in MENU for name, _label in entries if name != "api:reference"
    ]
    records = [model._base_manager.order_by("pk").first() for model in archive.kept_models()]
    pages = [record.get_absolute_url() for record in records if hasattr(record, "get_absolute_url")]
    assert len(pages) > 10
    left = {"/", *menu, *pages}
    for role in (Role.APPROVER, Role.TRADER):
        client, user = Client(), User.objects.filter(role=role).earliest("pk")
        client.force_login(user)
        theirs = [address for address in left if may_open(user, resolve(address.partition("#")[0]).func)]
        left -= {address for address in theirs if client.get(address, follow=True).status_code == 200}
    assert not left


def work_goes_on():
    """New rows follow the old ones: sequences, counters and chains carry on."""
    trader = User.objects.filter(role=Role.TRADER).earliest("pk")
    earlier = PurchaseRequest.objects.get(auction=Auction.objects.open().get())
    body = offer(withdrawal_node="3", amount_usd="50000", guarantee=earlier.guarantee.code)
    answer = Caller(trader).post("file_request", earlier.auction.code, body=body)
    assert (answer.status_code, answer.json()["is_late"]) == (201, False)
