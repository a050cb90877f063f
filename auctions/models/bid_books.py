from django.db import models

from auctions.models.calls import Auction
from market.models import Document, Immutable


class BidBook(Immutable):
    """The receipts that stood at the close. The book's hash is its document's."""

    auction = models.OneToOneField(Auction, models.PROTECT, primary_key=True, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    receipt_count = models.PositiveIntegerField()
    sealed_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.auction)
