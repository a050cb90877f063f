from importlib import import_module

import pytest
import time_machine
from django.apps import apps
from django.utils import translation

from market import append_only, tasks  # noqa: F401  Eager tasks must be registered.
from market.models import Area, Role
from tests.auctions.no_load_flow import not_verified
from tests.auctions.scenario import Market
from tests.people import make_agent, make_user

# They start first, so that a parallel run does not end with one process at work.
LONGEST = ("test_demo.py", "test_deployment.py", "test_roles.py", "test_schema.py")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        uses = {"db", "transactional_db"} & set(getattr(item, "fixturenames", ()))
        if uses or item.get_closest_marker("django_db"):
            item.add_marker("database")
    yield
    items.sort(key=lambda item: (item.path.name not in LONGEST, item.path))


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True)
def _areas(request):
    """What a migration would have put there. `committed_db` takes it away again."""
    if {"db", "transactional_db"} & set(request.fixturenames) or request.node.get_closest_marker("django_db"):
        request.getfixturevalue("db")
        if not Area.objects.exists():
            import_module("market.migrations.0002_areas").add_areas(apps, None)


@pytest.fixture
def committed_db(transactional_db):
    """A database that other threads can see. Emptying it afterwards has to get past the triggers."""
    yield
    append_only.remove_triggers()


@pytest.fixture
def analyst(db):
    return make_user(Role.ANALYST)


@pytest.fixture
def approver(db):
    return make_user(Role.APPROVER, is_administrator=True)


@pytest.fixture
def regulator(db):
    return make_user(Role.REGULATOR)


@pytest.fixture
def trader(db):
    return make_user(Role.TRADER, agent=make_agent("1CUNO"))


@pytest.fixture
def own_storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path


@pytest.fixture
def market(db, request):
    if "own_storage" in request.fixturenames:
        request.getfixturevalue("own_storage")  # Before the market stores its network.
    with time_machine.travel(0, tick=False) as traveller:
        yield Market(traveller)


@pytest.fixture
def auction(market):
    """M2702, called on time and open."""
    return market.call()


@pytest.fixture(autouse=True)
def _no_load_flow(request, monkeypatch):
    """The AC engine takes seconds to load, so a run uses it only in tests that ask for `load_flow`."""
    if "load_flow" not in request.fixturenames:
        monkeypatch.setattr("auctions.ac_checks.verify_awards", not_verified)


@pytest.fixture
def load_flow():
    """Runs are verified with the real AC load flow."""
