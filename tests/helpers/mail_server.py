"""A real SMTP server on loopback, which can be told to refuse at any step."""

from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.helpers.servers import free_port


class Inbox(list):
    """The messages received. `replies` maps AUTH, MAIL, DATA or a recipient to a refusal."""

    def __init__(self):
        self.port, self.replies, self.tried = free_port(), {}, []

    def authenticate(self, *arguments):
        reply = self.replies.get("AUTH")
        return AuthResult(success=not reply, handled=False, message=reply)

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.replies.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tried.append(address)
        envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if "DATA" not in self.replies:
            self.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.replies.get("DATA", "250 OK")


@contextmanager
def mail_server():
    inbox = Inbox()
    server = Controller(
        inbox,
        hostname="127.0.0.1",
        port=inbox.port,
        authenticator=inbox.authenticate,
        auth_require_tls=False,
        ready_timeout=60,
    )
    server.start()
    try:
        yield inbox
    finally:
        server.stop()
