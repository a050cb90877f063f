from playwright.sync_api import expect

from mer_portal.demo.accounts import PASSWORD

SCAN = {"name": "scan.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4 invented"}


class Visitor:
    """One person at the portal, who finds things by their words on the page."""

    def __init__(self, browser, url, account):
        self.page, self.errors = browser.new_context(base_url=url, locale="en-US").new_page(), []
        self.main = self.page.locator("main")
        self.page.on("pageerror", self.errors.append)
        self.page.on("response", lambda response: response.status >= 500 and self.errors.append(response.url))
        if account != "public":
            self.open("/accounts/login/").fill(
                {"Email": f"{account}@demo.example", "Password": PASSWORD}
            ).press("Sign in")
            expect(self.page.get_by_role("button", name="Sign out")).to_be_visible()

    def open(self, path):
        self.page.goto(path)
        return self

    def follow(self, name):
        with self.page.expect_navigation():
            self.main.get_by_role("link", name=name).first.click()
        return self

    def press(self, name, confirm=False):
        with self.page.expect_navigation():
            self.main.get_by_role("button", name=name).first.click()
            if confirm:
                self.page.get_by_role("button", name="Yes, go ahead").click()
        return self

    def fill(self, values):
        """True ticks a box or a radio button, a dict is a file, and a select takes the option's value."""
        for label, value in values.items():
            control = self.main.get_by_label(label).first
            if value is True:
                control.check()
            elif isinstance(value, dict):
                control.set_input_files(value)
            elif control.evaluate("element => element.tagName") == "SELECT":
                control.select_option(value)
            else:
                control.fill(value)
        return self

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text)
        return self

    def row(self, text):
        return self.main.get_by_role("row").filter(has_text=text)

    def download(self, name):
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=name).first.click()
        return started.value.path().read_bytes()

    def move_clock(self, to):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=f"Move the demo clock: {to}").click()
        return self
