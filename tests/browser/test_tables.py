"""The script that sorts, filters and exports whole tables, on a page with no server behind it."""

import csv
from datetime import date
from io import StringIO

import pytest
from django.conf import settings
from django.template import Context, Template
from django.utils import translation

PAGE = Template("""{% include "parts/table_words.html" %}
<div class="table-box"><table id="whole">
  <thead><tr><th>Name</th><th>Day</th><th>Month</th><th class="num">US$</th></tr></thead>
  <tbody>{% for name, day, amount in rows %}
    <tr><th>{{ name }}</th><td>{{ day|date:"D" }} {{ day }}</td><td>{{ day|month }}</td>
    <td class="num">{{ amount|usd }}</td></tr>{% endfor %}</tbody>
  <tfoot><tr><th colspan="3">Total</th><td class="num">1.00</td></tr></tfoot>
</table></div>
<div class="table-box"><table id="paged">
  <thead><tr><th>Name</th></tr></thead><tbody><tr><td>b</td></tr><tr><td>a</td></tr></tbody>
</table></div><nav class="pages"></nav>""")
ROWS = [
    ("Ahuachapán", date(2027, 4, 2), 1000),
    ('=1+1;=2,"x"', date(2026, 12, 30), -20.5),
    ("Empty", date(2027, 9, 11), None),
    *((f"Node {n}", date(2027, n, 9), 95 + n) for n in range(12, 0, -1)),
]


@pytest.fixture(params=["en", "es"])
def page(browser, request):
    with translation.override(request.param):
        html = PAGE.render(Context({"rows": ROWS}))
    page = browser.new_page()
    page.set_content(f'<html lang="{request.param}">{html}')
    for script in ("vendor/htmx/htmx.min.js", "portal/tables.js"):
        page.add_script_tag(path=settings.BASE_DIR / "static" / script)
    page.evaluate("htmx.trigger(document.body, 'htmx:load', {elt: document.body})")
    yield page
    page.close()


def test_a_whole_table_sorts_filters_and_exports_and_a_paged_one_does_not(page):
    def names():
        return page.locator("#whole tbody th:visible").all_inner_texts()

    def after_pressing(column):
        page.locator("#whole .sort").nth(column).dispatch_event("click")
        return names()

    by_day = [row[0] for row in sorted(ROWS, key=lambda row: row[1])]
    assert after_pressing(1) == by_day
    assert after_pressing(2) == [row[0] for row in sorted(ROWS, key=lambda row: row[1].replace(day=1))]
    by_amount = [row[0] for row in sorted((row for row in ROWS if row[2]), key=lambda row: row[2])]
    assert after_pressing(3) == [*by_amount, "Empty"]
    assert after_pressing(3) == [*reversed(by_amount), "Empty"]
    assert page.locator("[aria-sort=descending]").all_inner_texts() == ["US$"]
    assert after_pressing(3) == [row[0] for row in ROWS]
    assert page.locator("#paged .sort").count() == 0

    def exported():
        with page.expect_download() as started:
            page.locator(".table-export button").click()
        return list(csv.reader(StringIO(started.value.path().read_text("utf-8-sig"))))

    rows = exported()
    assert [(row[0], row[3]) for row in rows[1:3]] == [
        ("Ahuachapán", "1000.00"),
        ("'=1+1;'=2,\"x\"", "-20.50"),
    ]
    assert rows[-1] == ["Total", "", "", "1.00"]
    page.get_by_role("searchbox").fill("AHUACHAPAN")
    assert names() == [row[0] for row in exported()[1:]] == ["Ahuachapán"]
