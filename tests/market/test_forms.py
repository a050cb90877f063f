from datetime import date
from decimal import Decimal

import pytest
from django import forms
from django.core.exceptions import ValidationError

from market.errors import RuleError
from market.forms import DateField, MonthField, NumberField, ScanField, errors_shown_on
from tables import Problem, TableError
from tables.messages import Message
from tests.market.pages import upload


@pytest.mark.parametrize(
    ("typed", "places", "number"),
    [
        (" US$ 1,234,567.50 ", 2, "1234567.50"),
        ("1,234", 2, "1234"),
        ("1,234.5", 3, "1234.5"),
        ("-.5", 2, "-0.5"),
        (0, 2, "0"),
    ],
)
def test_numbers_are_read_as_the_market_writes_them(typed, places, number):
    assert NumberField(decimal_places=places).clean(typed) == Decimal(number)


@pytest.mark.parametrize(
    "typed", ["1,234", "12,5", "0,500", "1.234,50", "1 234", "1e3", "NaN", "٣", "1.2345"]
)
def test_a_number_that_could_be_misread_is_refused(typed):
    with pytest.raises(ValidationError):
        NumberField(decimal_places=3).clean(typed)


def test_dates_are_day_first_and_months_clean_to_their_first_day():
    assert DateField().clean("02/01/2027") == DateField().clean("2027-01-02") == date(2027, 1, 2)
    assert MonthField().clean("2027-02") == MonthField().clean("2/2027") == date(2027, 2, 1)


@pytest.mark.parametrize(
    ("field", "typed"), [(DateField, "0027-01-02"), (MonthField, "9999-12"), (MonthField, "2027-13")]
)
def test_an_impossible_date_is_refused(field, typed):
    with pytest.raises(ValidationError):
        field().clean(typed)


def test_a_scan_field_checks_the_content():
    with pytest.raises(ValidationError, match="not a PDF"):
        ScanField().clean(upload("text", "a.pdf"))


class NameForm(forms.Form):
    name = forms.CharField()


def errors_after(error):
    form = NameForm({"name": "x"})
    with errors_shown_on(form):
        raise error
    return form.errors


def test_a_refusal_goes_to_its_field_or_to_the_top():
    assert errors_after(RuleError({"name": "Bad", "absent": "100% so"})) == {
        "name": ["Bad"],
        "__all__": ["100% so"],
    }
    assert errors_after(RuleError(["One", "Two"])) == {"__all__": ["One", "Two"]}


def test_a_files_problems_are_listed_with_their_places_up_to_a_limit():
    problems = [Problem("a.csv", None, row, "mw", Message("Bad.")) for row in range(2, 205)]
    shown = errors_after(TableError(problems))["__all__"]
    assert (shown[0], len(shown)) == ("a.csv, row 2, column mw: Bad.", 201)
    assert shown[-1] == "Further problems, not listed: 3."
