"""The double-entry ledger. It is append-only: a mistake is mended by an entry that reverses it."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from auctions.models import Guarantee, Right
from market.models import Agent, Immutable, User


class Account(models.TextChoices):
    # Money in the collection account, by what it is there for.
    BANK = "bank", _("In the bank: not yet applied")
    FUNDS = "funds", _("In the bank: IVDT collected")
    INTEREST_FUNDS = "interest_funds", _("In the bank: late interest collected")
    # What agents owe.
    RIGHTS_DUE = "rights_due", _("Owed for rights")
    INTEREST_DUE = "interest_due", _("Owed as late interest")
    FORFEIT_DUE = "forfeit_due", _("Owed under an executed guarantee")
    # What the EOR owes.
    UNAPPLIED = "unapplied", _("Payments not applied")
    IVDT = "ivdt", _("IVDT not yet shared out")
    IVDT_OWED = "ivdt_owed", _("IVDT owed to transmission agents")
    INTEREST_OWED = "interest_owed", _("Late interest owed to transmission agents")
    # Guarantees, which are kept apart from the collection account.
    GUARANTEE_CASH = "guarantee_cash", _("Cash held as guarantee")
    GUARANTEE_PAPER = "guarantee_paper", _("Bank instruments held as guarantee")
    GUARANTEES_OWED = "guarantees_owed", _("Guarantees to be returned")
    YIELD_OWED = "yield_owed", _("Yield owed on cash guarantees")
    # The operating month. The energy market collects and pays these, so they never touch the bank here.
    RENT = "rent", _("Congestion rent")
    NET_CVT = "net_cvt", _("Net CVT")
    ENERGY_MARKET = "energy_market", _("CVT of the energy market")


class Entry(Immutable):
    class Kind(models.TextChoices):
        CHARGE = "charge", _("Charge for a right")
        RECEIPT = "receipt", _("Payment received")
        MATCH = "match", _("Payment matched to an agent")
        APPLICATION = "application", _("Payment applied")
        REFUND = "refund", _("Refund")
        INTEREST = "interest", _("Late interest")
        ANNULMENT = "annulment", _("Annulment of a right")
        FORFEIT = "forfeit", _("Guarantee forfeited")
        GUARANTEE = "guarantee", _("Guarantee taken or returned")
        EXECUTION = "execution", _("Guarantee executed")
        YIELD = "yield", _("Yield")
        OPERATION = "operation", _("Operating month shared out")
        PAYOUT = "payout", _("Paid out")

    number = models.PositiveBigIntegerField(primary_key=True)
    key = models.CharField(
        max_length=120, unique=True, help_text="Names the fact, so that it is posted once."
    )
    kind = models.CharField(max_length=12, choices=Kind, help_text="A reversal keeps the kind it reverses.")
    reference = models.CharField(max_length=40, db_index=True, help_text="The code of what it is about.")
    value_date = models.DateField()
    posted_at = models.DateTimeField(db_index=True)
    posted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    sha256 = models.CharField(max_length=64, help_text="Of the entry, its postings and the hash before.")

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} {self.key}"


class Posting(Immutable):
    """One line of an entry. It is kept in whole cents because SQLite adds decimals as floats."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="postings")
    account = models.CharField(max_length=16, choices=Account)
    cents = models.BigIntegerField(help_text="A debit is positive and a credit negative.")
    agent = models.ForeignKey(Agent, models.PROTECT, null=True, related_name="+")
    month = models.DateField(null=True, help_text="The month of validity that the money belongs to.")
    right = models.ForeignKey(Right, models.PROTECT, null=True, related_name="+")
    guarantee = models.ForeignKey(Guarantee, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["account", "month"])]
        constraints = [models.CheckConstraint(name="posting_moves_money", condition=~Q(cents=0))]

    def __str__(self) -> str:
        return f"{self.account} {self.amount_usd}"

    @property
    def amount_usd(self) -> Decimal:
        return Decimal(self.cents).scaleb(-2)
