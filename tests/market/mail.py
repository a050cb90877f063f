from smtplib import SMTPRecipientsRefused

from django.core.mail.backends.locmem import EmailBackend

REFUSING = "tests.market.mail.RefusingBackend"


class RefusingBackend(EmailBackend):
    """A mail server that refuses the addresses that start with "refused"."""

    def send_messages(self, messages):
        for message in messages:
            if message.to[0].startswith("refused"):
                raise SMTPRecipientsRefused({message.to[0]: (450, b"Try again later")})
        return super().send_messages(messages)
