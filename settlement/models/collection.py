"""What agents are asked to pay, and what they pay."""

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.models import Right
from market.models import Agent, Document, Immutable, User
from settlement.models.ledger import Entry


class Voucher(Immutable):
    """A document of collection or payment (3.6.1), kept as issued. Its kind is its series' prefix."""

    class Kind(models.TextChoices):
        INVOICE = "FAC", _("Invoice")
        DEBIT_NOTE = "ND", _("Debit note")
        CREDIT_NOTE = "NC", _("Credit note")
        PAYMENT_ORDER = "DP", _("Payment document")
        DEMAND = "EG", _("Execution of a guarantee")

    code = models.CharField(max_length=20, unique=True)
    kind = models.CharField(max_length=3, choices=Kind)
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="vouchers")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="voucher")
    right = models.ForeignKey(Right, models.PROTECT, null=True, related_name="vouchers")
    amount_usd = models.DecimalField(max_digits=14, decimal_places=2)
    issued_at = models.DateTimeField()
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]
        constraints = [models.CheckConstraint(name="voucher_has_an_amount", condition=Q(amount_usd__gt=0))]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("settlement:voucher", args=[self.code])


class Settlement(Immutable):
    """A funds check, and the settlement that followed it (3.7.1)."""

    code = models.CharField(max_length=20, unique=True)
    bank_usd = models.DecimalField(max_digits=16, decimal_places=2, help_text="As the bank stated it.")
    ledger_usd = models.DecimalField(max_digits=16, decimal_places=2)
    paid_out_usd = models.DecimalField(max_digits=16, decimal_places=2)
    last_entry = models.PositiveBigIntegerField(help_text="The ledger's last entry when it was done.")
    settled_at = models.DateTimeField()
    settled_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                name="the_bank_holds_the_funds", condition=Q(bank_usd__gte=models.F("ledger_usd"))
            )
        ]

    def __str__(self) -> str:
        return self.code


class Debt(models.Model):
    """The collection of one right. Its amounts are in the ledger; one that costs nothing has no invoice."""

    right = models.OneToOneField(Right, models.PROTECT, primary_key=True, related_name="debt")
    invoice = models.OneToOneField(Voucher, models.PROTECT, null=True, related_name="debt")
    opened_at = models.DateTimeField()
    sent_on = models.DateField(null=True, help_text="The day on which the invoice's e-mail left.")
    due_on = models.DateField(help_text="The last day for the first payment. It never moves earlier.")
    settlement = models.ForeignKey(Settlement, models.PROTECT, null=True, related_name="debts")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.invoice or self.right)

    def get_absolute_url(self) -> str:
        return reverse("settlement:debt", args=[self.right.code])


class Instalment(models.Model):
    """When one month of a right is to be paid (3.3.9). A monthly right has one."""

    debt = models.ForeignKey(Debt, models.PROTECT, related_name="instalments")
    number = models.PositiveSmallIntegerField()
    month = models.DateField()
    due_on = models.DateField(db_index=True)
    reminded_on = models.DateField(null=True)

    class Meta:
        ordering = ["debt", "number"]
        constraints = [models.UniqueConstraint(name="one_instalment_a_month", fields=["debt", "month"])]

    def __str__(self) -> str:
        return f"{self.debt}/{self.number}"


class Payment(models.Model):
    """Money that reached the collection account. It has no agent until it is matched."""

    code = models.CharField(max_length=20, unique=True)
    bank_id = models.CharField(max_length=60, help_text="The bank's own number for the transaction.")
    value_date = models.DateField()
    amount_usd = models.DecimalField(max_digits=14, decimal_places=2)
    reference = models.CharField(max_length=300, blank=True)
    payer = models.CharField(max_length=200, blank=True)
    agent = models.ForeignKey(Agent, models.PROTECT, null=True, related_name="payments")
    debts = models.ManyToManyField(Debt, related_name="payments")
    demand = models.ForeignKey(
        Voucher, models.PROTECT, null=True, related_name="proceeds", help_text="The execution that it pays."
    )
    recorded_at = models.DateTimeField()
    reversed_at = models.DateTimeField(null=True)
    reversal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(name="payment_has_an_amount", condition=Q(amount_usd__gt=0)),
            models.UniqueConstraint(
                Upper("bank_id"), name="a_transaction_is_recorded_once", condition=Q(reversed_at=None)
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("settlement:payment", args=[self.code])


class Rate(Immutable):
    """A yearly rate, in force until the next of its kind. Of two for one day, the later entered holds."""

    class Kind(models.TextChoices):
        LATE_INTEREST = "late_interest", _("Late interest (3.6.2)")
        YIELD = "yield", _("Yield on cash held (3.8.2, D9.4.2)")

    kind = models.CharField(max_length=14, choices=Kind)
    in_force_from = models.DateField()
    percent = models.DecimalField(max_digits=7, decimal_places=4)
    days_in_year = models.PositiveSmallIntegerField(choices=[(360, "360"), (365, "365")])
    source = models.CharField(max_length=300)

    class Meta:
        ordering = ["in_force_from", "pk"]
        constraints = [
            models.CheckConstraint(name="rate_is_a_percentage", condition=Q(percent__gte=0, percent__lte=100))
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.in_force_from}"


class PaymentInstructions(Immutable):
    """Where agents pay. The latest is printed on each new invoice."""

    bank = models.CharField(max_length=120)
    account = models.CharField(max_length=60)
    swift = models.CharField(max_length=11, blank=True)
    beneficiary = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.bank} {self.account}"
