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
from settlement.models.operation import (
    FirmContract,
    LineIncome,
    LineOwner,
    OperatingRun,
    OperatingStatement,
    Predispatch,
    PredispatchImport,
    RightRent,
    SettledDay,
)
from settlement.models.publications import Certificate, Conciliation, Dter

__all__ = [
    "Account",
    "Certificate",
    "Conciliation",
    "Debt",
    "Dter",
    "Entry",
    "FirmContract",
    "Instalment",
    "LineIncome",
    "LineOwner",
    "OperatingRun",
    "OperatingStatement",
    "Payment",
    "PaymentInstructions",
    "Posting",
    "Predispatch",
    "PredispatchImport",
    "Rate",
    "RightRent",
    "SettledDay",
    "Settlement",
    "Voucher",
]
