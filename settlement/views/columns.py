"""What the settlement's long lists show, sort by and export."""

from collections.abc import Mapping
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from market.views.listing import Column
from settlement.accounts import Movement


def _usd(key: str, label: str, *, sorts: bool = True) -> Column:
    return Column(key, f"{label}, US$", is_number=True, sorts=sorts)


def _agent() -> Column:
    return Column("agent", _("Agent"), "agent__code")


def vouchers() -> list[Column]:
    return [
        Column("code", _("Document")),
        Column("kind", _("Kind"), value=lambda voucher: voucher.get_kind_display()),
        _agent(),
        Column("right", _("Right"), "right__code"),
        Column("issued_at", _("Issued on")),
        _usd("amount_usd", _("Amount")),
    ]


def payments(credits: Mapping[str, Decimal]) -> list[Column]:
    not_applied = _("Not applied")
    return [
        Column("code", _("Payment")),
        Column("value_date", _("Value date")),
        _agent(),
        Column("reference", _("The payer's reference")),
        _usd("amount_usd", _("Amount")),
        Column(
            "credit",
            f"{not_applied}, US$",
            value=lambda payment: credits.get(payment.code),
            is_number=True,
            sorts=False,
        ),
        Column("reversed_at", _("Reversed"), is_shown=False),
    ]


def settlements() -> list[Column]:
    return [
        Column("code", _("Settlement")),
        Column("settled_at", _("Done at")),
        _usd("bank_usd", _("By the bank")),
        _usd("ledger_usd", _("By the ledger")),
        _usd("paid_out_usd", _("Paid out")),
    ]


def movements() -> list[Column]:
    def concept(movement: Movement) -> str:
        reversal = [_("Reversed")] if movement.is_reversal else []
        return " · ".join([movement.concept, movement.reference, *reversal])

    return [
        Column("value_date", _("Value date")),
        Column("concept", _("Concept"), value=concept),
        Column("voucher", _("Document")),
        _usd("amount_usd", _("Amount")),
        _usd("balance_usd", _("Balance"), sorts=False),
    ]


def postings() -> list[Column]:
    return [
        Column("entry_id", _("Entry")),
        Column("value_date", _("Value date"), "entry__value_date"),
        Column("kind", _("Concept"), "entry__kind", value=lambda posting: posting.entry.get_kind_display()),
        Column("reference", _("Code"), "entry__reference"),
        Column("account", pgettext("ledger", "Account"), value=lambda posting: posting.get_account_display()),
        _agent(),
        Column("month", _("Month")),
        _usd("amount_usd", _("Amount"), sorts=False),
    ]
