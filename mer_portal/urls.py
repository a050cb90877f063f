from django.urls import include, path

from mer_portal import calendar_feeds, health, home
from mer_portal.demo import bank, controls
from mer_portal.integrity.views import verify_records

urlpatterns = [
    path("", home.home, name="home"),
    path("health/", health.health, name="health"),
    path("ready/", health.ready, name="ready"),
    path("accounts/", include("mer_portal.account_urls")),
    path("calendar/", calendar_feeds.calendar_page, name="calendar"),
    path("calendar/auctions.ics", calendar_feeds.public_feed, name="calendar_feed"),
    path("calendar/address/", calendar_feeds.new_address, name="new_calendar_address"),
    path("calendar/address/revoke/", calendar_feeds.revoke_address, name="revoke_calendar_address"),
    path("calendar/<slug:secret>/deadlines.ics", calendar_feeds.own_feed, name="own_calendar_feed"),
    path("integrity/", verify_records, name="verify_records"),
    path("demo/clock/", controls.move_clock, name="demo_clock"),
    path("demo/statement.xlsx", bank.statement, name="demo_statement"),
    path("demo/account/", controls.switch_account, name="demo_account"),
    path("api/v1/", include("mer_portal.api_urls")),
    path("", include("market.urls")),
    path("", include("auctions.urls")),
    path("", include("settlement.urls")),
    path("deviations/", include("deviations.urls")),
    path("rules-2002/", include("deviations.rules_2002.urls")),
    path("rules-2002/criteria/", include("deviations.criteria.urls")),
]
