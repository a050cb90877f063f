"""What a reader outside the market, such as a bank, needs a document to spell out."""

from decimal import Decimal

from reportlab.platypus import KeepTogether

from market import pdf
from market.money import written

# In the forms that go before a noun: "veintiún dólares", "un millón".
UP_TO_29 = (
    "cero un dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince dieciséis "
    "diecisiete dieciocho diecinueve veinte veintiún veintidós veintitrés veinticuatro veinticinco "
    "veintiséis veintisiete veintiocho veintinueve"
)
TENS = "treinta cuarenta cincuenta sesenta setenta ochenta noventa"
HUNDREDS = (
    "ciento doscientos trescientos cuatrocientos quinientos seiscientos setecientos ochocientos novecientos"
)


def usd(amount: Decimal) -> str:
    """The space does not break, so that no line ends between the sign and its figure."""
    return f"US$\N{NO-BREAK SPACE}{written(amount)}"


def usd_in_words(amount: Decimal) -> str:
    """
    >>> usd_in_words(Decimal("121031.05"))
    'Ciento veintiún mil treinta y un dólares de los Estados Unidos de América con 05/100'
    """
    whole, cents = divmod(int(amount * 100), 100)
    noun = "dólar" if whole == 1 else "de dólares" if whole and not whole % 10**6 else "dólares"
    return f"{_in_words(whole).capitalize()} {noun} de los Estados Unidos de América con {cents:02}/100"


def source_of_numerals() -> pdf.Block:
    return pdf.text(
        "Los numerales citados son del Procedimiento de Aplicación de los Contratos Firmes y Derechos de "
        "Transmisión."
    )


def signed(closing: pdf.Block) -> pdf.Block:
    """The line to sign on stays with the closing words, so it is never alone on a page."""
    return [KeepTogether([*closing, *pdf.signature("Por el Ente Operador Regional")])]


def _in_words(number: int) -> str:
    if number < 30:
        return UP_TO_29.split()[number]
    if number < 100:
        head, rest = TENS.split()[number // 10 - 3], number % 10
        return f"{head} y {_in_words(rest)}" if rest else head
    if number < 1000:
        head, rest = "cien" if number == 100 else HUNDREDS.split()[number // 100 - 1], number % 100
    elif number < 10**6:
        count, rest = divmod(number, 1000)
        head = "mil" if count == 1 else f"{_in_words(count)} mil"
    else:
        count, rest = divmod(number, 10**6)
        head = "un millón" if count == 1 else f"{_in_words(count)} millones"
    return f"{head} {_in_words(rest)}" if rest else head
