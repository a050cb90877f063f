"""The register beside a withdrawn request, a rejection and an open auction; messages and calendars."""

from datetime import date

from auctions import filing, verification
from auctions.register import punctuality
from market import calendar_keys, documents, notifications
from market.wording import message
from tests.access.table import AGENTS, EVERYONE, NOBODY, OVERSIGHT, SIGNED_IN, STAFF, Route, World, api, post
from tests.auctions.register import history


def populate(market):
    history.load(market)
    listed, sealed = (market.call(date(2027, month, 1)) for month in (2, 3))
    market.file(listed)
    rejected, withdrawn = market.file(listed, 5), market.file(listed, 7, "77777.77")
    filing.withdraw_request(actor=market.trader, purchase=withdrawn, key="withdrawal")
    market.file(sealed, 60, "123456.75")
    market.verify(listed)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="motivo-reservado")
    market.award(listed)
    punctuality.record()
    attachment = documents.store(name="aviso.txt", content=b"adjunto-reservado")
    notifications.notify(
        users=[market.trader], subject=message("A"), body=message("B"), attachment=attachment
    )
    return World(
        ids={
            "message": market.trader.notifications.first().pk,
            "secret": calendar_keys.issue(actor=market.rival),
        },
        secrets={
            "77777.77": {"trader", "viewer"},
            "123456.75": {"trader", "viewer"},
            "motivo-reservado": OVERSIGHT | {"trader"},
            "adjunto-reservado": {"trader"},
        },
    )


FORMS = ("", "?export=csv", "?export=xlsx")
ROUTES = [
    *(
        Route(f"auctions:{name}", EVERYONE, query=form)
        for name in ("register", "rights", "trends")
        for form in FORMS
    ),
    *(
        Route(f"auctions:{name}", OVERSIGHT, query=form)
        for name in ("concentration", "deadlines", "audit", "past_auctions")
        for form in FORMS[:2]
    ),
    Route("auctions:own_requests", AGENTS, query="?export=csv"),
    Route("auctions:past_auction_file", OVERSIGHT, ("M2611",)),
    Route("auctions:load_past_auctions", STAFF),
    Route("auctions:past_auctions_template", STAFF),
    Route("auctions:remove_past_auction", STAFF, ("M2611",)),
    post("market:mark_message", {"trader"}, ("@message",)),
    post("market:mark_messages", SIGNED_IN, ("@message",)),
    Route("market:message_attachment", {"trader"}, ("@message",)),
    Route("calendar", EVERYONE),
    *api(EVERYONE, "planned_auctions"),
    Route("calendar_feed", EVERYONE),
    Route("own_calendar_feed", EVERYONE, ("@secret",)),
    Route("own_calendar_feed", NOBODY, ("unknown",)),
    post("new_calendar_address", SIGNED_IN),
    post("revoke_calendar_address", SIGNED_IN),
    *api(EVERYONE, "registered_requests registered_rights withdrawn_requests register_trends"),
    *api(OVERSIGHT, "registered_requests registered_rights register_trends", query="?as_of=2027-01-20"),
    *api(OVERSIGHT, "holdings", query="?month=2027-02"),
    *api(OVERSIGHT, "deadlines past_auctions audit_trail"),
    *api(OVERSIGHT, "past_auction_source", ("M2611",)),
    *api(SIGNED_IN, "messages"),
    *api(SIGNED_IN, "mark_messages", (), "POST"),
    *api({"trader"}, "message_attachment", ("@message",)),
]
