from collections import defaultdict

from django.urls import URLResolver, get_resolver

from market.models import STAFF, Role
from market.tokens import HOLDERS
from tests.access.test_roles import TABLES
from tests.api.callers import OPERATIONS
from tests.api.counterparts import COUNTERPARTS, REASONS

PUBLIC = "public"
EXCUSED = tuple(start for starts in REASONS.values() for start in starts)


def audience(roles):
    return {*Role, PUBLIC} if roles is None else set(roles)


def pages(patterns, namespace=""):
    """Each page's name, and who it is open to apart from staff."""
    for pattern in patterns:
        if not isinstance(pattern, URLResolver):
            yield f"{namespace}{pattern.name}", audience(vars(pattern.callback).get("roles")) - set(STAFF)
        elif pattern.namespace != "api":
            yield from pages(
                pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace
            )


def test_every_page_open_to_others_than_staff_has_a_counterpart_open_to_them_or_a_reason():
    lacking = {}
    for page, visitors in pages(get_resolver().url_patterns):
        served = [audience(OPERATIONS[name].roles) for name in COUNTERPARTS.get(page, "").split()]
        # A secret address stands for a user, and a stranger's only language is in Accept-Language.
        if page in ("own_calendar_feed", "market:language"):
            visitors.discard(PUBLIC)
        if (left_out := visitors.difference(*served)) and (served or not page.startswith(EXCUSED)):
            lacking[page] = left_out
    assert not lacking


def test_whoever_may_post_to_a_page_may_post_to_one_of_its_counterparts():
    posts = [row for table in TABLES.values() for row in table.ROUTES if row.method == "POST"]
    api_callers = defaultdict(set)
    for row in posts:
        api_callers[row.name] |= row.allowed
    lacking = {}
    for row in posts:
        served = [api_callers[f"api:{name}"] for name in COUNTERPARTS.get(row.name, "").split()]
        if served and (left_out := set(row.allowed).difference({"analyst", "approver", PUBLIC}, *served)):
            lacking[row.name] = left_out
    assert not lacking


def test_no_counterpart_is_for_a_page_that_is_gone():
    assert set(COUNTERPARTS) <= set(dict(pages(get_resolver().url_patterns)))


def test_whoever_may_call_an_operation_can_hold_its_scope_and_no_write_is_in_the_scope_to_read():
    for operation in OPERATIONS.values():
        assert set(operation.roles or ()) <= set(HOLDERS[operation.scope])
        assert operation.is_write == (operation.scope != "read")
