"""What every page shows around its content: the menu, the official time and unread messages."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from market import clock
from market.access import may_open
from mer_portal.demo import controls

MENU: list[tuple[Any, list[tuple[str, Any]]]] = [
    (
        _("Transmission rights"),
        [
            ("auctions:list", _("Auctions")),
            ("auctions:own_requests", _("My requests")),
            ("auctions:guarantees", _("Guarantees")),
            ("auctions:certificates", _("Firm-energy certificates")),
            ("auctions:rights", _("Awarded rights")),
            ("auctions:register", _("Historical register")),
            ("calendar", _("Calendar of deadlines")),
        ],
    ),
    (
        _("Settlement"),
        [
            ("settlement:own_account", _("My account")),
            ("settlement:desk", _("Collections")),
            ("settlement:vouchers", _("Invoices and notes")),
            ("settlement:payments", _("Payments")),
            ("settlement:settlements", _("Settlements")),
            ("settlement:ledger", _("Ledger")),
            ("settlement:parameters", _("Rates")),
            ("settlement:dters", "DTER-DT"),
            ("settlement:find_certificate", _("Check a certificate")),
        ],
    ),
    (
        _("Operation"),
        [
            ("settlement:predispatch", _("Predispatch")),
            ("settlement:firm_contracts", _("Firm contracts")),
            ("settlement:operating_months", _("Operating months")),
            ("deviations:conciliations", _("Conciliation of deviations")),
            ("deviations:figures", _("Schedules and readings")),
            ("deviations:holds", _("Periods to mend")),
            ("deviations:disturbances", _("Disturbances")),
            ("deviations:meters", _("Meter register")),
        ],
    ),
    (
        _("2002 rules"),
        [
            ("rules_2002:weeks", _("Prices and conciliation")),
            ("rules_2002:tolls", _("Tolls")),
            ("criteria:index", _("Operating criteria")),
        ],
    ),
    (
        _("Market data"),
        [
            ("market:networks", _("Networks")),
            ("market:maintenance", _("Maintenance")),
            ("market:capacities", _("Capacities")),
            ("market:prices", _("Price history")),
            ("market:holidays", _("Holidays")),
        ],
    ),
    (
        _("Administration"),
        [
            ("market:agents", _("Agents")),
            ("market:users", _("Users")),
            ("auctions:audit", _("Audit trail")),
            ("verify_records", _("Verify the records")),
        ],
    ),
    ("API", [("market:tokens", _("API tokens")), ("api:reference", _("API reference"))]),
]


def page_frame(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None:
        return {}
    menu = []
    for heading, entries in MENU:
        links = []
        for name, label in entries:
            url, view = _route(name)
            if may_open(user, view):
                links.append({"url": url, "label": label, "current": request.path.startswith(url)})
        if links:
            menu.append({"heading": heading, "links": links})
    unread = user.notifications.filter(read_at=None).count() if user.is_authenticated else 0
    demo = {"demo_mode": True, "demo": partial(controls.bar, request.path)} if settings.DEMO_MODE else {}
    return {"menu": menu, "official_time": clock.now(), "unread": unread, **demo}


@cache
def _route(name: str) -> tuple[str, Callable[..., Any]]:
    url = reverse(name)
    return url, resolve(url).func
