from decimal import Decimal

import pytest

from settlement.papers.phrases import usd_in_words


@pytest.mark.parametrize(
    ("amount", "words", "cents"),
    [
        ("0.07", "Cero dólares", "07"),
        ("1.00", "Un dólar", "00"),
        ("100.10", "Cien dólares", "10"),
        ("1516.99", "Mil quinientos dieciséis dólares", "99"),
        ("790040.00", "Setecientos noventa mil cuarenta dólares", "00"),
        ("1000000.00", "Un millón de dólares", "00"),
        ("21100101.50", "Veintiún millones cien mil ciento un dólares", "50"),
        ("2500000000.00", "Dos mil quinientos millones de dólares", "00"),
    ],
)
def test_an_amount_is_spelled_as_on_a_cheque(amount, words, cents):
    assert usd_in_words(Decimal(amount)) == f"{words} de los Estados Unidos de América con {cents}/100"
