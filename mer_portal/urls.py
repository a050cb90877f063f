from allauth.account import views as account
from django.urls import include, path, re_path

from mer_portal import calendar_feeds, health, home
from mer_portal.demo import bank, controls

urlpatterns = [
    path("", home.home, name="home"),
    path("health/", health.health, name="health"),
    path("ready/", health.ready, name="ready"),
    # Staff create every account and own its address, so allauth's sign-up and e-mail pages are left out.
    path("accounts/login/", account.login, name="account_login"),
    path("accounts/logout/", account.logout, name="account_logout"),
    path("accounts/inactive/", account.account_inactive, name="account_inactive"),
    path("accounts/password/change/", account.password_change, name="account_change_password"),
    path("accounts/password/reset/", account.password_reset, name="account_reset_password"),
    path("accounts/password/reset/done/", account.password_reset_done, name="account_reset_password_done"),
    path(
        "accounts/password/reset/key/done/",
        account.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("calendar/", calendar_feeds.calendar_page, name="calendar"),
    path("calendar/auctions.ics", calendar_feeds.public_feed, name="calendar_feed"),
    path("calendar/address/", calendar_feeds.new_address, name="new_calendar_address"),
    path("calendar/address/revoke/", calendar_feeds.revoke_address, name="revoke_calendar_address"),
    path("calendar/<slug:secret>/deadlines.ics", calendar_feeds.own_feed, name="own_calendar_feed"),
    path("demo/clock/", controls.move_clock, name="demo_clock"),
    path("demo/statement.xlsx", bank.statement, name="demo_statement"),
    path("demo/account/", controls.switch_account, name="demo_account"),
    path("api/v1/", include("mer_portal.api_urls")),
    path("", include("market.urls")),
    path("", include("auctions.urls")),
    path("", include("settlement.urls")),
    path("deviations/", include("deviations.urls")),
]
