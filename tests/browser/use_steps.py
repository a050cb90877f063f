"""What makes the portal usable by everyone: axe, a telephone's width, and the keyboard alone."""

import re
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE, DESKTOP = {"width": 390, "height": 844}, {"width": 1280, "height": 800}
MOST_TABS = 120

# One page of each kind. The seed's codes depend on the day, so a step after the first is a link's selector.
PAGES = {
    "public": {
        "sign-in": ["/accounts/login/"],
        "map": ["/networks/1/"],
        "chart": ["/register/trends/"],
        "timeline": ["/", "th a"],
        "paged results": ["/", "th a", ".tabs a[href*='/runs/'][href$='/']:not([href$='/runs/'])"],
    },
    "trader": {
        "home": ["/"],
        "request form": ["/", "a[href$='/requests/new/']"],
        "record": ["/requests/", "tbody a"],
    },
    "analyst": {
        "whole table": ["/deviations/meters/"],
    },
}


@contextmanager
def in_spanish_on_a_phone(visitor, url):
    """The same sign-in in a second window. Spanish has the longer words."""
    first = visitor.page.context
    options = {"base_url": url, "locale": "es", "viewport": PHONE, "storage_state": first.storage_state()}
    with first.browser.new_context(**options) as context:
        page = context.new_page()
        page.on("pageerror", visitor.errors.append)
        yield page


def faults(page):
    """Axe's serious findings, and whether the page itself scrolls sideways."""
    found = [
        f"{violation['id']}: {violation['nodes'][0]['html']}"
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append(f"wider than {size['width']} px")
    return found


def faults_of_each_kind_of_page(visitor, url):
    found = {}
    for account, pages in PAGES.items():
        with in_spanish_on_a_phone(visitor(account), url) as page:
            for kind, (start, *links) in pages.items():
                response = page.goto(start)
                for link in links:
                    response = page.goto(page.locator("main").locator(link).first.get_attribute("href"))
                assert response.status == 200 and page.locator("html[lang=es]").count(), kind
                found[kind] = faults(page)
    with in_spanish_on_a_phone(visitor("analyst"), url) as page:
        page.goto("/agents/add/")
        with page.expect_navigation():
            page.locator("main .btn-primary").click()
        expect(page.locator(".error-summary")).to_be_focused()
        page.locator(".menu-toggle").click()
        found["failed form, under the open menu"] = faults(page)
    return {kind: listed for kind, listed in found.items() if listed}


def tab_to(page, target):
    element = target.element_handle()
    for _ in range(MOST_TABS):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {target}")


def enter(page):
    with page.expect_navigation():
        page.keyboard.press("Enter")


def skip_to_the_content(page):
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()


def file_and_withdraw_by_keyboard(trader):
    page, main, keyboard = trader.open("/").page, trader.main, trader.page.keyboard
    page.set_viewport_size(PHONE)
    own_requests = page.get_by_role("link", name="My requests")
    expect(own_requests).to_be_hidden()
    tab_to(page, page.get_by_role("button", name="Menu"))
    keyboard.press("Space")
    tab_to(page, own_requests)
    enter(page)
    page.set_viewport_size(DESKTOP)

    skip_to_the_content(page)
    tab_to(page, main.get_by_role("link", name="File a request"))
    enter(page)
    skip_to_the_content(page)
    tab_to(page, main.get_by_role("radio").first)
    keyboard.press("ArrowDown")
    for typed in ("guatemala sur", "3310", "0.1", "5000"):
        keyboard.press("Tab")
        keyboard.type(typed)
    expect(main.locator(".chosen").last).to_contain_text("3310 Prados")
    enter(page)
    trader.sees("DFPP", "1109 Guatemala Sur", "US$ 5,000.00")
    expect(page).to_have_url(re.compile(r"/requests/M\d+-\d+/"))

    skip_to_the_content(page)
    withdraw, dialog = main.get_by_role("button", name="Withdraw"), page.get_by_role("dialog")
    tab_to(page, withdraw)
    keyboard.press("Enter")
    expect(dialog).to_contain_text("It cannot be brought back")
    expect(dialog.get_by_role("button", name="Cancel")).to_be_focused()
    keyboard.press("Escape")
    expect(withdraw).to_be_focused()
    keyboard.press("Enter")
    keyboard.press("Shift+Tab")
    enter(page)
    expect(main.get_by_role("heading", level=1)).to_contain_text("Withdrawn")
