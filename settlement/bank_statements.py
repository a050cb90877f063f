"""Payments from a bank statement. Statements overlap, so a transaction already recorded is passed over."""

import re
from dataclasses import dataclass

from django.db import transaction
from django.db.models.functions import Upper
from django.utils.translation import gettext_noop

from market import clock
from market.access import require
from market.models import STAFF, User
from market.wording import message
from settlement import ledger, payments
from settlement.models import Payment
from settlement.payments import MAX_AMOUNT_USD, Transfer
from tables import Column, Date, Identifier, Number, Problem, Row, Source, Table, TableError, Text, read_table

STATEMENT = Table(
    "statement",
    "estado_de_cuenta",
    (
        Column(
            "transaction",
            "transacción",
            Identifier(max_length=60),
            may_be_empty=True,
            aliases=("bank_id", "número_de_transacción", "documento", "comprobante"),
            help=gettext_noop("The bank's own number for the transaction."),
        ),
        Column("value_date", "fecha_valor", Date(), may_be_empty=True, aliases=("date", "fecha")),
        Column(
            "amount_usd",
            "monto_usd",
            Number(minimum=-MAX_AMOUNT_USD, maximum=MAX_AMOUNT_USD, places=2),
            may_be_empty=True,
            aliases=("amount", "monto", "importe", "credit", "crédito", "abono"),
            help=gettext_noop("A row with an empty or negative amount is a debit, and is passed over."),
        ),
        Column(
            "reference",
            "referencia",
            Text(max_length=300),
            may_be_empty=True,
            aliases=("description", "descripción", "concepto"),
            help=gettext_noop("What the payer wrote. It is searched for invoice numbers and rights."),
        ),
        Column("payer", "ordenante", Text(), required=False, aliases=("pagador",)),
        Column(
            "direction",
            "tipo",
            Text(),
            required=False,
            aliases=("type", "d/c", "c/d", "dr/cr", "débito/crédito", "debit/credit", "naturaleza", "signo"),
            help=gettext_noop("For a bank that writes debits without a sign: D, debit or cargo marks one."),
        ),
    ),
    max_rows=2_000,
)
DEBIT = re.compile(r"-|n/?d|d|db|dr|d[eé]b\.?|debit|debe|cargo|retiro|(nota de )?d[eé]bito", re.IGNORECASE)


@dataclass(frozen=True)
class Imported:
    matched: int
    unmatched: int
    passed_over: int


def import_statement(*, actor: User, source: Source) -> Imported:
    """All or nothing."""
    require(actor, *STAFF)
    problems: list[Problem] = []
    rows = read_table(source, STATEMENT, problems=problems)
    credits = [row for row in rows.valid() if _is_credit(row) and _is_complete(row, problems)]
    with transaction.atomic():
        ledger.lock()
        new = _new_transfers(credits, problems)
        if problems:
            raise TableError(problems)
        new.sort(key=lambda transfer: transfer.value_date)
        recorded = [payments.record(actor=actor, transfer=transfer) for transfer in new]
    matched = sum(payment.agent_id is not None for payment in recorded)
    return Imported(matched, len(recorded) - matched, len(rows) - len(recorded))


def _is_credit(row: Row) -> bool:
    return (row["amount_usd"] or 0) > 0 and not DEBIT.fullmatch(row["direction"] or "")


def _is_complete(row: Row, problems: list[Problem]) -> bool:
    """Fees and balances often have no number or date, so only a credit needs them."""
    empty = [column for column in ("transaction", "value_date") if row[column] is None]
    problems.extend(row.problem(column, message(gettext_noop("A value is required."))) for column in empty)
    return not empty


def _new_transfers(rows: list[Row], problems: list[Problem]) -> list[Transfer]:
    ids = [row["transaction"].upper() for row in rows]
    # A reversed payment counts as known, or the next statement would bring it back. The latest one holds.
    recorded = Payment.objects.annotate(key=Upper("bank_id")).filter(key__in=ids).order_by("pk")
    known = {p.bank_id.upper(): (p.value_date, p.amount_usd) for p in recorded}
    in_force = {p.bank_id.upper() for p in recorded if not p.reversed_at}
    new, today = [], clock.today()
    for bank_id, row in zip(ids, rows, strict=True):
        facts, reference = (row["value_date"], row["amount_usd"]), row["reference"] or ""
        if known.get(bank_id) == facts or payments.is_own_transfer(reference):
            continue
        if bank_id in in_force:
            text = gettext_noop("Transaction %(id)s is already there with another date or amount.")
            problems.append(row.problem("transaction", message(text, id=row["transaction"])))
        elif row["value_date"] > today:
            problems.append(
                row.problem("value_date", message(gettext_noop("The value date cannot be in the future.")))
            )
        else:
            known[bank_id] = facts
            in_force.add(bank_id)
            new.append(Transfer(row["transaction"], *facts, reference, row["payer"] or ""))
    return new
