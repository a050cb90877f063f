"""Accounts. An agent's user reads its sealed amounts, so staff must never be able to become one unseen.

Hence staff never know a password, an account keeps its e-mail and its party for life, and an agent's users
are told of every change in who can sign in for it.
"""

import logging

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.mail import send_mail
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import account_keys, audit, notifications
from market.access import has_role
from market.errors import RuleError
from market.models import AGENTS, NATIONAL, STAFF, Agent, Area, Role, User
from market.validation import check_fields
from market.wording import message
from tables.messages import Message

EDITABLE = ("name", "role", "language", "is_active", "is_administrator")

logger = logging.getLogger(__name__)


def may_keep(actor: User, role: str) -> bool:
    """Staff keep agents' accounts; only an administrator keeps the institutions'."""
    return has_role(actor, *STAFF) and (role in AGENTS or actor.is_administrator)


def roles_open_to(user: User) -> tuple[Role, ...]:
    """The roles of the party that the account belongs to."""
    return next((roles for roles in (AGENTS, STAFF) if user.role in roles), (Role(user.role),))


@transaction.atomic
def create_user(
    *,
    actor: User | None,
    email: str,
    name: str,
    role: str,
    agent: Agent | None = None,
    area: Area | None = None,
    is_administrator: bool = False,
    language: str = "es",
    password: str | None = None,
) -> User:
    """Only the system (no `actor`) may give a password. Anyone else follows this with `invite`."""
    if actor:
        require_keeper(actor, role)
        if password is not None:
            raise PermissionDenied(_("Each user sets their own password."))
    user = User(
        email=email.strip().lower(),
        name=" ".join(name.split()),
        role=role,
        agent=agent,
        area=area,
        is_administrator=is_administrator,
        language=language,
    )
    _check(user)
    if password is not None:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise RuleError({"password": error.messages}) from None
    user.set_password(password)
    colleagues = list(agent.users.all()) if agent else []
    try:
        user.save()
    except IntegrityError:
        raise RuleError({"email": _("There is already an account with this e-mail.")}) from None
    summary = _about(user, gettext_noop("An account was opened for %(name)s (%(email)s)."))
    _tell(colleagues, user, summary)
    details = {**_state(user), "agent": agent.code if agent else None, "area": user.area_id}
    audit.record(actor=actor, action="user.added", subject=user, summary=summary, details=details)
    return user


@transaction.atomic
def update_user(
    *,
    actor: User,
    user: User,
    name: str,
    role: str,
    language: str,
    is_active: bool,
    is_administrator: bool = False,
) -> User:
    # Every administrator is locked, so that two of them cannot remove each other at once.
    involved = User.objects.filter(Q(is_administrator=True) | Q(pk__in=[actor.pk, user.pk]))
    locked = {row.pk: row for row in involved.select_for_update(no_key=True).order_by("pk")}
    require_keeper(locked[actor.pk], locked[user.pk].role)
    user = locked[user.pk]
    if role not in roles_open_to(user):
        raise RuleError({"role": _("An account stays with its agent or institution. Open a new one.")})
    if user.pk == actor.pk and role != user.role:
        raise RuleError({"role": _("You cannot change your own role.")})
    if user.pk == actor.pk and not is_active:
        raise RuleError({"is_active": _("You cannot close your own account.")})
    administrators = {row.pk for row in locked.values() if row.is_administrator and row.is_active}
    if administrators == {user.pk} and not (is_administrator and is_active):
        raise RuleError({"is_administrator": _("This is the last administrator. Name another one first.")})

    before = _state(user)
    user.name, user.role, user.language = " ".join(name.split()), role, language
    user.is_active, user.is_administrator = is_active, is_administrator
    _check(user)
    if _state(user) == before:
        return user
    action, summary = _change(user, before)
    if user.agent and action != "user.edited":
        # Read before saving, so that someone whose account is closed is told too.
        _tell(list(user.agent.users.all()), user, summary)
    user.save(update_fields=EDITABLE)
    if not user.is_active:
        account_keys.revoke_all(actor=actor, user=user)
    details = {"before": before, "after": _state(user)}
    audit.record(actor=actor, action=action, subject=user, summary=summary, details=details)
    return user


def invite(*, actor: User, user: User) -> None:
    """E-mail a link to set the password. It is sent at once and kept nowhere: call it after the commit."""
    require_keeper(actor, user.role)
    if not user.is_active:
        raise RuleError(_("This account is closed. Reopen it first."))
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    context = {
        "user": user,
        "link": settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key),
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
        "new_link": settings.SITE_URL + reverse("account_reset_password"),
    }
    with translation.override(user.language):
        subject, body = _("Set your password"), render_to_string("market/users/invitation.txt", context)
    try:
        send_mail(f"[MER] {subject}", body, None, [user.email])
    except OSError:
        logger.warning("The invitation of user %s was not e-mailed", user.pk, exc_info=True)
        refusal = _("The mail server did not take the link for %(email)s. Send it again later.")
        raise RuleError(refusal % {"email": user.email}) from None
    summary = _about(user, gettext_noop("A link to set the password was sent to %(name)s (%(email)s)."))
    audit.record(actor=actor, action="user.invited", subject=user, summary=summary)


def require_keeper(actor: User, role: str) -> None:
    if not may_keep(actor, role):
        raise PermissionDenied(_("Your role does not allow this."))


def _check(user: User) -> None:
    check_fields(user, exclude=["password"])
    faults = {}
    if (user.role in AGENTS) != (user.agent_id is not None):
        faults["agent"] = _("Choose an agent for an agent's user, and for nobody else.")
    if (user.role in NATIONAL) != (user.area_id is not None):
        faults["area"] = _("Choose a country for a national authority or operator, and for nobody else.")
    if user.is_administrator and user.role not in STAFF:
        faults["is_administrator"] = _("Only the EOR's staff can be administrators.")
    if faults:
        raise RuleError(faults)


def _state(user: User) -> dict[str, object]:
    return {name: getattr(user, name) for name in EDITABLE}


def _change(user: User, before: dict[str, object]) -> tuple[str, Message]:
    if user.is_active and not before["is_active"]:
        action, text = "user.reopened", gettext_noop("The account of %(name)s (%(email)s) was reopened.")
    elif before["is_active"] and not user.is_active:
        action, text = "user.closed", gettext_noop("The account of %(name)s (%(email)s) was closed.")
    elif (user.role, user.is_administrator) != (before["role"], before["is_administrator"]):
        action, text = "user.role_changed", gettext_noop("The role of %(name)s (%(email)s) was changed.")
    else:
        action, text = "user.edited", gettext_noop("The account of %(name)s (%(email)s) was edited.")
    return action, _about(user, text)


def _about(user: User, text: str) -> Message:
    return message(text, name=user.name, email=user.email)


def _tell(colleagues: list[User], user: User, change: Message) -> None:
    if not (colleagues and user.agent):
        return
    body = gettext_noop(
        "%(change)s Every user of %(code)s can read its sealed offers. "
        "If your company did not ask for this, tell the EOR at once."
    )
    notifications.notify(
        users=colleagues,
        subject=message(gettext_noop("The users of agent %(code)s changed"), code=user.agent.code),
        body=message(body, change=change, code=user.agent.code),
    )
