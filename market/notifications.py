"""Messages to users: shown in the portal at once, and e-mailed by a worker until the server takes them."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from smtplib import SMTPServerDisconnected

from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage
from django.db.models import Q
from django.utils import timezone, translation

from market import clock, documents
from market.broker import send_on_commit
from market.models import Document, Notification, User
from market.wording import translated
from tables.messages import Message

RETRY_AFTER = timedelta(minutes=2)
SERVER_IS_SILENT = "mail-server-is-silent"

logger = logging.getLogger(__name__)


def notify(
    *,
    users: Iterable[User],
    subject: Message,
    body: Message,
    url: str = "",
    attachment: Document | None = None,
) -> None:
    """E-mail is not a sealed channel: never put a bid's amount or a guarantee's value in a message."""
    now = clock.now()
    Notification.objects.bulk_create(
        Notification(
            user=user,
            subject=subject.to_json(),
            body=body.to_json(),
            url=url,
            attachment=attachment,
            created_at=now,
        )
        for user in users
        if user.is_active
    )
    send_on_commit("market.tasks.send_mail")


def send_pending_mail() -> None:
    """A worker claims each message before sending it, and a claim lapses, so a refused one goes again."""
    if cache.get(SERVER_IS_SILENT):
        return
    now = timezone.now()
    unclaimed = Notification.objects.filter(
        Q(tried_at=None) | Q(tried_at__lt=now - RETRY_AFTER), emailed_at=None
    )
    for notification in unclaimed.select_related("user", "attachment").order_by("pk"):
        if not unclaimed.filter(pk=notification.pk).update(tried_at=timezone.now()):
            continue
        try:
            _email(notification)
        except (TimeoutError, SMTPServerDisconnected):
            # A timeout for each message of a closing rush would keep the workers from the auction for hours.
            cache.set(SERVER_IS_SILENT, True, RETRY_AFTER.total_seconds())
            logger.warning("The mail server does not answer; all mail waits", exc_info=True)
            return
        except OSError:
            logger.warning(
                "Notification %s was not e-mailed; it will be tried again", notification.pk, exc_info=True
            )
        else:
            Notification.objects.filter(pk=notification.pk).update(emailed_at=clock.now())


def _email(notification: Notification) -> None:
    with translation.override(notification.user.language):
        subject = " ".join(translated(notification.subject).split())
        body = f"{translated(notification.body)}\n\n{settings.SITE_URL}{notification.url}\n"
    mail = EmailMessage(f"[MER] {subject}", body, to=[notification.user.email])
    if attached := notification.attachment:
        mail.attach(attached.name, documents.read(attached), attached.content_type)
    mail.send()
