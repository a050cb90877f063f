from auctions.models.backing import FirmEnergyCertificate, Guarantee, Review
from auctions.models.calls import Auction, Call, CallData, CallDraft, Stage, Term
from auctions.models.outcomes import Challenge, Correction, Right, RightMonth, Run
from auctions.models.requests import PurchaseRequest, Receipt, RightKind
from auctions.models.variants import Tightening, WhatIf

__all__ = [
    "Auction",
    "Call",
    "CallData",
    "CallDraft",
    "Challenge",
    "Correction",
    "FirmEnergyCertificate",
    "Guarantee",
    "PurchaseRequest",
    "Receipt",
    "Review",
    "Right",
    "RightKind",
    "RightMonth",
    "Run",
    "Stage",
    "Term",
    "Tightening",
    "WhatIf",
]
