from datetime import date
from decimal import Decimal

import pytest

from settlement.bank_statements import STATEMENT, Imported, import_statement
from settlement.models import Payment
from tables import TableError, template
from tests.settlement.scenario import state

STATEMENT_IN_SPANISH = """Banco ficticio;;;
Documento;Fecha;Descripción;Crédito
7001;12/01/2027;TRANSF. fac 000001;90.000,00
7002;12/01/2027;Comisión;
7003;12/01/2027;Sin referencia;1.500,50
"""


def load(office, text):
    return import_statement(actor=office.analyst, source=("banco.csv", text.encode("cp1252")))


def test_credits_are_matched_and_an_overlapping_statement_adds_only_what_is_new(office):
    first, second = office.invoiced()
    assert load(office, STATEMENT_IN_SPANISH) == Imported(matched=1, unmatched=1, passed_over=1)
    assert load(office, STATEMENT_IN_SPANISH + "7004;12/01/2027;FAC-000002;60.000,00\n") == Imported(1, 0, 3)
    assert (state(first), state(second)) == ("paid", "paid")


def test_all_problems_come_at_once_and_nothing_is_saved(office):
    office.go(date(2027, 1, 12))
    with pytest.raises(TableError) as refusal:
        load(
            office,
            STATEMENT_IN_SPANISH + "7001;12/01/2027;Otra;5,00\n7005;13/01/2027;x;1,00\n7006;ayer;x;1,00\n",
        )
    assert sorted(problem.row for problem in refusal.value.problems) == [6, 7, 8]
    assert not Payment.objects.exists()


def test_the_template_reads_back(office):
    row = {
        "transaction": "A1",
        "value_date": date(2026, 11, 30),
        "amount_usd": Decimal("12.34"),
        "reference": "=1+1",
    }
    content = template(STATEMENT, "es", rows={"statement": [row]})
    import_statement(actor=office.analyst, source=("estado.xlsx", content))
    assert Payment.objects.values_list("amount_usd", "reference").get() == (Decimal("12.34"), "=1+1")


def test_a_debit_marked_in_its_own_column_is_no_payment(office):
    first, _ = office.invoiced()
    rows = """Documento;Fecha;Concepto;D/C;Monto
1;12/01/2027;Devolución FAC-000001;Débito;90.000,00
;12/01/2027;Comisión;D;12,50
2;12/01/2027;FAC-000002;C;60.000,00
"""
    assert load(office, rows) == Imported(matched=1, unmatched=0, passed_over=2)
    assert state(first) == "awaited"


def test_only_a_credit_needs_its_number_and_date(office):
    office.go(date(2027, 1, 12))
    opening = STATEMENT_IN_SPANISH + ";;Saldo anterior;\n"
    with pytest.raises(TableError) as refusal:
        load(office, opening + ";12/01/2027;x;1,00\n7009;;x;1,00\n")
    assert [problem.row for problem in refusal.value.problems] == [7, 8]
    assert load(office, opening) == Imported(matched=0, unmatched=2, passed_over=2)
