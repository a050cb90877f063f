import socket
from datetime import timedelta

from django.core.cache import cache
from django.utils import timezone

from market import notifications
from market.models import Notification
from market.wording import message


def test_it_costs_the_workers_one_timeout_and_no_message(
    analyst, settings, mailoutbox, time_machine, request
):
    request.addfinalizer(cache.clear)
    notifications.notify(users=[analyst] * 3, subject=message("Messages"), body=message("Hello"))
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "django.core.mail.backends.smtp.EmailBackend"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        (settings.EMAIL_HOST, settings.EMAIL_PORT), settings.EMAIL_TIMEOUT = silent.getsockname(), 0.05
        notifications.send_pending_mail()
        notifications.send_pending_mail()
    assert Notification.objects.exclude(tried_at=None).count() == 1

    settings.EMAIL_BACKEND = working
    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    notifications.send_pending_mail()
    assert len(mailoutbox) == 3
