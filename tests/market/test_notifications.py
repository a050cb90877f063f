from datetime import timedelta

from django.utils import timezone

from market import notifications
from market.models import Notification, Role
from market.wording import message
from tests.market.mail import REFUSING
from tests.market.pages import url
from tests.people import make_user


def notify(*users, subject="Messages", body="Hello"):
    notifications.notify(users=users, subject=message(subject), body=message(body), url="/prices/")


def test_each_active_user_is_mailed_once_in_their_language(
    db, mailoutbox, django_capture_on_commit_callbacks
):
    users = [make_user(Role.ANALYST, **fields) for fields in ({}, {"language": "es"}, {"is_active": False})]
    with django_capture_on_commit_callbacks(execute=True):
        notify(*users)
        assert not mailoutbox
    notifications.send_pending_mail()
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        ([users[0].email], "[MER] Messages"),
        ([users[1].email], "[MER] Mensajes"),
    ]
    assert mailoutbox[0].body == "Hello\n\nhttp://127.0.0.1:8000/prices/\n"


def test_a_refused_message_holds_up_no_other_and_goes_again(analyst, settings, mailoutbox, time_machine):
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, REFUSING
    notify(make_user(Role.ANALYST, email="refused@example.org"), analyst)
    notifications.send_pending_mail()
    settings.EMAIL_BACKEND = working
    notifications.send_pending_mail()
    assert [mail.to[0] for mail in mailoutbox] == [analyst.email]

    time_machine.move_to(timezone.now() + timedelta(minutes=3))
    notifications.send_pending_mail()
    assert [mail.to[0] for mail in mailoutbox] == [analyst.email, "refused@example.org"]
    assert not Notification.objects.filter(emailed_at=None).exists()


def test_a_line_break_cannot_start_a_header(analyst, mailoutbox):
    notify(analyst, subject="One\r\nBcc: other@example.org")
    notifications.send_pending_mail()
    assert mailoutbox[0].message()["Subject"] == "[MER] One Bcc: other@example.org"


def test_the_inbox_shows_only_ones_own_messages(client, analyst, trader):
    notify(analyst, body="<i>Mine</i>")
    notify(trader, body="Theirs")
    client.force_login(analyst)
    page = client.get(url("inbox")).text
    assert "&lt;i&gt;Mine" in page
    assert "Theirs" not in page
    assert ">New<" in page
