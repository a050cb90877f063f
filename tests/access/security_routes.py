"""The account and its second factor, the check of the records, and the bid book."""

from datetime import date

from allauth.mfa.totp.internal.auth import TOTP

from tests.access.table import EVERYONE, NOBODY, OVERSIGHT, OWNER, SIGNED_IN, Route, World, api, post

CLOSED, OPEN = ("M2702",), ("M2703",)


def populate(market):
    closed, still_open = market.call(), market.call(date(2027, 3, 1))
    market.file(closed, 60, "98765.43")
    market.file(still_open, 60, "123456.75")
    market.go_past(closed.closes_on)
    TOTP.activate(market.rival, "A" * 32)
    return World({"rival": market.rival.pk}, {"123456.75": OWNER, "98765.43": OWNER | OVERSIGHT})


ROUTES = [
    Route("account_page", SIGNED_IN),
    Route("account_reauthenticate", SIGNED_IN),
    Route("mfa_index", EVERYONE),  # It only leads to the account's page.
    Route("mfa_authenticate", SIGNED_IN),  # It sends them on: they are past it.
    Route("mfa_activate_totp", SIGNED_IN),
    Route("mfa_deactivate_totp", {"rival"}),
    Route("mfa_view_recovery_codes", NOBODY),
    Route("mfa_generate_recovery_codes", SIGNED_IN),
    Route("market:reset_second_factor", {"approver"}, ("@rival",)),
    post("market:reset_second_factor", {"approver"}, ("@rival",)),
    Route("verify_records", OVERSIGHT),
    post("verify_records", OVERSIGHT),
    *api(OVERSIGHT, "verify_records", (), "POST"),
    *api(SIGNED_IN, "set_language", (), "POST"),
    Route("auctions:own_requests", OWNER | {"rival"}),
    Route("auctions:bid_book", EVERYONE, CLOSED),
    Route("auctions:bid_book", NOBODY, OPEN),
    *api(EVERYONE, "bid_book", CLOSED),
    *api(NOBODY, "bid_book", OPEN),
]
