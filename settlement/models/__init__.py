from settlement.models.collection import (
    Debt,
    Instalment,
    Payment,
    PaymentInstructions,
    Rate,
    Settlement,
    Voucher,
)
from settlement.models.ledger import Account, Entry, Posting
from settlement.models.publications import Certificate, Conciliation, Dter

__all__ = [
    "Account",
    "Certificate",
    "Conciliation",
    "Debt",
    "Dter",
    "Entry",
    "Instalment",
    "Payment",
    "PaymentInstructions",
    "Posting",
    "Rate",
    "Settlement",
    "Voucher",
]
