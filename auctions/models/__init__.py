from auctions.models.backing import FirmEnergyCertificate, Guarantee, Review
from auctions.models.bid_books import BidBook
from auctions.models.calls import Auction, Call, CallData, CallDraft, Stage, Term
from auctions.models.outcomes import Challenge, Correction, Right, RightMonth, Run
from auctions.models.register import Deadline, PastAuction, PastRequest, PastRightMonth
from auctions.models.requests import PurchaseRequest, Receipt, ReceiptPaper, RightKind
from auctions.models.variants import Tightening, WhatIf

__all__ = [
    "Auction",
    "BidBook",
    "Call",
    "CallData",
    "CallDraft",
    "Challenge",
    "Correction",
    "Deadline",
    "FirmEnergyCertificate",
    "Guarantee",
    "PastAuction",
    "PastRequest",
    "PastRightMonth",
    "PurchaseRequest",
    "Receipt",
    "ReceiptPaper",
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
