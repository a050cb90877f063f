from market import documents, notifications
from market.models import Notification
from market.wording import message
from tests.market.pages import url


def notify(user, body, **more):
    notifications.notify(users=[user], subject=message("Aviso"), body=message(body), **more)
    return Notification.objects.first()


def unread():
    return list(Notification.objects.filter(read_at=None).order_by("pk"))


def test_only_a_button_marks_a_message(client, analyst, trader):
    first, second = notify(analyst, "Uno", url="/auctions/"), notify(analyst, "Dos")
    theirs = notify(trader, "Ajeno")
    client.force_login(analyst)
    client.get(url("inbox"))
    assert unread() == [first, second, theirs]
    assert client.post(url("mark_message", first.pk), {"act": "open"}).url == "/auctions/"
    assert client.post(url("mark_message", theirs.pk), {"act": "read"}).status_code == 404
    assert unread() == [second, theirs]
    assert client.post(url("mark_message", first.pk) + "?show=read", {"act": "unread"}).url.endswith(
        "?show=read"
    )
    assert unread() == [first, second, theirs]

    unseen = notify(analyst, "Llegó después")
    client.post(url("mark_messages", theirs.pk))
    assert unread() == [theirs, unseen]


def test_filters_and_attachments(client, analyst):
    read = notify(analyst, "Factura emitida", attachment=documents.store(name="f.pdf", content=b"%PDF-1"))
    new = notify(analyst, "Subasta abierta")
    client.force_login(analyst)
    client.post(url("mark_message", read.pk), {"act": "read"})

    def shown(**asked):
        return list(client.get(url("inbox"), asked).context["page"])

    assert shown(show="unread") == shown(q="ABIERTA aviso") == [new]
    assert shown(show="read") == shown(show="attached") == [read]
    assert client.get(url("message_attachment", read.pk)).getvalue() == b"%PDF-1"
    assert client.get(url("message_attachment", new.pk)).status_code == 404
