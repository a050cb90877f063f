"""Who takes part in the market."""

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _


class Area(models.Model):
    """A control area: one country."""

    code = models.CharField(primary_key=True, max_length=3)
    name = models.CharField(max_length=40)
    position = models.PositiveSmallIntegerField(unique=True, help_text="North to south; the country digit.")

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return self.name


class Agent(models.Model):
    class Kind(models.TextChoices):
        TRADER = "trader", _("Trading company")
        DISTRIBUTOR = "distributor", _("Distributor")
        GENERATOR = "generator", _("Generator")
        LARGE_USER = "large_user", _("Large user")
        TRANSMITTER = "transmitter", _("Transmission agent")

    code = models.CharField(_("code"), max_length=30, unique=True)
    name = models.CharField(_("name"), max_length=200)
    area = models.ForeignKey(Area, models.PROTECT, verbose_name=_("country"), related_name="agents")
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    is_authorised = models.BooleanField(_("authorised to trade in the MER"), default=True)
    defaulted_on = models.DateField(_("date of a past default"), null=True, blank=True)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"


class Role(models.TextChoices):
    TRADER = "trader", _("Agent, trader")
    VIEWER = "viewer", _("Agent, read-only")
    ANALYST = "analyst", _("EOR analyst")
    APPROVER = "approver", _("EOR approver")
    REGULATOR = "regulator", _("Regulator (CRIE)")
    AUTHORITY = "authority", _("National authority")
    OPERATOR = "operator", _("National operator (OS/OM)")


AGENTS = (Role.TRADER, Role.VIEWER)
STAFF = (Role.ANALYST, Role.APPROVER)
OVERSIGHT = (*STAFF, Role.REGULATOR)
NATIONAL = (Role.AUTHORITY, Role.OPERATOR)
SIGNED_IN = tuple(Role)


class User(AbstractBaseUser):
    email = models.EmailField(_("e-mail"), unique=True)
    name = models.CharField(_("name"), max_length=150)
    role = models.CharField(_("role"), max_length=12, choices=Role)
    agent = models.ForeignKey(
        Agent, models.PROTECT, null=True, blank=True, verbose_name=_("agent"), related_name="users"
    )
    area = models.ForeignKey(
        Area, models.PROTECT, null=True, blank=True, verbose_name=_("country"), related_name="users"
    )
    is_administrator = models.BooleanField(_("keeps the institutions' accounts"), default=False)
    is_active = models.BooleanField(_("may sign in"), default=True)
    language = models.CharField(
        _("language of e-mails"), max_length=2, choices=[("es", "Español"), ("en", "English")], default="es"
    )

    USERNAME_FIELD = EMAIL_FIELD = "email"
    objects = BaseUserManager["User"]()

    class Meta:
        ordering = ["email"]
        constraints = [
            models.CheckConstraint(name="user_email_is_lower_case", condition=Q(email=Lower("email"))),
            models.CheckConstraint(
                name="user_belongs_where_the_role_says",
                condition=Q(role__in=AGENTS, agent__isnull=False, area=None)
                | Q(role__in=NATIONAL, agent=None, area__isnull=False)
                | Q(role__in=OVERSIGHT, agent=None, area=None),
            ),
            models.CheckConstraint(
                name="administrator_is_staff", condition=Q(is_administrator=False) | Q(role__in=STAFF)
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_eor(self) -> bool:
        return self.role in STAFF

    @property
    def has_oversight(self) -> bool:
        return self.role in OVERSIGHT

    @property
    def is_approver(self) -> bool:
        return self.role == Role.APPROVER

    @property
    def is_trader(self) -> bool:
        return self.role == Role.TRADER
